//! How long a connection may keep the server waiting. hyper has one limit for an idle connection
//! and a half-sent head, but a client at a breakpoint needs far longer than a stalled one deserves.

use parking_lot::Mutex;
use tokio::time::{Instant, sleep_until};

use crate::limits;

#[derive(Clone, Copy)]
enum Phase {
    Idle(Instant),
    ReadingHead(Instant),
    Answering,
}

pub struct Patience(Mutex<Phase>);

impl Patience {
    pub fn new() -> Self {
        Self(Mutex::new(Phase::Idle(Instant::now())))
    }

    pub fn note_input(&self) {
        let mut phase = self.0.lock();
        if let Phase::Idle(_) = *phase {
            *phase = Phase::ReadingHead(Instant::now());
        }
    }

    pub fn note_request(&self) {
        *self.0.lock() = Phase::Answering;
    }

    pub fn note_reply(&self) {
        *self.0.lock() = Phase::Idle(Instant::now());
    }

    /// Looks as often as the shorter limit, which spares each request the cost of a timer.
    pub async fn run_out(&self) {
        loop {
            let next_look = Instant::now() + limits::READ_TIME;
            let deadline = match *self.0.lock() {
                Phase::Idle(since) => since + limits::IDLE_TIME,
                Phase::ReadingHead(since) => since + limits::READ_TIME,
                Phase::Answering => next_look,
            };
            if deadline <= Instant::now() {
                return;
            }
            sleep_until(deadline.min(next_look)).await;
        }
    }
}

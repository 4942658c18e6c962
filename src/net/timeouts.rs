//! How long a connection may keep the server waiting. hyper has one limit for an idle connection
//! and a half-sent head, but an idle client may be paused in a debugger, and needs far longer.

use parking_lot::Mutex;
use tokio::time::{Instant, sleep_until};

use crate::limits;

#[derive(Clone, Copy)]
enum Phase {
    Idle(Instant),
    ReadingHead(Instant),
    Answering,
}

pub struct Timeouts(Mutex<Phase>);

impl Timeouts {
    pub fn new() -> Self {
        Self(Mutex::new(Phase::Idle(Instant::now())))
    }

    pub fn note_input(&self) {
        let mut phase = self.0.lock();
        if let Phase::Idle(_) = *phase {
            *phase = Phase::ReadingHead(Instant::now());
        }
    }

    /// A connection is not idle while a reply is still being sent.
    pub fn note_output(&self) {
        if let Phase::Idle(since) = &mut *self.0.lock() {
            *since = Instant::now();
        }
    }

    pub fn note_request(&self) {
        *self.0.lock() = Phase::Answering;
    }

    pub fn note_reply(&self) {
        *self.0.lock() = Phase::Idle(Instant::now());
    }

    /// Ends when the connection has waited too long. It wakes every `READ_TIME` to check the
    /// deadline, so that no request has to start a timer.
    pub async fn expired(&self) {
        loop {
            let next_check = Instant::now() + limits::READ_TIME;
            let deadline = match *self.0.lock() {
                Phase::Idle(since) => since + limits::IDLE_TIME,
                Phase::ReadingHead(since) => since + limits::READ_TIME,
                Phase::Answering => next_check,
            };
            if deadline <= Instant::now() {
                return;
            }
            sleep_until(deadline.min(next_check)).await;
        }
    }
}

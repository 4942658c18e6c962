//! Log lines on stderr, and the escaping that keeps users' text to one line.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, SyncSender};
use std::time::Duration;

const BACKLOG: usize = 1024;
const LONGEST_LINE: usize = 1000;

enum Message {
    /// It has no spare room, so a full queue holds a bounded amount of text.
    Line(Box<str>),
    /// Dropping it tells the sender that all earlier lines are written.
    Flush { _done: SyncSender<()> },
}

/// Writes from its own thread: a test harness that never reads our stderr must not stall requests.
#[derive(Clone)]
pub struct Log {
    queue: SyncSender<Message>,
    dropped: Arc<AtomicU64>,
}

impl Log {
    pub fn start() -> std::io::Result<Self> {
        let (queue, messages) = mpsc::sync_channel(BACKLOG);
        let dropped = Arc::<AtomicU64>::default();
        let missed = dropped.clone();
        let write = move || {
            for message in messages {
                let Message::Line(line) = message else {
                    continue;
                };
                let mut text = format!("{line}\n");
                if let missed @ 1.. = missed.swap(0, Ordering::Relaxed) {
                    text += &format!("({missed} log lines were dropped: stderr is too slow)\n");
                }
                let _nobody_to_tell = std::io::stderr().write_all(text.as_bytes());
            }
        };
        std::thread::Builder::new()
            .name("log".into())
            .spawn(write)?;
        Ok(Self { queue, dropped })
    }

    pub fn line(&self, line: String) {
        let line = one_line(&line, false);
        if self.queue.try_send(Message::Line(line.into())).is_err() {
            self.dropped.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// Waits, briefly, for the queued lines to be written.
    pub fn flush(&self) {
        let (_done, finished) = mpsc::sync_channel(0);
        if self.queue.try_send(Message::Flush { _done }).is_ok() {
            let _ = finished.recv_timeout(Duration::from_millis(200));
        }
    }
}

/// Escapes whatever could break a line or steer a terminal, and shortens a long text.
pub fn one_line(text: &str, ascii_only: bool) -> String {
    let mut line = String::new();
    for character in text.chars() {
        if line.len() >= LONGEST_LINE {
            line.push_str("...");
            break;
        }
        match character {
            ' '..='~' => line.push(character),
            _ if ascii_only => line.extend(character.escape_default()),
            _ => line.extend(character.escape_debug()),
        }
    }
    line
}

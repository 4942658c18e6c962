//! Lines on stderr, and the escaping that keeps users' text to one line.

use std::borrow::Cow;
use std::io::Write;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Sender, SyncSender};
use std::time::Duration;

const BACKLOG: usize = 1024;
const LONGEST_LINE: usize = 1000;

enum Message {
    /// It has no spare room, so a full queue holds a bounded amount of text.
    Text(Box<str>),
    /// Dropping it tells the sender that all earlier lines are written.
    Flush { _done: Sender<()> },
}

static DROPPED: AtomicU64 = AtomicU64::new(0);

/// A thread writes these: a test harness that never reads our stderr must not stall the server.
static QUEUE: LazyLock<SyncSender<Message>> = LazyLock::new(|| {
    let (queue, messages) = mpsc::sync_channel(BACKLOG);
    let write = move || {
        for message in messages {
            let Message::Text(text) = message else {
                continue;
            };
            let mut text = format!("{text}\n");
            if let missed @ 1.. = DROPPED.swap(0, Ordering::Relaxed) {
                text += &format!("({missed} log lines were dropped: stderr is too slow)\n");
            }
            let _nobody_to_tell = std::io::stderr().write_all(text.as_bytes());
        }
    };
    let _nobody_to_tell = std::thread::Builder::new().name("log".into()).spawn(write);
    queue
});

pub fn line(line: &str) {
    write(one_line(line, false));
}

/// Unlike [`line`], this escapes nothing.
pub fn write(text: String) {
    if QUEUE.try_send(Message::Text(text.into())).is_err() {
        DROPPED.fetch_add(1, Ordering::Relaxed);
    }
}

/// Waits, briefly, for the queued lines to be written.
pub fn flush() {
    let (_done, finished) = mpsc::channel();
    if QUEUE.try_send(Message::Flush { _done }).is_ok() {
        let _gave_up = finished.recv_timeout(Duration::from_millis(300));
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

/// Keeps a quoted value from swamping the message around it.
pub fn shorten(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(200) {
        Some((end, _)) => format!("{}...", &text[..end]).into(),
        None => text.into(),
    }
}

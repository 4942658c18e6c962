//! Writing to stdout and stderr, whoever reads them or fails to.

use std::io::{self, Write};
use std::sync::mpsc;
use std::time::Duration;

/// A reader that has seen enough, such as `head`, is no error.
pub fn print(text: &str) -> io::Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(cause),
        _ => Ok(()),
    }
}

/// Writes a line to stderr, and gives up if that is a full pipe.
pub fn say(line: impl Into<String>) {
    let line = line.into();
    let (done, finished) = mpsc::channel();
    let write = move || done.send(writeln!(io::stderr(), "{line}"));
    let _nobody_to_tell = std::thread::Builder::new().spawn(write);
    let _gave_up = finished.recv_timeout(Duration::from_millis(400));
}

/// Quotes text for a POSIX shell.
pub fn shell_word(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

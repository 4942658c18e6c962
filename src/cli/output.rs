//! Writing to stdout and stderr, whoever reads them or fails to.

use std::io::{self, Write};

use crate::log;

/// A reader that has seen enough, such as `head`, is no error.
pub fn print(text: &str) -> io::Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(cause),
        _ => Ok(()),
    }
}

/// Writes a line to stderr, and gives up if that is a full pipe.
pub fn say(line: impl Into<String>) {
    log::write(line.into());
    log::flush();
}

/// Quotes text for a POSIX shell.
pub fn shell_word(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

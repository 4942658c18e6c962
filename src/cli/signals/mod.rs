//! The signals that ask the process to stop, and the end of its input.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::io;

use tokio::sync::{mpsc, oneshot};

pub use system::{listen, listen_for_command};

#[derive(Clone, Copy)]
pub struct Signal {
    /// The system's number for it.
    #[cfg(unix)]
    pub number: i32,
    /// Whether the keyboard sends it, to every process of the terminal's foreground job.
    pub is_from_keyboard: bool,
}

pub type Signals = mpsc::UnboundedReceiver<Signal>;

pub async fn end_of_input() {
    let (open, closed) = oneshot::channel::<()>();
    // Not on tokio's blocking pool, whose shutdown would wait for the read.
    std::thread::spawn(move || {
        let _broken_is_closed = io::copy(&mut io::stdin(), &mut io::sink());
        drop(open);
    });
    let _closed = closed.await;
}

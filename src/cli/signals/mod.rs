//! The signals that ask the process to stop, and the end of its input.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::io;

use tokio::sync::{mpsc, oneshot};

pub use system::{Signal, listen, listen_for_command};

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

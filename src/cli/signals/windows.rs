//! Console events on Windows, where nothing passes one on twice.

use std::io;

use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close};
use tokio::sync::mpsc;

pub use self::{listen as listen_for_command, listen as listen_without_echoes};
use super::{Signal, Signals};

/// Listens from the moment of the call, so that no signal after the ready message is missed.
pub fn listen() -> io::Result<Signals> {
    let (sender, signals) = mpsc::unbounded_channel();
    let mut interrupt = ctrl_c()?;
    let mut control_break = ctrl_break()?;
    let mut close = ctrl_close()?;
    tokio::spawn(async move {
        loop {
            let reached_group = tokio::select! {
                _ = interrupt.recv() => true,
                _ = control_break.recv() => false,
                _ = close.recv() => false,
            };
            let _stopping_already = sender.send(Signal { reached_group });
        }
    });
    Ok(signals)
}

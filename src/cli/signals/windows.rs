//! Console events on Windows.

use std::io;

use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close};
use tokio::sync::mpsc;

pub use self::listen as listen_for_command;
use super::Signals;

pub struct Signal {
    /// Whether it is Ctrl-C, which every process of the console gets.
    pub is_from_keyboard: bool,
}

/// Listens from the moment of the call, so that no signal after the ready message is missed.
pub fn listen() -> io::Result<Signals> {
    let (sender, signals) = mpsc::unbounded_channel();
    let mut interrupt = ctrl_c()?;
    let mut control_break = ctrl_break()?;
    let mut close = ctrl_close()?;
    tokio::spawn(async move {
        loop {
            let is_from_keyboard = tokio::select! {
                _ = interrupt.recv() => true,
                _ = control_break.recv() => false,
                _ = close.recv() => false,
            };
            let _stopping_already = sender.send(Signal { is_from_keyboard });
        }
    });
    Ok(signals)
}

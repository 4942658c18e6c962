//! Signals on Unix. Each function listens from the moment of its call, so that no signal after the
//! ready message is missed.

use std::{io, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
use tokio::sync::mpsc;

use super::Signals;

/// The system's number for it.
pub type Signal = i32;

pub fn listen() -> io::Result<Signals> {
    listen_to(&[])
}

/// Also the other signals that `run` passes on, any of which would end us and not the command.
pub fn listen_for_command() -> io::Result<Signals> {
    listen_to(&[SIGQUIT, SIGUSR1, SIGUSR2])
}

fn listen_to(more: &[i32]) -> io::Result<Signals> {
    let mut numbers = [&[SIGINT, SIGTERM], more].concat();
    if !ignores_hang_up() {
        numbers.push(SIGHUP);
    }
    let mut received = signal_hook::iterator::Signals::new(numbers)?;
    let (sender, signals) = mpsc::unbounded_channel();
    let forward = move || {
        received
            .forever()
            .try_for_each(|number| sender.send(number))
    };
    thread::Builder::new().spawn(forward)?;
    Ok(signals)
}

/// Whether `nohup` started us. Only Linux tells that without unsafe code.
fn ignores_hang_up() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = ignored.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    ignored.is_some_and(|mask| mask & 1 == 1)
}

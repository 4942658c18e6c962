//! Signals on Unix. Each function listens from the moment of its call, so that no signal after the
//! ready message is missed.

use std::time::{Duration, Instant};
use std::{io, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
use tokio::sync::mpsc;

use super::witness::Witness;
use super::{Signal, Signals};

/// Launchers such as npx pass on a Ctrl-C that the terminal has sent to us too, within this time.
const ECHO_TIME: Duration = Duration::from_secs(1);

/// For a caller that needs only the first signal.
pub fn listen() -> io::Result<Signals> {
    listen_to(&[], || None)
}

/// One Ctrl-C is one signal, even if a launcher passes it on.
pub fn listen_without_echoes() -> io::Result<Signals> {
    listen_to(&[], Witness::start)
}

/// Also the other signals that `run` passes on, any of which would end us and not the command.
pub fn listen_for_command() -> io::Result<Signals> {
    listen_to(&[SIGQUIT, SIGUSR1, SIGUSR2], Witness::start)
}

fn listen_to(more: &[i32], new_witness: fn() -> Option<Witness>) -> io::Result<Signals> {
    let mut numbers = [&[SIGINT, SIGTERM], more].concat();
    if !ignores_hang_up() {
        numbers.push(SIGHUP);
    }
    let mut received = signal_hook::iterator::Signals::new(numbers)?;
    let (sender, signals) = mpsc::unbounded_channel();
    let (starting, started) = std::sync::mpsc::channel::<()>();
    let pass_on = move || {
        let mut witness = new_witness();
        drop(starting);
        let mut last_to_group: Option<(i32, Instant)> = None;
        for number in &mut received {
            let reached_group = witness.as_mut().is_some_and(Witness::was_signalled);
            if reached_group {
                witness = new_witness();
                last_to_group = Some((number, Instant::now()));
            } else if last_to_group
                .is_some_and(|(last, time)| last == number && time.elapsed() < ECHO_TIME)
            {
                continue;
            }
            let _stopping_already = sender.send(Signal {
                number,
                reached_group,
            });
        }
    };
    thread::Builder::new()
        .name("signals".into())
        .spawn(pass_on)?;
    let _its_sender_was_dropped = started.recv();
    Ok(signals)
}

/// Whether `nohup` started us. Only Linux tells that without unsafe code.
fn ignores_hang_up() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = ignored.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    ignored.is_some_and(|mask| mask & 1 == 1)
}

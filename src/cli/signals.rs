//! The signals that ask the process to stop, and the end of its input.

use std::io;

use tokio::sync::{mpsc, oneshot};

#[derive(Clone, Copy)]
pub struct Signal {
    /// The system's number for it.
    #[cfg(unix)]
    pub number: i32,
    /// Whether the terminal sent it, and so sent it to the rest of our process group too.
    pub is_from_keyboard: bool,
}

pub type Signals = mpsc::UnboundedReceiver<Signal>;

#[cfg(unix)]
pub use unix::{listen, listen_for_command};
#[cfg(windows)]
pub use windows::{listen, listen as listen_for_command};

#[cfg(unix)]
mod unix {
    use std::time::{Duration, Instant};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
    use signal_hook::iterator::SignalsInfo;
    use signal_hook::iterator::exfiltrator::WithOrigin;

    use super::{Signal, Signals, io, mpsc};

    /// Launchers such as npx pass on a Ctrl-C that the terminal has sent to us too, within this time.
    const ECHO_TIME: Duration = Duration::from_secs(1);

    /// Listens from the moment of the call, so that no signal after the ready message is missed.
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
        let mut received = SignalsInfo::<WithOrigin>::new(numbers)?;
        let (sender, signals) = mpsc::unbounded_channel();
        let pass_on = move || {
            let mut last_interrupt: Option<(Instant, bool)> = None;
            for origin in &mut received {
                let number = origin.signal;
                let is_from_keyboard =
                    origin.process.is_none() && matches!(number, SIGINT | SIGQUIT);
                if number == SIGINT {
                    // An echo can also overtake the keyboard's own signal.
                    let is_echo = last_interrupt.is_some_and(|(time, was_from_keyboard)| {
                        time.elapsed() < ECHO_TIME && was_from_keyboard != is_from_keyboard
                    });
                    if is_echo {
                        continue;
                    }
                    last_interrupt = Some((Instant::now(), is_from_keyboard));
                }
                let _stopping_already = sender.send(Signal {
                    number,
                    is_from_keyboard,
                });
            }
        };
        std::thread::Builder::new()
            .name("signals".into())
            .spawn(pass_on)?;
        Ok(signals)
    }

    /// Whether `nohup` started us. Only Linux tells that without unsafe code.
    fn ignores_hang_up() -> bool {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
        let ignored = ignored.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
        ignored.is_some_and(|mask| mask & 1 == 1)
    }
}

#[cfg(windows)]
mod windows {
    use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close};

    use super::{Signal, Signals, io, mpsc};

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
}

pub async fn end_of_input() {
    let (open, closed) = oneshot::channel::<()>();
    // Not on tokio's blocking pool, whose shutdown would wait for the read.
    std::thread::spawn(move || {
        let _broken_is_closed = io::copy(&mut io::stdin(), &mut io::sink());
        drop(open);
    });
    let _closed = closed.await;
}

//! The ways in which the process is asked to stop.

use std::io;

use tokio::sync::{mpsc, oneshot};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Signal {
    Interrupt,
    Terminate,
    HangUp,
}

/// Listens from the moment of the call, so that no signal after the ready message is missed.
pub fn listen() -> io::Result<mpsc::UnboundedReceiver<Signal>> {
    let (sender, signals) = mpsc::unbounded_channel();
    macro_rules! pass_on {
        ($listener:expr, $signal:expr) => {{
            let mut listener = $listener?;
            let sender = sender.clone();
            tokio::spawn(async move {
                while listener.recv().await.is_some() && sender.send($signal).is_ok() {}
            });
        }};
    }
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};
        pass_on!(signal(SignalKind::interrupt()), Signal::Interrupt);
        pass_on!(signal(SignalKind::terminate()), Signal::Terminate);
        if !ignores_hang_up() {
            pass_on!(signal(SignalKind::hangup()), Signal::HangUp);
        }
    }
    #[cfg(windows)]
    {
        use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close};
        pass_on!(ctrl_c(), Signal::Interrupt);
        pass_on!(ctrl_break(), Signal::Terminate);
        pass_on!(ctrl_close(), Signal::HangUp);
    }
    Ok(signals)
}

/// Whether `nohup` started us. Only Linux tells that without unsafe code.
#[cfg(unix)]
fn ignores_hang_up() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = ignored.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    ignored.is_some_and(|mask| mask & 1 == 1)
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

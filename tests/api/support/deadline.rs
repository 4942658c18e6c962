//! Every wait in a test has a deadline, so that a broken rule fails the test instead of hanging it.

use std::sync::mpsc;
use std::time::Duration;

/// Far longer than any passing test needs.
pub const DEADLINE: Duration = Duration::from_secs(60);

pub async fn in_time<T>(wait: impl Future<Output = T>) -> T {
    let result = tokio::time::timeout(DEADLINE, wait).await;
    result.expect("the wait passed its deadline")
}

/// For a wait that blocks its thread, such as one on a child process.
#[track_caller]
pub fn in_time_blocking<T: Send + 'static>(wait: impl FnOnce() -> T + Send + 'static) -> T {
    let (done, result) = mpsc::channel();
    std::thread::spawn(move || done.send(wait()));
    let result = result.recv_timeout(DEADLINE);
    result.expect("the wait failed, or passed its deadline")
}

/// Waits for something that another thread or process does.
pub async fn eventually(what: &str, holds: impl AsyncFn() -> bool) {
    let poll = async {
        while !holds().await {
            tokio::time::sleep(Duration::from_millis(5)).await;
        }
    };
    let result = tokio::time::timeout(DEADLINE, poll).await;
    result.unwrap_or_else(|_| panic!("it never happened that {what}"));
}

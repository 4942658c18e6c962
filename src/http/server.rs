//! What all of a server's requests and handles share.

use std::sync::atomic::AtomicBool;

use parking_lot::Mutex;
use tokio_util::sync::CancellationToken;

use super::request_log::RequestLog;
use super::webhook::Webhook;
use crate::store::Store;
use crate::store::state_file::WriteFailure;

pub struct Server {
    pub store: Store,
    pub url: String,
    pub https: Option<Https>,
    pub webhook: Webhook,
    /// For work that a handle starts from outside the server's threads.
    pub runtime: tokio::runtime::Handle,
    /// Ends the replies that would otherwise hold up a stop.
    pub stopping: CancellationToken,
    pub log: RequestLog,
    /// Whether any request has arrived.
    pub was_reached: AtomicBool,
    /// Whether one has arrived that was meant for Tray.
    pub was_called_as_tray: AtomicBool,
    pub write_failure: WriteFailure,
    /// With `--watch`: why the seed's latest edit was not merged, until one is.
    pub seed_error: Mutex<Option<String>>,
}

pub struct Https {
    /// The CA's certificate.
    pub ca_pem: String,
    /// Those of `--tls-name`.
    pub names: Vec<String>,
    /// The server's own address, for a client that knows it only by a name of Tray's.
    pub url: String,
    /// Whether every client is given that address, as under `run --intercept`.
    pub is_for_all_clients: bool,
}

#[cfg(test)]
impl Server {
    pub fn for_tests() -> std::sync::Arc<Self> {
        std::sync::Arc::new(Self {
            store: Store::for_tests("token"),
            url: String::new(),
            https: None,
            webhook: Webhook::default(),
            runtime: tokio::runtime::Handle::current(),
            log: RequestLog::new(crate::log::Log::start().unwrap(), true, false),
            stopping: CancellationToken::new(),
            was_reached: false.into(),
            was_called_as_tray: false.into(),
            write_failure: WriteFailure::default(),
            seed_error: Mutex::default(),
        })
    }
}

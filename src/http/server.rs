//! What all of a server's requests and handles share.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use chrono::{DateTime, Utc};
use parking_lot::Mutex;
use serde::Serialize;
use tokio_util::sync::CancellationToken;
use utoipa::ToSchema;

use super::control::Leases;
use super::explain::request_log::RequestLog;
use super::webhook::Webhook;
use crate::seed::merge::Report;
use crate::store::Store;
use crate::store::state_file::WriteFailure;

pub struct Server {
    pub store: Store,
    pub url: String,
    pub https: Option<Https>,
    pub webhook: Webhook,
    /// For work that a handle starts from outside the server's threads.
    pub runtime: tokio::runtime::Handle,
    /// Ends the connections, and the replies that would otherwise hold up a stop.
    pub stopping: CancellationToken,
    pub log: RequestLog,
    /// Whether a request has arrived that was meant for Tray.
    pub was_called_as_tray: AtomicBool,
    pub write_failure: WriteFailure,
    pub merges: Mutex<Merges>,
    pub leases: Leases,
}

/// How merging the seed into the default account has gone.
#[derive(Clone, Default)]
pub struct Merges {
    pub last: Option<LastMerge>,
    /// Why the seed's latest edit was not merged, until one is.
    pub error: Option<String>,
}

#[derive(Clone, Serialize, ToSchema)]
pub struct LastMerge {
    /// By the machine's clock.
    pub time: DateTime<Utc>,
    #[serde(flatten)]
    pub report: Report,
    /// What may not have been read as its writer meant.
    pub warnings: Vec<String>,
}

#[derive(Default)]
pub struct Https {
    /// The CA's certificate.
    pub ca_pem: String,
    pub ca_file: PathBuf,
    /// The SHA-256 hash of the server's public key in base64, by which Chromium can trust it alone.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub key_hash: String,
    /// Those of `--tls-name`.
    pub names: Vec<String>,
    /// The server's own address, for a client that knows it only by a name of Tray's.
    pub url: String,
    /// Whether every client is given that address, as under `run --intercept`.
    pub is_for_all_clients: bool,
}

impl Server {
    /// Call this on the server's runtime.
    pub fn new(store: Store, url: String, log: RequestLog) -> Self {
        Self {
            store,
            url,
            log,
            https: None,
            webhook: Webhook::default(),
            runtime: tokio::runtime::Handle::current(),
            stopping: CancellationToken::new(),
            was_called_as_tray: false.into(),
            write_failure: WriteFailure::default(),
            merges: Mutex::default(),
            leases: Leases::default(),
        }
    }

    #[cfg(test)]
    pub fn for_tests() -> std::sync::Arc<Self> {
        let log = RequestLog::new(true, false);
        Self::new(Store::for_tests("token"), String::new(), log).into()
    }
}

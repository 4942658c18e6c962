//! What all of a server's requests and handles share.

use super::request_log::RequestLog;
use super::tls::Tls;
use crate::store::Store;
use crate::store::state_file::WriteFailure;

pub struct Server {
    pub store: Store,
    pub url: String,
    pub tls: Option<Tls>,
    pub intercepts: bool,
    pub log: RequestLog,
    pub write_failure: WriteFailure,
}

#[cfg(test)]
impl Server {
    pub fn for_tests() -> std::sync::Arc<Self> {
        std::sync::Arc::new(Self {
            store: Store::new("token", Default::default()).unwrap(),
            url: String::new(),
            tls: None,
            intercepts: false,
            log: RequestLog::new(crate::log::Log::start().unwrap(), true),
            write_failure: WriteFailure::default(),
        })
    }
}

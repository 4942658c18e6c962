//! What all of a server's requests and handles share.

use crate::log::Log;
use crate::store::Store;
use crate::store::state_file::WriteFailure;

pub struct Server {
    pub store: Store,
    pub url: String,
    /// `None` when it is quiet.
    pub request_log: Option<Log>,
    pub write_failure: WriteFailure,
}

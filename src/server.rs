//! What all of a server's requests and handles share.

use crate::log::Log;
use crate::seed::state_file::WriteFailure;
use crate::store::Store;

pub struct Server {
    pub store: Store,
    pub url: String,
    /// `None` when it is quiet.
    pub request_log: Option<Log>,
    pub write_failure: WriteFailure,
}

//! Stands in for this module without the `tls` feature, so that nothing else needs a `cfg`.

use std::path::Path;

use super::stream::Stream;
use crate::error::Error;
use crate::http::explain::request_log::RequestLog;

pub enum Tls {}

impl Tls {
    pub fn new(_: Option<&Path>, _: &[String]) -> Result<Self, Error> {
        Err(Error::invalid(
            "HTTPS needs tray-mock's Cargo feature `tls`",
        ))
    }

    pub fn ca_file(&self) -> &Path {
        match *self {}
    }

    pub fn ca_pem(&self) -> &str {
        match *self {}
    }

    pub fn key_hash(&self) -> &str {
        match *self {}
    }

    pub fn clean_up(&self) {}

    pub async fn accept(&self, _: Stream, _: &RequestLog) -> Option<Stream> {
        match *self {}
    }
}

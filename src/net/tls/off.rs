//! Stands in for this module without the `tls` feature, so that nothing else needs a `cfg`.

use std::path::Path;

use super::stream::Stream;
use crate::error::Error;
use crate::http::explain::request_log::RequestLog;
use crate::http::server::Https;

pub enum Tls {}

impl Tls {
    pub fn new(_: Option<&Path>, _: &[String]) -> Result<(Self, Https), Error> {
        Err(Error::invalid(
            "HTTPS needs tray-mock's Cargo feature `tls`",
        ))
    }

    pub fn clean_up(&self) {}

    pub async fn accept(&self, _: Stream, _: &RequestLog) -> Option<Stream> {
        match *self {}
    }
}

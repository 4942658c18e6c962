//! Reading a request's body, within a size and a time.

use std::fmt::Display;

use axum::body::{Body, Bytes, HttpBody};
use axum::http::StatusCode;
use http_body_util::{BodyExt, LengthLimitError, Limited};
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use tokio::time::timeout;

use crate::http::wire::error::HttpError;
use crate::limits;
use crate::tray::json::{self, Value};

pub async fn read(body: Body, limit: usize) -> Result<Bytes, HttpError> {
    let too_large = || {
        let message = format!("The body is over the limit of {} MiB.", limit / limits::MIB);
        HttpError::new(StatusCode::PAYLOAD_TOO_LARGE, message)
    };
    // What Content-Length promises is refused unread.
    if body.size_hint().lower() > limit as u64 {
        return Err(too_large());
    }
    match timeout(limits::READ_TIME, Limited::new(body, limit).collect()).await {
        Ok(Ok(collected)) => Ok(collected.to_bytes()),
        Ok(Err(cause)) if cause.is::<LengthLimitError>() => Err(too_large()),
        Ok(Err(cause)) => Err(HttpError::malformed(format!(
            "The body cannot be read: {cause}."
        ))),
        Err(_) => {
            let seconds = limits::READ_TIME.as_secs();
            let message = format!("The body did not arrive within the limit of {seconds} s.");
            Err(HttpError::new(StatusCode::REQUEST_TIMEOUT, message))
        }
    }
}

/// Insists on an object, since serde would also fill a struct from an array.
pub fn parse_object<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, HttpError> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let text = str::from_utf8(bytes).map_err(|_| HttpError::malformed("The body is not UTF-8."))?;
    if !text.trim_start().starts_with('{') {
        return Err(HttpError::malformed("The body must be one JSON object."));
    }
    serde_json::from_str(text).map_err(|cause| {
        if cause.is_data() {
            HttpError::malformed(format!("The body has a mistake: {cause}."))
        } else {
            HttpError::malformed(format!("The body is not valid JSON: {cause}."))
        }
    })
}

/// Any JSON value, as it was sent and as it reads. No error quotes it.
pub fn parse_json(bytes: &[u8]) -> Result<(Box<RawValue>, Value), HttpError> {
    let invalid =
        |cause: &dyn Display| HttpError::malformed(format!("The body is not valid JSON: {cause}."));
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let sent: Box<RawValue> = serde_json::from_slice(bytes).map_err(|cause| invalid(&cause))?;
    if limits::json_nesting(sent.get()) > limits::NESTING {
        let limit = limits::NESTING;
        let message = format!("The body is nested deeper than the limit of {limit} levels.");
        return Err(HttpError::malformed(message));
    }
    let unreadable = || invalid(&"it has a lone surrogate, or a number out of range");
    let value = json::parse(sent.get()).ok_or_else(unreadable)?;
    Ok((sent, value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn stalled_body_is_refused_at_the_time_limit() {
        let silence = futures_util::stream::pending::<std::io::Result<Bytes>>();
        let started = tokio::time::Instant::now();
        let refusal = read(Body::from_stream(silence), 100).await.unwrap_err();
        assert_eq!(refusal.status, 408);
        assert_eq!(started.elapsed().as_secs(), 30);
    }
}

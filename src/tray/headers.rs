//! The headers that a seed or a fault may ask a reply to have.

use std::collections::BTreeMap;

use crate::limits;

/// These say where a reply ends, so a wrong one would break the connection.
const FRAMING: [&str; 4] = [
    "connection",
    "content-length",
    "transfer-encoding",
    "upgrade",
];

pub fn check(headers: &BTreeMap<String, String>) -> Result<(), String> {
    for (name, value) in headers {
        let is_name_byte = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
        let cause = if FRAMING.contains(&name.to_ascii_lowercase().as_str()) {
            "is set by the server"
        } else if !value.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            "takes printable ASCII only"
        } else if !(1..=256).contains(&name.len()) || !name.bytes().all(is_name_byte) {
            "is not a header's name"
        } else if headers.len() > limits::PARTS {
            "is one of too many headers"
        } else {
            continue;
        };
        return Err(format!("{name:?} {cause}"));
    }
    Ok(())
}

//! Keeps tokens and codes out of what the server shows and keeps. A client can put one anywhere by
//! mistake, such as in a path or in place of an id, so the finished text is searched.

use std::ops::Range;

use percent_encoding::percent_decode_str;

use crate::graphql::redact::REDACTED;
use crate::store::Store;
use crate::store::secret_search::{SHORTEST, hex_runs};

/// For a hint or a log line. It also hides the request's own `bearer` token, and whatever looks like a
/// token, since that may be a real one of Tray's.
pub fn mask(text: &str, store: &Store, bearer: Option<&str>) -> String {
    let find = |text: &str| {
        let mut places = store.secrets_in(text);
        places.extend(hex_runs(text));
        if let Some(bearer) = bearer.filter(|bearer| bearer.len() >= SHORTEST) {
            let found = text.match_indices(bearer);
            places.extend(found.map(|(start, _)| start..start + bearer.len()));
        }
        places
    };
    hidden(text, find).unwrap_or_else(|| text.into())
}

/// `None` if the text has no secret. A secret in a URL may be percent-encoded.
fn hidden(text: &str, find: impl Fn(&str) -> Vec<Range<usize>>) -> Option<String> {
    let plain = replaced(text, find(text));
    let text = plain.as_deref().unwrap_or(text);
    if !text.contains('%') {
        return plain;
    }
    let decoded = percent_decode_str(text).decode_utf8_lossy();
    replaced(&decoded, find(&decoded)).or(plain)
}

fn replaced(text: &str, mut places: Vec<Range<usize>>) -> Option<String> {
    if places.is_empty() {
        return None;
    }
    places.sort_by_key(|place| place.start);
    let mut result = String::new();
    let mut copied = 0;
    for place in places {
        if place.start >= copied {
            result += &text[copied..place.start];
            result += REDACTED;
        }
        copied = copied.max(place.end);
    }
    Some(result + &text[copied..])
}

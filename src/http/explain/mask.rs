//! Keeps tokens and codes out of what the server shows and keeps. A client can put one anywhere by
//! mistake, such as in a path or in place of an id, so the finished text is searched. The work is a
//! few look-ups for each word, however many secrets the server has.

use std::ops::Range;

use percent_encoding::percent_decode_str;
use serde_json::value::{RawValue, to_raw_value};

use crate::graphql::redact::{REDACTED, replace};
use crate::store::Store;
use crate::tray::json::{self, Value};

/// A shorter secret could be an ordinary word of the text.
const SHORTEST: usize = 8;
/// How many hex digits a generated token has, and a generated code.
const TOKEN_DIGITS: usize = 64;
const CODE_DIGITS: usize = 40;

const NO_SEPARATOR: u8 = u8::MAX;

/// The headers and query parameters that only a credential goes in. docs/control-api.md lists them.
const CREDENTIALS: [&str; 15] = [
    "accesstoken",
    "apikey",
    "apitoken",
    "authorization",
    "authtoken",
    "clientsecret",
    "cookie",
    "csrftoken",
    "jwt",
    "password",
    "proxyauthorization",
    "refreshtoken",
    "secret",
    "sig",
    "token",
];

/// Letter case, `-`, `_` and a leading `X-` make no difference.
pub fn is_credential(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let bare = name.strip_prefix("x-").unwrap_or(&name);
    CREDENTIALS.contains(&bare.replace(['-', '_'], "").as_str())
}

/// For a hint or a log line. It also hides the request's own `bearer` token, and whatever looks like a
/// token, since that may be a real one of Tray's.
pub fn mask(text: &str, store: &Store, bearer: Option<&str>) -> String {
    let is_secret = |word: &str| Some(word) == bearer || store.knows(word);
    let find = |text: &str| {
        let mut places = hex_runs(text, |byte| byte.is_ascii_hexdigit());
        find_words(text, 0..text.len(), &is_secret, &mut places);
        places
    };
    hidden(text, find).unwrap_or_else(|| text.into())
}

/// Hides only the secrets that the server knows, so that a test can assert on an id that is a hash.
pub fn mask_known(text: &mut String, store: &Store) {
    if let Some(masked) = hidden(text, |text| known_secrets(text, store)) {
        *text = masked;
    }
}

/// As [`mask_known`]. JSON without a secret stays exactly as it was sent.
pub fn mask_known_in_json(json: &mut Box<RawValue>, store: &Store) {
    let text = json.get();
    // An escape can hide a secret from a search of the raw text.
    if (text.contains('\\') || text.contains('%') || !known_secrets(text, store).is_empty())
        && let Some(sent) = json::parse::<Value>(text)
        && let masked = masked_value(&sent, store)
        && masked != sent
    {
        *json = to_raw_value(&masked).unwrap_or_default();
    }
}

fn masked_value(value: &Value, store: &Store) -> Value {
    let hide = |text: &str| hidden(text, |text| known_secrets(text, store));
    let masked = match value {
        Value::String(text) => hide(text.as_str()),
        Value::Number(number) => hide(&number.to_string()),
        Value::Array(items) => return items.iter().map(|item| masked_value(item, store)).collect(),
        Value::Object(fields) => {
            let fields = fields.iter().map(|(key, field)| {
                let key = hide(key.as_str()).unwrap_or_else(|| key.as_str().into());
                (key, masked_value(field, store))
            });
            return fields.collect();
        }
        Value::Null | Value::Bool(_) => None,
    };
    masked.map_or_else(|| value.clone(), Value::from)
}

/// Where a text has a token or a code of any account, live or dead. The places may overlap.
fn known_secrets(text: &str, store: &Store) -> Vec<Range<usize>> {
    let mut places = Vec::new();
    let is_known = |word: &str| store.knows(word);
    find_words(text, 0..text.len(), &is_known, &mut places);
    // A generated secret is also found by its shape, where it is joined to other text.
    for run in hex_runs(text, |byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f')) {
        let lengths = [TOKEN_DIGITS, CODE_DIGITS].map(|digits| digits.min(run.len()));
        let mut ends = lengths
            .into_iter()
            .flat_map(|length| [run.start..run.start + length, run.end - length..run.end]);
        places.extend(ends.find(|end| is_known(&text[end.clone()])));
    }
    places
}

/// Adds the piece of the text at `place` if it is a secret, and otherwise the secrets among its words.
fn find_words(
    text: &str,
    place: Range<usize>,
    is_secret: &impl Fn(&str) -> bool,
    found: &mut Vec<Range<usize>>,
) {
    let piece = &text[place.clone()];
    // A full stop may end a sentence, or belong to the token.
    let mut words = [piece].into_iter().chain(piece.strip_suffix('.'));
    if let Some(secret) = words.find(|word| word.len() >= SHORTEST && is_secret(word)) {
        found.push(place.start..place.start + secret.len());
        return;
    }
    let first_rank = piece.bytes().map(rank).fold(NO_SEPARATOR, u8::min);
    if first_rank == NO_SEPARATOR {
        return;
    }
    let mut start = place.start;
    for word in piece.as_bytes().split(|byte| rank(*byte) == first_rank) {
        let end = start + word.len();
        if word.len() >= SHORTEST {
            find_words(text, start..end, is_secret, found);
        }
        start = end + 1;
    }
}

/// What a text is cut at, in this order. Each piece is looked up before it is cut further, so a token
/// that holds some of these characters is still found between spaces or quotes.
fn rank(byte: u8) -> u8 {
    match byte {
        b' ' | b'\t' | b'\n' | b'\x0c' | b'\r' => 0,
        b'"' => 1,
        b'\'' | b'`' | b'\\' | b',' | b';' => 2,
        b'(' | b')' | b'{' | b'}' | b'[' | b']' | b'<' | b'>' => 2,
        b'/' | b'?' | b'&' | b'#' => 3,
        b'=' | b':' => 4,
        _ => NO_SEPARATOR,
    }
}

/// The runs of digits that are long enough to hold a generated code.
fn hex_runs(text: &str, is_digit: impl Fn(u8) -> bool) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut start = 0;
    for run in text.as_bytes().split(|byte| !is_digit(*byte)) {
        if run.len() >= CODE_DIGITS {
            runs.push(start..start + run.len());
        }
        start += run.len() + 1;
    }
    runs
}

/// `None` if the text has no secret. A secret in a URL may be percent-encoded.
fn hidden(text: &str, find: impl Fn(&str) -> Vec<Range<usize>>) -> Option<String> {
    let replaced = |text: &str| {
        let places = find(text);
        (!places.is_empty()).then(|| replace(text, places, REDACTED))
    };
    let plain = replaced(text);
    let text = plain.as_deref().unwrap_or(text);
    if !text.contains('%') {
        return plain;
    }
    replaced(&percent_decode_str(text).decode_utf8_lossy()).or(plain)
}

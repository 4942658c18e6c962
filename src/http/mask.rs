//! Keeps tokens and codes out of hints and log lines. A client can put one anywhere by mistake, such
//! as in a path or in place of an id, so the finished text is searched.

use crate::graphql::redact::REDACTED;
use crate::store::Store;

/// A shorter token could be an ordinary word of the text.
const SHORTEST: usize = 8;

/// A token may hold any punctuation, so the text is cut into words at ever more kinds of it.
const SEPARATORS: [&str; 4] = [" \"'`\\", "/,;:&?()[]{}", "=", "."];

/// Hides each word that the server knows as a secret, that looks like one that it minted, or that is
/// the request's own `bearer` token.
pub fn mask(text: &str, store: &Store, bearer: Option<&str>) -> String {
    let is_secret = |word: &str| {
        word.len() >= SHORTEST && (Some(word) == bearer || looks_minted(word) || store.knows(word))
    };
    let mut text = text.to_owned();
    let mut separators = String::new();
    for more in SEPARATORS {
        separators += more;
        let is_separator = |character| separators.contains(character);
        let mut masked = String::with_capacity(text.len());
        for piece in text.split_inclusive(is_separator) {
            let word = piece.trim_end_matches(is_separator);
            masked += if is_secret(word) { REDACTED } else { word };
            masked += &piece[word.len()..];
        }
        text = masked;
    }
    text
}

fn looks_minted(word: &str) -> bool {
    matches!(word.len(), 40 | 64) && word.bytes().all(|byte| byte.is_ascii_hexdigit())
}

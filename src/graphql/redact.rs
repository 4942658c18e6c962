//! Removes authentication secrets from a request before the journal or the log sees it.

use std::ops::Range;

use ahash::HashSet;
use serde_json::value::{RawValue, to_raw_value};

use super::check::tokens::{Token, Tokens};
use crate::tray::json::{self, Value};

const SECRET_KEYS: [&str; 2] = ["data", "formData"];
/// The mutation that takes those keys, and its input type.
const SECRET_TAKERS: [&str; 2] = ["createUserAuthentication", "CreateUserAuthenticationInput"];
pub const REDACTED: &str = "[redacted]";

/// Whether a request names an argument that holds secrets, or the mutation that takes them. It reads
/// tokens and comments, not a parsed document, since an invalid request can carry a secret too.
pub fn may_hold_secret(query: &str, variables: Option<&RawValue>) -> bool {
    let variables = variables.map_or("", RawValue::get);
    // A quick test, at which nearly every request ends.
    let is_mentioned = |part| query.contains(part) || variables.contains(part);
    if !["data", "Data", "UserAuthentication"]
        .into_iter()
        .any(is_mentioned)
    {
        return false;
    }
    let mut words = Tokens::new(query).map(|(_, range)| &query[range]);
    // At the top of `variables` a key is a variable's name, and outside parentheses it is an alias.
    words.any(|word| SECRET_TAKERS.contains(&word))
        || has_secret_key(query, b'(', b')', 1)
        || has_secret_key(variables, b'{', b'}', 2)
        || comments(query)
            .into_iter()
            .any(|range| names_secret(&query[range]))
}

/// Whether a secret's key stands before a colon, inside at least `least_depth` brackets.
fn has_secret_key(text: &str, open: u8, close: u8, least_depth: usize) -> bool {
    let mut depth = 0_usize;
    let mut before_previous = "";
    let mut previous = "";
    for (token, range) in Tokens::new(text) {
        match token {
            Token::Mark(mark) if mark == open => depth += 1,
            Token::Mark(mark) if mark == close => depth = depth.saturating_sub(1),
            _ => {}
        }
        let is_key = token == Token::Mark(b':') && depth >= least_depth && before_previous != "$";
        if is_key && SECRET_KEYS.contains(&previous.trim_matches('"')) {
            return true;
        }
        before_previous = previous;
        previous = &text[range];
    }
    false
}

/// For each run of comments, from its first `#` to the end of its last line.
fn comments(query: &str) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let mut gap_start = 0;
    let tokens = Tokens::new(query).map(|(_, range)| range);
    for token in tokens.chain(std::iter::once(query.len()..query.len())) {
        let gap = query.get(gap_start..token.start).unwrap_or_default();
        if let Some(hash) = gap.find('#') {
            found.push(gap_start + hash..gap_start + gap.trim_end().len());
        }
        gap_start = token.end;
    }
    found
}

/// A comment may have unmatched quotes and brackets, so this looks only at the word before each colon.
fn names_secret(comment: &str) -> bool {
    let ends_in_secret_key = |text: &str| {
        let mut words = text.rsplit(|character: char| !character.is_ascii_alphanumeric());
        words
            .find(|word| !word.is_empty())
            .is_some_and(|word| SECRET_KEYS.contains(&word))
    };
    SECRET_TAKERS.iter().any(|name| comment.contains(name))
        || comment.rsplit(':').skip(1).any(ends_in_secret_key)
}

/// Blanks what reaches `data` and `formData` in a valid request, and all of its comments.
pub fn redact(query: &str, variables: Option<&RawValue>) -> (String, Option<Box<RawValue>>) {
    let tokens: Vec<_> = Tokens::new(query).collect();
    let text = |index: usize| {
        tokens
            .get(index)
            .map_or("", |(_, range)| &query[range.clone()])
    };
    let follows_secret_key = |index: usize| {
        index >= 2 && text(index - 1) == ":" && SECRET_KEYS.contains(&text(index - 2))
    };

    let mut secret_variables = HashSet::default();
    let mut other_variables = HashSet::default();
    for dollar in (0..tokens.len()).filter(|index| text(*index) == "$") {
        if follows_secret_key(dollar) {
            secret_variables.insert(text(dollar + 1));
        } else {
            other_variables.insert(text(dollar + 1));
        }
    }

    let mut secret_strings = Vec::new();
    let mut declared_variable = "";
    for (index, (token, range)) in tokens.iter().enumerate() {
        if text(index) == "$" && text(index + 2) == ":" {
            declared_variable = text(index + 1);
        }
        let is_default = index > 0 && text(index - 1) == "=";
        let is_secret = follows_secret_key(index)
            || (is_default && secret_variables.contains(declared_variable));
        if is_secret && matches!(token, Token::Text { .. }) {
            secret_strings.push(range.clone());
        }
    }
    let document = replace(query, secret_strings, &format!("{REDACTED:?}"));
    let document = replace(&document, comments(&document), &format!("# {REDACTED}"));

    let mut variables = variables.and_then(|raw| json::parse::<Value>(raw.get()));
    if let Some(Value::Object(variables)) = &mut variables {
        for (name, value) in variables {
            // A variable that the document does not use may be meant for a secret too.
            let is_unused = !other_variables.contains(name.as_str());
            blank(value, is_unused || secret_variables.contains(name.as_str()));
        }
    }
    let variables = variables.and_then(|value| to_raw_value(&value).ok());
    (document, variables)
}

/// Puts one replacement in the place of ranges that overlap.
pub fn replace(text: &str, mut ranges: Vec<Range<usize>>, replacement: &str) -> String {
    ranges.sort_by_key(|range| range.start);
    let mut result = String::new();
    let mut copied = 0;
    for range in ranges {
        if range.start >= copied {
            result += &text[copied..range.start];
            result += replacement;
        }
        copied = copied.max(range.end);
    }
    result + &text[copied..]
}

/// Blanks the strings and numbers under a secret's key, or with `is_secret` all of them.
fn blank(value: &mut Value, is_secret: bool) {
    match value {
        Value::Object(fields) => {
            for (key, field) in fields {
                blank(field, is_secret || SECRET_KEYS.contains(&key.as_str()));
            }
        }
        Value::Array(items) => {
            for item in items {
                blank(item, is_secret);
            }
        }
        Value::String(_) | Value::Number(_) if is_secret => *value = REDACTED.into(),
        _ => {}
    }
}

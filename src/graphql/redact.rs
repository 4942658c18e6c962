//! Removes authentication secrets from a request before the journal or the log sees it.

use ahash::HashSet;
use serde_json::value::{RawValue, to_raw_value};

use super::check::tokens::{Token, Tokens};
use crate::tray::json::{self, Value};

const SECRET_KEYS: [&str; 2] = ["data", "formData"];
const SECRET_TAKERS: [&str; 2] = ["createUserAuthentication", "CreateUserAuthenticationInput"];
pub const REDACTED: &str = "[redacted]";

/// Whether a request names an argument that holds secrets, or the mutation that takes them. It goes
/// by tokens, since a request that is not valid can carry a secret all the same.
pub fn may_hold_secret(query: &str, variables: Option<&RawValue>) -> bool {
    let variables = variables.map_or("", RawValue::get);
    // Nearly every request ends here.
    if !["data", "Data", "UserAuthentication"]
        .iter()
        .any(|it| query.contains(it) || variables.contains(it))
    {
        return false;
    }
    let mut words = Tokens::new(query).map(|(_, at)| &query[at]);
    // At the top of `variables` a key is a variable's name, and outside parentheses it is an alias.
    words.any(|it| SECRET_TAKERS.contains(&it))
        || has_secret_key(query, b'(', b')', 1)
        || has_secret_key(variables, b'{', b'}', 2)
}

fn has_secret_key(text: &str, open: u8, close: u8, least_depth: usize) -> bool {
    let (mut depth, mut before, mut key) = (0_usize, "", "");
    Tokens::new(text).any(|(token, at)| {
        match token {
            Token::Mark(mark) if mark == open => depth += 1,
            Token::Mark(mark) if mark == close => depth = depth.saturating_sub(1),
            _ => {}
        }
        let is_key = token == Token::Mark(b':') && before != "$" && depth >= least_depth;
        let found = is_key && SECRET_KEYS.contains(&key.trim_matches('"'));
        (before, key) = (key, &text[at]);
        found
    })
}

/// Blanks what reaches `data` and `formData` in a valid request.
pub fn redact(query: &str, variables: Option<&RawValue>) -> (String, Option<Box<RawValue>>) {
    let tokens: Vec<_> = Tokens::new(query).collect();
    let text = |index: usize| tokens.get(index).map_or("", |(_, at)| &query[at.clone()]);
    let is_secret_value = |index: usize| {
        index >= 2 && text(index - 1) == ":" && SECRET_KEYS.contains(&text(index - 2))
    };
    let names_after_dollar = (0..tokens.len()).filter(|index| text(*index) == "$");
    let (secret, plain): (Vec<_>, Vec<_>) = names_after_dollar.partition(|it| is_secret_value(*it));
    let [secret, used] = [secret, plain].map(|it| it.iter().map(|at| text(at + 1)).collect());
    let (secret, used): (HashSet<&str>, HashSet<&str>) = (secret, used);

    let (mut document, mut copied) = (String::new(), 0);
    let mut defining = "";
    for (index, (token, range)) in tokens.iter().enumerate() {
        if text(index) == "$" && text(index + 2) == ":" {
            defining = text(index + 1);
        }
        let is_secret_default = index > 0 && text(index - 1) == "=" && secret.contains(defining);
        let is_text = matches!(token, Token::Text { .. });
        if is_text && (is_secret_value(index) || is_secret_default) {
            document.push_str(&query[copied..range.start]);
            document.push_str(&format!("{REDACTED:?}"));
            copied = range.end;
        }
    }
    document.push_str(&query[copied..]);

    let mut variables = variables.and_then(|raw| json::parse::<Value>(raw.get()));
    if let Some(Value::Object(variables)) = &mut variables {
        for (name, value) in variables {
            let unknown_use = secret.contains(name.as_str()) || !used.contains(name.as_str());
            blank(value, unknown_use);
        }
    }
    (document, variables.and_then(|it| to_raw_value(&it).ok()))
}

fn blank(value: &mut Value, all: bool) {
    match value {
        Value::Object(fields) => fields
            .iter_mut()
            .for_each(|(key, value)| blank(value, all || SECRET_KEYS.contains(&key.as_str()))),
        Value::Array(items) => items.iter_mut().for_each(|item| blank(item, all)),
        Value::String(_) | Value::Number(_) if all => *value = REDACTED.into(),
        _ => {}
    }
}

//! Finds unquoted YAML values that are read as something other than they look.

use serde_saphyr::granit_parser::{Event, Parser, ScalarStyle};

use crate::tray::json::Value;

const MOST_WARNINGS: usize = 20;

/// The keys whose values may be of any type, and the key that each must stand under. Everywhere
/// else the format says whether a value is text.
const FREE: [(Option<&str>, &str); 10] = [
    (None, "defaultValue"),
    (None, "input"),
    (None, "output"),
    (None, "inputSchema"),
    (None, "outputSchema"),
    (None, "userDataSchema"),
    (None, "credentialsSchema"),
    (Some("reply"), "body"),
    (Some("configValues"), "value"),
    (Some("authentications"), "customFields"),
];

enum Within {
    List,
    Key,
    ValueOf(String),
}

/// `read` is how a value is read in the document.
pub fn warnings(text: &str, read: impl Fn(&str) -> Option<Value>) -> Vec<String> {
    let mut path = Vec::new();
    let mut found = Vec::new();
    if !FREE.iter().any(|(_, key)| text.contains(key)) {
        return found;
    }
    for (event, span) in Parser::new_from_str(text).map_while(Result::ok) {
        match event {
            Event::SequenceStart { .. } => path.push(Within::List),
            Event::MappingStart { .. } => path.push(Within::Key),
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                path.pop();
                step_past("", &mut path);
            }
            Event::Alias { .. } => step_past("", &mut path),
            Event::Scalar { value, style, .. } => {
                if matches!(style, ScalarStyle::Plain { .. })
                    && found.len() < MOST_WARNINGS
                    && is_free(&path)
                    && let Some(meaning) = surprise(&value, &read)
                {
                    let line = span.start.line();
                    let column = span.start.col() + 1;
                    found.push(format!(
                        "line {line}, column {column}: this is read as {meaning}; \
                         quote it if you mean text"
                    ));
                }
                step_past(&value, &mut path);
            }
            _ => {}
        }
    }
    found
}

fn step_past(node: &str, path: &mut [Within]) {
    match path.last_mut() {
        Some(place @ Within::Key) => *place = Within::ValueOf(node.into()),
        Some(place @ Within::ValueOf(_)) => *place = Within::Key,
        _ => {}
    }
}

/// Whether the parser stands at a value of any type, or inside one.
fn is_free(path: &[Within]) -> bool {
    if matches!(path.last(), Some(Within::Key)) {
        return false;
    }
    let mut parent = None;
    for place in path {
        if let Within::ValueOf(key) = place {
            let key = key.as_str();
            if FREE.contains(&(None, key)) || FREE.contains(&(parent, key)) {
                return true;
            }
            parent = Some(key);
        }
    }
    false
}

/// What an unquoted value is read as, if that is not how it looks.
fn surprise(typed: &str, read: impl Fn(&str) -> Option<Value>) -> Option<String> {
    if typed.contains(" //") || typed.contains(" /*") {
        return Some("text, since only # starts a comment in YAML".into());
    }
    let may_be_number = typed
        .starts_with(|character: char| character.is_ascii_digit() || "+-.".contains(character));
    let number = may_be_number
        .then(|| read(typed))?
        .filter(Value::is_number)?;
    let number = number.to_string();
    // YAML writers spell 1e+21 as 1.0e+21.
    (number != typed.replace(".0e", "e")).then(|| format!("the number {number}"))
}

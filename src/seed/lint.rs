//! Finds unquoted YAML values that are read as something other than they look.

use serde_saphyr::granit_parser::{Event, ScalarStyle};

use super::places::{line_and_column, visit_values};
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

/// `read` is how a value is read in the document.
pub fn warnings(text: &str, read: impl Fn(&str) -> Option<Value>) -> Vec<String> {
    let mut found = Vec::new();
    if !FREE.iter().any(|(_, key)| text.contains(key)) {
        return found;
    }
    visit_values(text, |path, event, span| {
        if let Event::Scalar { value, style, .. } = event
            && matches!(style, ScalarStyle::Plain { .. })
            && found.len() < MOST_WARNINGS
            && is_free(path)
            && let Some(meaning) = surprise(value, &read)
        {
            let place = line_and_column(span);
            found.push(format!(
                "{place}: this is read as {meaning}; quote it if you mean text"
            ));
        }
    });
    found
}

/// Whether a path leads to a value of any type, or into one.
fn is_free(path: &str) -> bool {
    let keys = path.split('.').filter_map(|step| step.split('[').next());
    let mut pairs = keys.clone().zip(keys.skip(1));
    pairs.any(|(parent, key)| FREE.contains(&(None, key)) || FREE.contains(&(Some(parent), key)))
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

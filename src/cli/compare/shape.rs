//! A reply with its data taken out: what is left is the same on two servers that behave alike, and
//! is safe to publish.

use serde_json::Value;

use crate::cli::remote::Answer;

/// The probes' own values, by the word that stands for it.
pub type Known = indexmap::IndexMap<String, String>;

/// No probe asks for more, so a longer list could only tell how large the account is.
const LONGEST_LIST: usize = 5;

pub fn of(answer: &Answer, document: &str, known: &Known) -> String {
    let body = &answer.body;
    let mut parts = vec![format!("HTTP {}", answer.status)];
    if let Some(error) = body["errors"].get(0) {
        let labels = ["name", "code"].map(|key| error["extensions"][key].as_str().map(label));
        let labels: Vec<_> = labels.into_iter().flatten().collect();
        parts.push(format!("error ({})", labels.join(" ")));
    }
    parts.extend(
        body.get("data")
            .map(|data| format!("data {}", value(data, document, known))),
    );
    parts.extend(body.get("message").map(|_| "a message".into()));
    parts.extend((!body.is_object()).then(|| "no JSON object".into()));
    parts.join(", ")
}

/// A code is a few words. Anything else in its place might be somebody's data.
fn label(text: &str) -> &str {
    let is_word = text.len() <= 40
        && text
            .bytes()
            .all(|byte| byte.is_ascii_alphabetic() || byte == b'_');
    if is_word { text } else { "other" }
}

fn value(data: &Value, document: &str, known: &Known) -> String {
    let inner = |item| value(item, document, known);
    match data {
        Value::Null | Value::Bool(_) => data.to_string(),
        Value::Number(_) => "number".into(),
        Value::String(text) => match known.iter().find(|(_, value)| *value == text) {
            Some((word, _)) => format!("<{word}>"),
            None => form(text),
        },
        Value::Array(items) => {
            let shown: Vec<_> = items.iter().take(LONGEST_LIST).map(inner).collect();
            format!("[{}]", shown.join(", "))
        }
        Value::Object(fields) => {
            let asked = fields.iter().filter(|(key, _)| document.contains(*key));
            let asked = asked.map(|(key, field)| format!("{key}: {}", inner(field)));
            format!("{{{}}}", asked.collect::<Vec<_>>().join(", "))
        }
    }
}

fn form(text: &str) -> String {
    let is_hex = text
        .bytes()
        .all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'));
    match uuid::Uuid::try_parse(text) {
        Ok(id) if id.to_string() == text => format!("v{} UUID", id.get_version_num()),
        _ if is_hex && text.len() >= 16 => format!("{} hex digits", text.len()),
        _ => "text".into(),
    }
}

//! Writes pulled solutions as YAML with comments. Each value is in JSON's notation, which YAML reads
//! with no guess at its type.

use std::collections::HashMap;

use crate::Seed;
use serde::Deserialize;
use serde_json::value::RawValue;

const HEAD: &str = "\
# The solutions of a Tray account, from `tray-mock seed pull`. Add what the API does not tell:
#
# - Which slots are hidden from the wizard, or required. Set `hidden: true` or `required: true`.
# - Workflows. For a triggerUrl, give a solution `workflows: [{name: Main, webhook: true}]`.
# - The service of each auth slot. List yours under `services`, and set the slot's `serviceId`.
# - What connectors answer. `tray-mock seed example` shows that, and users.
version: 1

# A stand-in, so that the wizard can fill any auth slot.
services:
  - {name: any-service, title: Any service}

solutions:
";

/// The keys that the API tells of, in the order in which they are written.
const VALUES: [&str; 4] = ["id", "title", "description", "tags"];
const LISTS: [&str; 3] = ["customFields", "configSlots", "authSlots"];
const IN_LISTS: [&str; 6] = [
    "key",
    "value",
    "externalId",
    "title",
    "defaultValue",
    "rawDefaultValue",
];

type Object = HashMap<String, Box<RawValue>>;

#[derive(Deserialize)]
struct Pulled {
    solutions: Vec<Object>,
}

pub fn write(seed: &Seed) -> serde_json::Result<String> {
    let pulled: Pulled = serde_json::from_str(&serde_json::to_string(seed)?)?;
    let mut text = String::from(HEAD);
    for solution in pulled.solutions {
        let mut lines = pairs(&solution, &VALUES);
        for (key, list) in LISTS.iter().filter_map(|key| solution.get_key_value(*key)) {
            let items: Vec<Object> = serde_json::from_str(list.get())?;
            lines.extend((!items.is_empty()).then(|| format!("{key}:")));
            lines.extend(
                items
                    .iter()
                    .map(|item| format!("  - {{{}}}", pairs(item, &IN_LISTS).join(", "))),
            );
        }
        text += &format!("  - {}\n", lines.join("\n    "));
    }
    Ok(text)
}

fn pairs(object: &Object, keys: &[&str]) -> Vec<String> {
    let present = keys.iter().filter_map(|key| object.get_key_value(*key));
    present
        .map(|(key, value)| printable(&pair(key, value.get())))
        .collect::<Vec<_>>()
}

fn pair(key: &str, json: &str) -> String {
    match key {
        // YAML cannot read a key of over 1,024 characters, which a long value might hold.
        "defaultValue" if json.len() > 1024 => {
            format!("rawDefaultValue: {}", serde_json::Value::from(json))
        }
        _ => format!("{key}: {json}"),
    }
}

/// JSON leaves some characters as they are that YAML refuses, or takes for a line break.
fn printable(json: &str) -> String {
    let escape = |character| match character {
        '\u{7f}'..='\u{9f}' | '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}' => {
            format!("\\u{:04x}", u32::from(character))
        }
        plain => plain.into(),
    };
    json.chars().map(escape).collect()
}

//! A saved reply to `viewer { solutions }`, read as a seed. Its defaults are stringified.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::format::{Document, as_plain_value};
use super::read::parse;
use crate::tray::ids::Id;
use crate::tray::json::or_default;
use crate::tray::json::{self, Value};
use crate::tray::solutions::{AuthSlot, ConfigSlot, CustomField, Solution};

/// A seed's own keys beside these would be lost, so they are refused. Below `data`, what else the
/// query selected, such as `__typename` and `cursor`, is ignored.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Reply<T> {
    #[serde(rename = "extensions")]
    _extensions: Option<IgnoredAny>,
    data: Option<T>,
    #[serde(default, deserialize_with = "or_default")]
    errors: Vec<IgnoredAny>,
}

#[derive(Deserialize)]
struct Root {
    viewer: Viewer,
}

#[derive(Deserialize)]
struct Viewer {
    solutions: Connection,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Connection {
    edges: Vec<Edge>,
    #[serde(default, deserialize_with = "or_default")]
    page_info: Value,
}

#[derive(Deserialize)]
struct Edge {
    node: Node,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Node {
    #[serde(default)]
    id: Id,
    title: String,
    description: Option<String>,
    #[serde(default, deserialize_with = "or_default")]
    tags: Vec<String>,
    #[serde(default, deserialize_with = "or_default")]
    custom_fields: Vec<Field>,
    #[serde(default, deserialize_with = "or_default")]
    config_slots: Vec<Slot>,
    #[serde(default, deserialize_with = "or_default")]
    auth_slots: Vec<Slot>,
}

#[derive(Deserialize)]
struct Field {
    key: String,
    value: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Slot {
    external_id: String,
    title: String,
    #[serde(default)]
    default_value: Value,
}

/// `None` if the text is no GraphQL reply.
pub fn document(text: &str) -> Option<Result<Document, String>> {
    let (outline, _) = parse::<Reply<IgnoredAny>>(text).ok()?;
    if !outline.errors.is_empty() {
        return Some(Err(
            "this GraphQL reply has errors, so solutions may be missing from it".into(),
        ));
    }
    outline.data?;
    let explain = |cause| format!("{cause}, in a saved reply to `viewer {{ solutions }}`");
    Some(read_solutions(text).map_err(explain))
}

fn read_solutions(text: &str) -> Result<Document, String> {
    let (reply, warnings) = parse::<Reply<Root>>(text)?;
    let mut document = Document {
        warnings,
        ..Document::default()
    };
    if let Some(root) = reply.data {
        let page = root.viewer.solutions;
        if page.page_info["hasNextPage"] == true {
            let warning = "this reply is one page of more; `seed pull` fetches them all";
            document.warnings.push(warning.into());
        }
        document.solutions = page
            .edges
            .into_iter()
            .map(|edge| solution(edge.node))
            .collect();
    }
    Ok(document)
}

fn solution(node: Node) -> Solution {
    let field = |Field { key, value }| CustomField { key, value };
    let auth = |slot: Slot| AuthSlot {
        external_id: slot.external_id,
        title: slot.title,
        ..AuthSlot::default()
    };
    Solution {
        id: node.id,
        title: node.title,
        description: node.description,
        tags: node.tags,
        custom_fields: node.custom_fields.into_iter().map(field).collect(),
        config_slots: node.config_slots.into_iter().map(config_slot).collect(),
        auth_slots: node.auth_slots.into_iter().map(auth).collect(),
        workflows: Vec::new(),
    }
}

fn config_slot(slot: Slot) -> ConfigSlot {
    let (default_value, raw_default_value) = match slot.default_value.as_str() {
        None => (slot.default_value, None),
        Some("null") => (Value::Null, None),
        Some(text) => match as_plain_value(text).filter(|value| !looks_stringified(value)) {
            Some(value) => (value, None),
            None => (Value::Null, Some(text.into())),
        },
    };
    ConfigSlot {
        external_id: slot.external_id,
        title: slot.title,
        default_value,
        raw_default_value,
        ..ConfigSlot::default()
    }
}

fn looks_stringified(value: &Value) -> bool {
    let text = value.as_str().filter(|text| !text.trim().is_empty());
    text.and_then(json::parse::<IgnoredAny>).is_some()
}

/// For solutions that seem to have been pasted from a reply into a plain seed.
pub fn pasted_warning(solutions: &[Solution]) -> Option<String> {
    let slots = solutions.iter().flat_map(|solution| &solution.config_slots);
    let mut defaults = slots
        .map(|slot| &slot.default_value)
        .filter(|value| !value.is_null())
        .peekable();
    (defaults.peek().is_some() && defaults.all(looks_stringified)).then(|| {
        "every defaultValue looks stringified already, and the API will stringify it again; write \
         values plainly, or call the key rawDefaultValue"
            .into()
    })
}

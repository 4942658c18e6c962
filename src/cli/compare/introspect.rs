//! A server's schema as a flat list of its parts.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::cli::remote::{Bearer, Remote};

const QUERY: &str = "{ __schema {
    queryType { name } mutationType { name }
    types {
        kind name interfaces { name } inputFields { ...Input }
        fields(includeDeprecated: true) { name args { ...Input } type { ...Type } }
        enumValues(includeDeprecated: true) { name }
    }
} }
fragment Input on __InputValue { name defaultValue type { ...Type } }
fragment Type on __Type {
    kind name ofType { kind name ofType { kind name ofType { kind name ofType { kind name ofType { kind name } } } } }
}";
const BUILT_IN: [&str; 5] = ["Boolean", "Float", "ID", "Int", "String"];

/// By path, such as `Query.users(first)`.
pub type Schema = BTreeMap<String, Part>;

#[derive(Default)]
pub struct Part {
    /// The path of what it belongs to, unless it is a type.
    pub parent: Option<String>,
    /// Its type as GraphQL writes it, or what kind of thing it is.
    pub signature: String,
    pub is_input: bool,
    pub default: Option<String>,
}

/// `None` if the server does not tell.
pub async fn read(remote: &mut Remote) -> Result<Option<Schema>, String> {
    let answer = remote.send(Bearer::Master, QUERY, json!({})).await?;
    if let Some(outage) = answer.outage() {
        return Err(format!("the server failed introspection with {outage}"));
    }
    let data = answer.into_data().unwrap_or_default();
    Ok(data["__schema"]["types"]
        .is_array()
        .then(|| flatten(&data["__schema"])))
}

fn flatten(schema: &Value) -> Schema {
    let mut parts = Schema::new();
    for ty in items(&schema["types"]) {
        // No request names a root type, so two servers may call theirs differently.
        let path = match &ty["name"] {
            root if *root == schema["queryType"]["name"] => "Query".into(),
            root if *root == schema["mutationType"]["name"] => "Mutation".into(),
            other => word(other),
        };
        if path.starts_with("__") || BUILT_IN.contains(&&*path) {
            continue;
        }
        let part = parts.entry(path.clone()).or_default();
        part.signature = word(&ty["kind"]).to_lowercase();
        for (list, is_input) in [
            ("fields", false),
            ("inputFields", true),
            ("enumValues", false),
        ] {
            for member in items(&ty[list]) {
                let own = format!("{path}.{}", word(&member["name"]));
                for argument in items(&member["args"]) {
                    let path = format!("{own}({})", word(&argument["name"]));
                    parts.insert(path, typed(&own, argument, true));
                }
                parts.insert(own, typed(&path, member, is_input));
            }
        }
        for interface in items(&ty["interfaces"]) {
            let own = format!("{path} implements {}", word(&interface["name"]));
            let part = parts.entry(own).or_default();
            part.parent = Some(path.clone());
            part.signature = "yes".into();
        }
    }
    parts
}

fn typed(parent: &str, member: &Value, is_input: bool) -> Part {
    Part {
        parent: Some(parent.into()),
        signature: member.get("type").map_or("value".into(), written),
        is_input,
        default: member["defaultValue"].as_str().map(String::from),
    }
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

/// Only what a GraphQL name can hold, since this reaches a terminal.
fn word(name: &Value) -> String {
    let name = name.as_str().unwrap_or_default();
    name.replace(
        |character: char| !character.is_ascii_alphanumeric() && character != '_',
        "?",
    )
}

fn written(ty: &Value) -> String {
    match ty["kind"].as_str() {
        Some("NON_NULL") => format!("{}!", written(&ty["ofType"])),
        Some("LIST") => format!("[{}]", written(&ty["ofType"])),
        _ => word(&ty["name"]),
    }
}

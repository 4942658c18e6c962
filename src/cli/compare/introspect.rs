//! A server's schema as a flat list of its parts.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::cli::remote::Remote;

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
    let token = remote.master_token.clone();
    let answer = remote.send(Some(&token), QUERY, json!({})).await?;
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
    let mut add = |parent: Option<&str>, path: String, signature: String, input: Option<&Value>| {
        let part = Part {
            parent: parent.map(String::from),
            signature,
            is_input: input.is_some(),
            default: input
                .and_then(|input| input["defaultValue"].as_str())
                .map(String::from),
        };
        parts.insert(path, part);
    };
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
        let parent = Some(&*path);
        let member = |part: &Value| format!("{path}.{}", word(&part["name"]));
        add(None, path.clone(), word(&ty["kind"]).to_lowercase(), None);
        for field in items(&ty["fields"]) {
            add(parent, member(field), written(&field["type"]), None);
            for argument in items(&field["args"]) {
                let path = format!("{}({})", member(field), word(&argument["name"]));
                add(
                    Some(&member(field)),
                    path,
                    written(&argument["type"]),
                    Some(argument),
                );
            }
        }
        for field in items(&ty["inputFields"]) {
            add(parent, member(field), written(&field["type"]), Some(field));
        }
        for value in items(&ty["enumValues"]) {
            add(parent, member(value), "value".into(), None);
        }
        for interface in items(&ty["interfaces"]) {
            add(
                parent,
                format!("{path} implements {}", word(&interface["name"])),
                "yes".into(),
                None,
            );
        }
    }
    parts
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

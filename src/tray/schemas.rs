//! The JSON Schemas of connectors and environments: a subset of draft 4, with keys of Tray's own.

use std::fmt;
use std::sync::Arc;

use boon::{Compiler, Draft, ErrorKind, SchemaIndex, Schemas, SchemeUrlLoader, ValidationError};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value as Plain};
use serde_json_bytes::json;

use super::json::Value;
use crate::limits;

/// The keywords that validate, by what they hold. Tray uses `format` to choose a widget.
const HOLDS_VALUE: [&str; 16] = [
    "type",
    "enum",
    "required",
    "pattern",
    "minLength",
    "maxLength",
    "minimum",
    "maximum",
    "exclusiveMinimum",
    "exclusiveMaximum",
    "multipleOf",
    "minItems",
    "maxItems",
    "uniqueItems",
    "minProperties",
    "maxProperties",
];
const HOLDS_SCHEMAS: [&str; 7] = [
    "items",
    "additionalItems",
    "additionalProperties",
    "allOf",
    "anyOf",
    "oneOf",
    "not",
];
const HOLDS_NAMED_SCHEMAS: [&str; 3] = ["properties", "patternProperties", "dependencies"];

/// A schema as it was written, ready to check values.
#[derive(Clone)]
pub struct Schema(Arc<(Value, Schemas, SchemaIndex)>);

impl Schema {
    fn compile(declared: Value) -> Result<Self, String> {
        if !declared.is_object() {
            return Err("a schema has keys with values, such as `type: object`".into());
        }
        let root = plain(&declared);
        let root = &root;
        let open = Vec::new();
        let parts = 0;
        let pruned = Pruner { root, open, parts }.prune(root, 0)?;
        let mut compiler = Compiler::new();
        let mut schemas = Schemas::new();
        compiler.set_default_draft(Draft::V4);
        // It knows no scheme. The default one would read files.
        compiler.use_loader(Box::new(SchemeUrlLoader::new()));
        compiler
            .add_resource("urn:schema", pruned)
            .map_err(|cause| cause.to_string())?;
        match compiler.compile("urn:schema", &mut schemas) {
            Ok(index) => Ok(Self(Arc::new((declared, schemas, index)))),
            Err(boon::CompileError::ValidationError { src, .. }) => {
                Err(format!("the schema is not valid: {}", describe(&src)))
            }
            Err(cause) => Err(format!("the schema is not valid: {cause}")),
        }
    }

    pub fn declared(&self) -> &Value {
        &self.0.0
    }

    /// The error names a place and a rule. It quotes no value, which may be a credential.
    pub fn check(&self, value: &Value) -> Result<(), String> {
        let (_, schemas, index) = &*self.0;
        schemas
            .validate(&plain(value), *index)
            .map_err(|error| describe(&error))
    }
}

fn plain(value: &Value) -> Plain {
    serde_json::to_value(value).unwrap_or_default()
}

fn describe(error: &ValidationError) -> String {
    let place = match error.instance_location.to_string() {
        top if top.is_empty() => top,
        place => format!("at {place}: "),
    };
    match (&error.kind, error.causes.first()) {
        (ErrorKind::AnyOf | ErrorKind::OneOf(_), _) => {
            format!("{place}it must fit one of the allowed forms")
        }
        (_, Some(cause)) => describe(cause),
        (
            kind @ (ErrorKind::Required { .. }
            | ErrorKind::Type { .. }
            | ErrorKind::Enum { .. }
            | ErrorKind::AdditionalProperties { .. }),
            _,
        ) => format!("{place}{kind}"),
        (kind, _) => {
            let rule = kind
                .keyword_path()
                .map_or("the schema", |path| path.keyword);
            format!("{place}it does not meet {rule}")
        }
    }
}

/// Keeps what validates, and writes references out. That bounds the work and the stack that a check
/// can take, which a few references that name each other twice would not.
struct Pruner<'a> {
    root: &'a Plain,
    /// The references that are being written out.
    open: Vec<&'a str>,
    parts: usize,
}

impl<'a> Pruner<'a> {
    fn prune(&mut self, schema: &'a Plain, depth: usize) -> Result<Plain, String> {
        self.parts += 1;
        let levels = limits::SCHEMA_NESTING;
        let parts = limits::SCHEMA_PARTS;
        if depth > levels || self.parts > parts {
            return Err(format!(
                "the schema is over the limit of {levels} levels or {parts} parts"
            ));
        }
        let keywords = match schema {
            Plain::Object(keywords) => keywords,
            Plain::Array(list) => {
                return list
                    .iter()
                    .map(|item| self.prune(item, depth + 1))
                    .collect();
            }
            other => return Ok(other.clone()),
        };
        if let Some(Plain::String(reference)) = keywords.get("$ref") {
            return self.follow(reference, depth);
        }
        let mut kept = Map::new();
        for (keyword, value) in keywords {
            let value = match (keyword.as_str(), value) {
                // Tray's schemas have `required: []` and `required: true`, which draft 4 refuses.
                ("required", names) if names.as_array().is_none_or(Vec::is_empty) => continue,
                (key, Plain::Object(named)) if HOLDS_NAMED_SCHEMAS.contains(&key) => named
                    .iter()
                    .map(|(name, schema)| Ok((name.clone(), self.prune(schema, depth + 1)?)))
                    .collect::<Result<_, String>>()?,
                (key, _) if HOLDS_SCHEMAS.contains(&key) => self.prune(value, depth + 1)?,
                (key, _) if HOLDS_VALUE.contains(&key) || HOLDS_NAMED_SCHEMAS.contains(&key) => {
                    value.clone()
                }
                _ => continue,
            };
            kept.insert(keyword.clone(), value);
        }
        Ok(kept.into())
    }

    /// Where a reference leads back to itself, anything is allowed.
    fn follow(&mut self, reference: &'a str, depth: usize) -> Result<Plain, String> {
        if self.open.contains(&reference) {
            return Ok(Map::new().into());
        }
        let target = reference
            .strip_prefix('#')
            .and_then(|pointer| self.root.pointer(pointer));
        let elsewhere =
            || format!("the $ref {reference:?} is not in this schema, and none is fetched");
        self.open.push(reference);
        let pruned = self.prune(target.ok_or_else(elsewhere)?, depth + 1);
        self.open.pop();
        pruned
    }
}

/// A schema that describes this value, for an operation that declares none.
pub fn shape_of(value: &Value) -> Value {
    match value {
        Value::Null => json!({}),
        Value::Bool(_) => json!({"type": "boolean"}),
        Value::Number(_) => json!({"type": "number"}),
        Value::String(_) => json!({"type": "string"}),
        Value::Array(items) => {
            json!({"type": "array", "items": shape_of(items.first().unwrap_or(&Value::Null))})
        }
        Value::Object(_) => shape_of_objects([value]),
    }
}

/// With the keys of them all.
pub fn shape_of_objects<'a>(values: impl IntoIterator<Item = &'a Value>) -> Value {
    let fields = values.into_iter().filter_map(Value::as_object).flatten();
    let properties = fields.map(|(key, value)| (key.clone(), shape_of(value)));
    json!({"type": "object", "properties": Value::Object(properties.collect())})
}

impl Serialize for Schema {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.declared().serialize(to)
    }
}

impl<'de> Deserialize<'de> for Schema {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Self::compile(Value::deserialize(from)?).map_err(serde::de::Error::custom)
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.declared().fmt(f)
    }
}

//! The keywords that look at one value, and hold no schema.

use std::cmp::Ordering;

use super::numbers;
use super::verdict::{Fit, sure};
use crate::tray::json::Value;

pub fn fields(object: &Value) -> impl Iterator<Item = (&str, &Value)> {
    let fields = object.as_object().into_iter().flatten();
    fields.map(|(name, field)| (name.as_str(), field))
}

pub fn missing<'a>(names: &'a Value, object: &Value) -> impl Iterator<Item = &'a str> {
    let names = names
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_str);
    names.filter(|name| object.get(*name).is_none())
}

pub fn type_of(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    }
}

pub fn has_type(value: &Value, name: &Value) -> bool {
    match name.as_str() {
        Some("integer") => value.as_f64().is_some_and(|number| number.fract() == 0.0),
        name => name == Some(type_of(value)),
    }
}

/// For the keywords that start with `min` or `max`, and count something.
pub fn within_count(keyword: &str, rule: &Value, count: usize) -> Option<Fit> {
    let Some(bound) = rule.as_f64() else {
        return Some(Fit::Maybe);
    };
    let count = count as f64;
    sure(if keyword.starts_with("min") {
        count >= bound
    } else {
        count <= bound
    })
}

pub fn number_keyword(
    keyword: &str,
    rule: &Value,
    schema: &Value,
    number: &serde_json::Number,
) -> Option<Fit> {
    let Value::Number(bound) = rule else {
        return Some(Fit::Sure);
    };
    let order = numbers::compare(number, bound);
    // In draft 4, `exclusiveMinimum: true` changes the meaning of `minimum`.
    sure(match keyword {
        "minimum" if schema["exclusiveMinimum"] != true => order != Some(Ordering::Less),
        "maximum" if schema["exclusiveMaximum"] != true => order != Some(Ordering::Greater),
        "minimum" | "exclusiveMinimum" => order == Some(Ordering::Greater),
        "maximum" | "exclusiveMaximum" => order == Some(Ordering::Less),
        "multipleOf" => numbers::is_multiple(number, bound) != Some(false),
        _ => true,
    })
}

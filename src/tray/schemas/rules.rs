//! The keywords that look at one value, and hold no schema.

use std::cmp::Ordering;

use super::numbers;
use super::verdict::{Test, Verdict};
use crate::tray::json::{Value, type_name};

pub fn fields(object: &Value) -> impl Iterator<Item = (&str, &Value)> {
    let fields = object.as_object().into_iter().flatten();
    fields.map(|(name, field)| (name.as_str(), field))
}

pub fn has_type(value: &Value, name: &Value, is_after_draft_4: bool) -> bool {
    match (name.as_str(), value.as_f64()) {
        (Some("integer"), Some(number)) if is_after_draft_4 => number.fract() == 0.0,
        // In draft 4, 1.0 is no integer. A whole number beyond 64 bits is read as a double.
        (Some("integer"), Some(number)) => !value.is_f64() || number.abs() >= i64::MAX as f64,
        (name, _) => name == Some(type_name(value)),
    }
}

/// For the keywords that start with `min` or `max`, and count something.
pub fn within_count<'a>(test: Test<'a, '_>, count: usize) -> Verdict<'a> {
    match test.rule.as_f64() {
        Some(bound) if test.keyword.starts_with("min") => test.passes_if(count as f64 >= bound),
        Some(bound) => test.passes_if(count as f64 <= bound),
        None => Verdict::Unknown,
    }
}

pub fn number_keyword<'a>(test: Test<'a, '_>, number: &serde_json::Number) -> Verdict<'a> {
    let Value::Number(bound) = test.rule else {
        return Verdict::Valid;
    };
    let schema = test.schema;
    let order = numbers::compare(number, bound);
    // In draft 4, `exclusiveMinimum: true` changes the meaning of `minimum`.
    test.passes_if(match test.keyword {
        "minimum" if schema["exclusiveMinimum"] != true => order != Some(Ordering::Less),
        "maximum" if schema["exclusiveMaximum"] != true => order != Some(Ordering::Greater),
        "minimum" | "exclusiveMinimum" => order == Some(Ordering::Greater),
        "maximum" | "exclusiveMaximum" => order == Some(Ordering::Less),
        "multipleOf" => numbers::is_multiple(number, bound) != Some(false),
        _ => true,
    })
}

//! Schemas that describe given values, for an operation that declares none.

use crate::tray::json::{Value, object, type_name};

fn shape_of(value: &Value) -> Value {
    match value {
        Value::Null => object([]),
        Value::Bool(_) | Value::Number(_) | Value::String(_) => {
            object([("type", type_name(value).into())])
        }
        Value::Array(items) => {
            let first = items.first().unwrap_or(&Value::Null);
            object([("type", "array".into()), ("items", shape_of(first))])
        }
        Value::Object(_) => shape_of_objects([value]),
    }
}

/// With the keys of them all.
pub fn shape_of_objects<'a>(values: impl IntoIterator<Item = &'a Value>) -> Value {
    let fields = values.into_iter().filter_map(Value::as_object).flatten();
    let properties = fields.map(|(key, value)| (key.clone(), shape_of(value)));
    object([
        ("type", "object".into()),
        ("properties", Value::Object(properties.collect())),
    ])
}

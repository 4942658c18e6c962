//! Coerces a request's variables to their declared types, as graphql-js does.

use std::fmt::Arguments;

use apollo_compiler::ast::Type;
use apollo_compiler::executable::Operation;
use async_graphql::{Name, Value};

use super::bounds::too_deep;
use super::fill::Filler;
use super::{Problem, SCHEMA, Source, scalars};
use crate::limits;

/// One that was left out and has no default is absent, which is not the same as null.
pub type Variables = ahash::HashMap<Name, Value>;

/// `json` is known to be an object. Variables that the operation does not declare are ignored.
pub fn coerce(
    operation: &Operation,
    json: Option<&str>,
    source: &Source,
) -> Result<Variables, Problem> {
    let mut variables: Variables = match json {
        None => Variables::default(),
        Some(json) if limits::json_nesting(json) > limits::NESTING => {
            return Err(Problem::new(too_deep(), None));
        }
        Some(json) => serde_json::from_str(json).map_err(|error| {
            Problem::new(format!("The variables cannot be read: {error}."), None)
        })?,
    };
    for definition in &operation.variables {
        let name = &definition.name;
        let ty = &*definition.ty;
        let refuse = |cause: String| {
            let message = format!("Variable \"${name}\" {cause}");
            Err(Problem::new(message, definition.location()))
        };
        match (variables.get_mut(name.as_str()), &definition.default_value) {
            (None, Some(default)) => {
                let default = Filler::new(&variables, source).value(default, ty)?;
                variables.insert(Name::new(name), default.unwrap_or_default());
            }
            (None, None) if ty.is_non_null() => {
                refuse(format!("of required type \"{ty}\" was not provided."))?;
            }
            (None, None) => {}
            (Some(Value::Null), _) if ty.is_non_null() => {
                refuse(format!("of non-null type \"{ty}\" must not be null."))?;
            }
            (Some(value), _) => coerce_value(value, ty, format_args!("{name}")).or_else(refuse)?,
        }
    }
    Ok(variables)
}

fn coerce_value(value: &mut Value, ty: &Type, path: Arguments) -> Result<(), String> {
    let wrong = |cause: String| format!("got invalid value at \"{path}\"; {cause}");
    let named = ty.inner_named_type().as_str();
    // JSON does not tell 1.0 from 1.
    let whole = match value {
        Value::Number(number) => number.as_f64().filter(|number| number.fract() == 0.0),
        _ => None,
    };
    match (&mut *value, named, whole, SCHEMA.get_input_object(named)) {
        (Value::Null, ..) if ty.is_non_null() => {
            return Err(wrong(format!(
                "Expected non-nullable type \"{ty}\" not to be null."
            )));
        }
        (Value::List(items), ..) if ty.is_list() => {
            for (index, item) in items.iter_mut().enumerate() {
                coerce_value(item, ty.item_type(), format_args!("{path}[{index}]"))?;
            }
        }
        (Value::Null, ..)
        | (Value::String(_), "String" | "ID" | "Json", ..)
        | (Value::Boolean(_), "Boolean", ..) => {}
        (_, "ID", Some(number), _) => *value = Value::String((number + 0.0).to_string()),
        (_, "Int", Some(number), _) if f64::from(number as i32) == number => {
            *value = Value::from(number as i32);
        }
        (Value::Object(given), .., Some(known)) => {
            for (name, value) in given.iter_mut() {
                let field = known.fields.get(name.as_str());
                let field = field.ok_or_else(|| wrong(scalars::unknown_field(named, name)))?;
                coerce_value(value, &field.ty, format_args!("{path}.{name}"))?;
            }
            let mut required = known.fields.values().filter(|field| field.is_required());
            if let Some(missing) = required.find(|field| !given.contains_key(field.name.as_str())) {
                return Err(wrong(scalars::missing_field(
                    named,
                    &missing.name,
                    &missing.ty,
                )));
            }
        }
        _ => {
            let found = serde_json::to_string(value).unwrap_or_default();
            return Err(wrong(scalars::mismatch(named, found)));
        }
    }
    Ok(())
}

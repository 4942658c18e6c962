//! Coerces a request's variables to their declared types, as graphql-js does.

use apollo_compiler::ast::Type;
use apollo_compiler::executable::Operation;
use async_graphql::{Name, Value};
use indexmap::IndexMap;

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
        let (name, ty) = (&definition.name, &*definition.ty);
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
                return refuse(format!("of required type \"{ty}\" was not provided."));
            }
            (None, None) => {}
            (Some(Value::Null), _) if ty.is_non_null() => {
                return refuse(format!("of non-null type \"{ty}\" must not be null."));
            }
            (Some(value), _) => {
                if let Err(Wrong { path, cause }) = coerce_value(value, ty) {
                    return refuse(format!("got invalid value at \"{name}{path}\"; {cause}"));
                }
            }
        }
    }
    Ok(variables)
}

struct Wrong {
    path: String,
    cause: String,
}

impl From<String> for Wrong {
    fn from(cause: String) -> Self {
        let path = String::new();
        Self { path, cause }
    }
}

impl Wrong {
    fn under(mut self, step: &str) -> Self {
        self.path.insert_str(0, step);
        self
    }
}

fn coerce_value(value: &mut Value, ty: &Type) -> Result<(), Wrong> {
    let named = ty.inner_named_type().as_str();
    let mismatch = |value: &Value| {
        let found = serde_json::to_string(value).unwrap_or_default();
        Err(scalars::mismatch(named, found).into())
    };
    // JSON does not tell 1.0 from 1.
    let whole = match value {
        Value::Number(number) => number.as_f64().filter(|it| it.fract() == 0.0),
        _ => None,
    };
    match (&mut *value, named, whole) {
        (Value::Null, ..) if ty.is_non_null() => {
            return Err(format!("Expected non-nullable type \"{ty}\" not to be null.").into());
        }
        (Value::List(items), ..) if ty.is_list() => {
            for (index, item) in items.iter_mut().enumerate() {
                coerce_value(item, ty.item_type()).map_err(|it| it.under(&format!("[{index}]")))?;
            }
        }
        (Value::Null, ..)
        | (Value::String(_), "String" | "ID" | "Json", _)
        | (Value::Boolean(_), "Boolean", _) => {}
        (_, "ID", Some(number)) => *value = Value::String((number + 0.0).to_string()),
        (_, "Int", Some(number)) if f64::from(number as i32) == number => {
            *value = Value::from(number as i32);
        }
        (Value::Object(fields), ..) if SCHEMA.get_input_object(named).is_some() => {
            coerce_object(fields, named)?;
        }
        _ => return mismatch(value),
    }
    Ok(())
}

fn coerce_object(given: &mut IndexMap<Name, Value>, ty: &str) -> Result<(), Wrong> {
    let known = SCHEMA.get_input_object(ty).map(|object| &object.fields);
    for (name, value) in given.iter_mut() {
        let field = known.and_then(|fields| fields.get(name.as_str()));
        let field = field.ok_or_else(|| scalars::unknown_field(ty, name))?;
        coerce_value(value, &field.ty).map_err(|it| it.under(&format!(".{name}")))?;
    }
    for (name, field) in known.into_iter().flatten() {
        if field.is_required() && !given.keys().any(|key| key == name.as_str()) {
            return Err(scalars::missing_field(ty, name, &field.ty).into());
        }
    }
    Ok(())
}

//! Turns a literal into a value, filling in strings and variables, within a limit on their copies.

use apollo_compiler::Node;
use apollo_compiler::ast::{self, Type};
use apollo_compiler::parser::SourceSpan;
use async_graphql::{Name, Value};
use indexmap::IndexMap;

use super::bounds::too_large;
use super::variables::Variables;
use super::{Problem, SCHEMA, Source};
use crate::limits;

/// What a value counts for, apart from its text.
const VALUE_BYTES: usize = 8;

pub struct Filler<'a> {
    variables: &'a Variables,
    source: &'a Source<'a>,
    bytes: usize,
}

impl<'a> Filler<'a> {
    pub fn new(variables: &'a Variables, source: &'a Source<'a>) -> Self {
        Self {
            variables,
            source,
            bytes: 0,
        }
    }

    /// `None` for a variable that was left out.
    pub fn value(
        &mut self,
        literal: &Node<ast::Value>,
        ty: &Type,
    ) -> Result<Option<Value>, Problem> {
        let value = match &**literal {
            ast::Value::Variable(name) => match self.variables.get(name.as_str()) {
                // A default makes a nullable variable valid here, but null can still be sent.
                Some(Value::Null) if ty.is_non_null() => {
                    let message = format!("Variable \"${name}\" must not be null as a \"{ty}\".");
                    return Err(Problem::new(message, literal.location()));
                }
                Some(value) => value.clone(),
                None => return Ok(None),
            },
            ast::Value::List(items) => {
                let items = items.iter().map(|item| self.value(item, ty.item_type()));
                let items = items.map(|item| item.map(Option::unwrap_or_default));
                return items.collect::<Result<_, _>>().map(Value::List).map(Some);
            }
            ast::Value::Object(fields) => {
                let known = SCHEMA.get_input_object(ty.inner_named_type());
                let mut object = IndexMap::with_capacity(fields.len());
                for (name, value) in fields {
                    if let Some(field) = known.and_then(|known| known.fields.get(name))
                        && let Some(value) = self.value(value, &field.ty)?
                    {
                        object.insert(Name::new(name), value);
                    }
                }
                return Ok(Some(Value::Object(object)));
            }
            ast::Value::String(placeholder) => self.source.string(placeholder).into(),
            ast::Value::Int(number) if ty.inner_named_type() == "ID" => number.as_str().into(),
            ast::Value::Int(number) => number.try_to_i32().map_or(Value::Null, Value::from),
            ast::Value::Boolean(flag) => Value::Boolean(*flag),
            // No valid argument in Tray's schema takes a float or an enum value.
            ast::Value::Null | ast::Value::Float(_) | ast::Value::Enum(_) => Value::Null,
        };
        self.charge(weight(&value), literal.location())?;
        Ok(Some(value))
    }

    pub fn charge(&mut self, bytes: usize, at: Option<SourceSpan>) -> Result<(), Problem> {
        self.bytes += bytes;
        if self.bytes > limits::EXPANDED {
            Err(Problem::new(too_large(), at))
        } else {
            Ok(())
        }
    }
}

fn weight(value: &Value) -> usize {
    VALUE_BYTES
        + match value {
            Value::String(text) => text.len(),
            Value::List(items) => items.iter().map(weight).sum(),
            Value::Object(fields) => fields.values().map(weight).sum(),
            _ => 0,
        }
}

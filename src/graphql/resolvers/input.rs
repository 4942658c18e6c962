//! A field's arguments. `check` has made sure of their types, and that the required ones are there.

use async_graphql::Value;

use crate::graphql::check::Field;

/// An argument, or a part of one. What was left out reads as null.
#[derive(Clone, Copy)]
pub struct Input<'a>(Option<&'a Value>);

impl<'a> Input<'a> {
    pub fn of(field: &'a Field, argument: &str) -> Self {
        let found = field.arguments.iter().find(|(name, _)| name == argument);
        Self(found.map(|(_, value)| value))
    }

    pub fn get(self, key: &str) -> Self {
        match self.0 {
            Some(Value::Object(fields)) => Self(fields.get(key)),
            _ => Self(None),
        }
    }

    pub fn text(self) -> Option<&'a str> {
        match self.0? {
            Value::String(text) => Some(text),
            _ => None,
        }
    }

    /// The text of a key that is not nullable.
    pub fn required(self, key: &str) -> &'a str {
        self.get(key).text().unwrap_or_default()
    }

    pub fn flag(self) -> Option<bool> {
        match self.0? {
            Value::Boolean(flag) => Some(*flag),
            _ => None,
        }
    }

    pub fn number(self) -> Option<i64> {
        match self.0? {
            Value::Number(number) => number.as_i64(),
            _ => None,
        }
    }

    /// In GraphQL, a single value stands for a list of one.
    pub fn items(self) -> impl Iterator<Item = Self> {
        let items = match self.0 {
            Some(Value::List(items)) => items.as_slice(),
            None | Some(Value::Null) => &[],
            Some(single) => std::slice::from_ref(single),
        };
        items.iter().map(|item| Self(Some(item)))
    }
}

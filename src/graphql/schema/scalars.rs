//! The scalars. A resolver returns text only as one of these, since they pay the result's budget.

use async_graphql::parser::types::SelectionSet;
use async_graphql::{InputValueError, InputValueResult, Scalar, ScalarType, Value};
use chrono::SecondsFormat;

use super::rows::Cell;
use crate::graphql::budget;
use crate::tray::clock::Time;

macro_rules! text_scalars {
    ($($(#[doc = $doc:tt])? $name:ident as $graphql:tt,)*) => {$(
        pub struct $name(pub String);

        impl $name {
            pub fn of(text: &str) -> Self {
                Self(text.into())
            }
        }

        $(#[doc = $doc])?
        #[Scalar(name = $graphql)]
        impl ScalarType for $name {
            fn parse(value: Value) -> InputValueResult<Self> {
                match value {
                    Value::String(text) => Ok(Self(text)),
                    other => Err(InputValueError::expected_type(other)),
                }
            }

            fn to_value(&self) -> Value {
                budget::text(self.0.clone())
            }
        }

        impl Cell for $name {
            fn fill(self, _: &SelectionSet, blank: &mut Value) {
                *blank = budget::text(self.0);
            }
        }
    )*};
}

text_scalars! {
    Text as "String",
    Id as "ID",
    /// Any JSON value, written into a string as `JSON.stringify` does it.
    Json as "Json",
}

pub struct DateTime(pub Time);

/// An instant in UTC, with microseconds: `2022-11-08T21:36:11.319717Z`.
#[Scalar]
impl ScalarType for DateTime {
    /// No argument has this type.
    fn parse(value: Value) -> InputValueResult<Self> {
        Err(InputValueError::expected_type(value))
    }

    fn to_value(&self) -> Value {
        Value::String(self.0.to_rfc3339_opts(SecondsFormat::Micros, true))
    }
}

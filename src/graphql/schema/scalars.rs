//! The scalars. A resolver returns text only as one of these, since they pay the result's budget.

use async_graphql::parser::types::SelectionSet;
use async_graphql::{InputValueError, InputValueResult, Scalar, ScalarType, Value};

use super::rows::Cell;
use crate::graphql::budget;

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
    /// An instant in UTC, with microseconds: `2022-11-08T21:36:11.319717Z`.
    DateTime as "DateTime",
}

/// For a list of texts.
impl Cell for &Text {
    fn fill(self, _: &SelectionSet, blank: &mut Value) {
        *blank = self.to_value();
    }
}

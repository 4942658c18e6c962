//! A long list, built without async-graphql's executor, which makes a future for each field of each row.
//!
//! A plan's selection holds only fields, each once. So every row has the same keys, and [`Rows`] makes one
//! blank row from the selection, and fills a copy of it for each item. `row!` declares a type's fields
//! once, for the schema and for that filling. Such a field takes no arguments and cannot fail.

use std::borrow::Cow;

use async_graphql::parser::types::{Field, SelectionSet};
use async_graphql::registry::Registry;
use async_graphql::{ContextBase, OutputType, Positioned, ServerResult, Value};

use crate::graphql::check::fields_of;

/// In the schema it is a `Vec<T>`.
pub struct Rows<T>(pub Vec<T>);

/// A row, or the value of one of its fields.
pub trait Cell {
    /// `blank` is what [`blank`] made of the same selection.
    fn fill(self, selection: &SelectionSet, blank: &mut Value);
}

impl<T: OutputType + Cell + Clone> OutputType for Rows<T> {
    fn type_name() -> Cow<'static, str> {
        Vec::<T>::type_name()
    }

    fn qualified_type_name() -> String {
        Vec::<T>::qualified_type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        Vec::<T>::create_type_info(registry)
    }

    async fn resolve(
        &self,
        _: &ContextBase<'_, &Positioned<SelectionSet>>,
        field: &Positioned<Field>,
    ) -> ServerResult<Value> {
        let selection = &field.node.selection_set.node;
        let mut rows = vec![blank(selection); self.0.len()];
        for (item, row) in self.0.iter().zip(&mut rows) {
            item.clone().fill(selection, row);
        }
        Ok(Value::List(rows))
    }
}

/// The selection's keys with null values. Copying a map is quicker than hashing its keys again.
fn blank(selection: &SelectionSet) -> Value {
    if selection.items.is_empty() {
        return Value::Null;
    }
    let entry = |field: &Positioned<Field>| {
        let key = field.node.response_key().node.clone();
        (key, blank(&field.node.selection_set.node))
    };
    Value::Object(fields_of(selection).map(entry).collect())
}

/// Calls `fill` with each selected field's name, its own selection, and its place in the row.
pub fn fill_fields(
    selection: &SelectionSet,
    row: &mut Value,
    fill: impl Fn(&str, &SelectionSet, &mut Value),
) {
    match row {
        Value::Object(row) => {
            for (field, place) in fields_of(selection).zip(row.values_mut()) {
                fill(&field.node.name.node, &field.node.selection_set.node, place);
            }
        }
        // Every field was skipped.
        _ => *row = Value::Object(Default::default()),
    }
}

impl Cell for bool {
    fn fill(self, _: &SelectionSet, blank: &mut Value) {
        *blank = Value::Boolean(self);
    }
}

impl<T: Cell> Cell for Option<T> {
    fn fill(self, selection: &SelectionSet, blank: &mut Value) {
        match self {
            Some(cell) => cell.fill(selection, blank),
            None => *blank = Value::Null,
        }
    }
}

macro_rules! row {
    (#[doc = $about:tt] $row:ident($this:ident) {
        $(#[doc = $doc:tt] $field:ident as $name:tt: $kind:ty = $value:expr,)*
    }) => {
        #[doc = $about]
        #[async_graphql::Object]
        impl $row {$(
            #[doc = $doc]
            #[graphql(name = $name)]
            pub async fn $field(&self) -> $kind {
                let Self($this) = self;
                $value
            }
        )*}

        impl $crate::graphql::schema::rows::Cell for $row {
            fn fill(self, selection: &async_graphql::parser::types::SelectionSet, row: &mut async_graphql::Value) {
                let Self($this) = &self;
                $crate::graphql::schema::rows::fill_fields(selection, row, |name, inner, place| match name {
                    $($name => $value.fill(inner, place),)*
                    // Only `__typename` is left.
                    _ => *place = stringify!($row).into(),
                });
            }
        }
    };
}

pub(super) use row;

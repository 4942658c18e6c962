//! A list, built without async-graphql's executor, which makes a future for each field of each row.
//!
//! A plan's selection holds only fields, each once. So every row has the same keys, and [`Rows`] makes one
//! blank row from the selection, and fills a copy of it for each item. `row!` declares a type's fields
//! once, for the schema and for that filling. Such a field takes no arguments and cannot fail.

use std::borrow::Cow;

use async_graphql::parser::types::{Field, SelectionSet};
use async_graphql::registry::Registry;
use async_graphql::{ContextBase, OutputType, Positioned, ServerResult, Value};

use crate::graphql::budget;
use crate::graphql::check::fields_of;

/// In the schema it is a `Vec<T>`.
pub struct Rows<T>(Vec<T>);

impl<T> FromIterator<T> for Rows<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let is_wanted = !budget::is_exhausted();
        Self(items.into_iter().take_while(|_| is_wanted).collect())
    }
}

/// A row, or the value of one of its fields.
pub trait Cell {
    /// `blank` is what [`blank`] made of the same selection.
    fn fill(self, selection: &SelectionSet, blank: &mut Value);
}

impl<T: OutputType> OutputType for Rows<T>
where
    for<'a> &'a T: Cell,
{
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
        let mut list = blank(selection);
        self.fill(selection, &mut list);
        Ok(list)
    }
}

/// A list first pays for all that is selected of each item.
impl<T> Cell for &Rows<T>
where
    for<'a> &'a T: Cell,
{
    fn fill(self, selection: &SelectionSet, place: &mut Value) {
        let is_paid = budget::spend(self.0.len().saturating_mul(budget::weight(selection)));
        let mut rows = vec![std::mem::take(place); if is_paid { self.0.len() } else { 0 }];
        for (item, row) in self.0.iter().zip(&mut rows) {
            item.fill(selection, row);
        }
        *place = Value::List(rows);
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
    (#[doc = $about:tt] $row:ident($this:tt: $holds:ty) {
        $(#[doc = $doc:tt] $field:ident as $name:tt $(($($option:tt)*))?: $kind:ty = $value:expr,)*
    }) => {
        pub struct $row(pub $holds);

        #[doc = $about]
        #[async_graphql::Object]
        #[allow(unused_variables)]
        impl $row {$(
            #[doc = $doc]
            #[graphql(name = $name $(, $($option)*)?)]
            pub async fn $field(&self) -> $kind {
                let Self($this) = self;
                $value
            }
        )*}

        impl $crate::graphql::schema::rows::Cell for &$row {
            fn fill(self, selection: &async_graphql::parser::types::SelectionSet, row: &mut async_graphql::Value) {
                let $row($this) = self;
                $crate::graphql::schema::rows::fill_fields(selection, row, |name, inner, place| match name {
                    $($name => {
                        let cell: $kind = $value;
                        cell.fill(inner, place);
                    })*
                    // Only `__typename` is left.
                    _ => *place = stringify!($row).into(),
                });
            }
        }
    };
}

pub(super) use row;

//! The place of one field in a result.
//!
//! A plan's selection holds only fields, each once. So the keys of a result are known before it is
//! filled: [`blank`] makes them, and a list copies one blank row for each of its items.

use async_graphql::Value;
use async_graphql::parser::types::Field;

use crate::graphql::budget;
use crate::graphql::check::{SCHEMA, fields_of};

/// It is null until it is filled. Its texts and lists pay the result's budget.
pub struct Cell<'a> {
    pub field: &'a Field,
    pub value: &'a mut Value,
}

/// The keys that a field of the type `parent` selects. Only each `__typename` has its value.
pub fn blank(field: &Field, parent: &str) -> Value {
    let selection = &field.selection_set.node;
    if field.name.node == "__typename" {
        return parent.into();
    }
    if !selection.items.is_empty()
        && let Ok(definition) = SCHEMA.type_field(parent, &field.name.node)
    {
        let ty = definition.ty.inner_named_type();
        let entry = |inner: &Field| (inner.response_key().node.clone(), blank(inner, ty));
        return Value::Object(fields_of(selection).map(entry).collect());
    }
    Value::Null
}

impl<'a> Cell<'a> {
    /// Makes it an object, and gives each selected field with its name.
    pub fn fields(self) -> impl Iterator<Item = (&'a str, Cell<'a>)> {
        let values = match self.value {
            Value::Object(object) => object.values_mut(),
            all_skipped => {
                *all_skipped = Value::Object(Default::default());
                Default::default()
            }
        };
        let fields = fields_of(&self.field.selection_set.node).zip(values);
        fields.map(|(field, value)| (field.name.node.as_str(), Cell { field, value }))
    }

    pub fn list<T>(self, items: impl ExactSizeIterator<Item = T>, fill: impl Fn(T, Cell)) {
        let field = self.field;
        let mut rows = Vec::new();
        if budget::spend(items.len().saturating_mul(budget::weight(field))) {
            rows.resize(items.len(), std::mem::take(self.value));
        }
        for (item, value) in items.zip(&mut rows) {
            fill(item, Cell { field, value });
        }
        *self.value = Value::List(rows);
    }

    pub fn text(self, text: &str) {
        if budget::spend(text.len()) {
            *self.value = text.into();
        }
    }

    pub fn text_or_null(self, text: Option<impl AsRef<str>>) {
        if let Some(text) = text {
            self.text(text.as_ref());
        }
    }

    pub fn flag(self, flag: bool) {
        *self.value = flag.into();
    }
}

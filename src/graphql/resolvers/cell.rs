//! The place of one field in a result.
//!
//! A plan has each field once. So the keys of a result are known before it is filled:
//! [`blank`] makes them, and a list copies one blank row for each of its items.

use async_graphql::Value;

use crate::graphql::budget;
use crate::graphql::check::Field;

/// It is null until it is filled. Its texts and lists pay the result's budget.
pub struct Cell<'a> {
    pub field: &'a Field,
    pub value: &'a mut Value,
}

/// The keys that a field selects. Only each `__typename` has its value.
pub fn blank(field: &Field) -> Value {
    let entry = |inner: &Field| (inner.key.clone(), blank(inner));
    match field.fields.as_slice() {
        [] if field.name == "__typename" => field.parent.as_str().into(),
        [] => Value::Null,
        fields => Value::Object(fields.iter().map(entry).collect()),
    }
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
        let fields = self.field.fields.iter().zip(values);
        fields.map(|(field, value)| (field.name.as_str(), Cell { field, value }))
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

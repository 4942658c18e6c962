//! One item during a merge: its row in the account, what is remembered of it, and what the seed says.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::instances::Shelf;
use super::lists::{List, Role};
use super::pairing::Identity;
use crate::tray::json::{self, Value};

/// What the memory holds of one item.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Remembered {
    pub identity: Identity,
    /// [`Entry::taken`] as JSON text, which takes a tenth of the room.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub taken: Option<Arc<str>>,
    /// The row that the API had made before a seed listed it. It returns when the seed drops the item.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub original: Option<Box<Value>>,
    /// The row while it is out of sight, with its place in the list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hidden: Option<Box<(usize, Value)>>,
    /// The time that loading gave it, for a seed that gives none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub own_time: Option<String>,
    /// The memory of its lists, by their keys.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub parts: BTreeMap<String, Vec<Remembered>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shelf: Option<Box<Shelf>>,
}

pub struct Entry {
    pub list: &'static List,
    pub memory: Remembered,
    /// Null if the API has removed it.
    pub row: Value,
    /// Each field as it was last taken from a seed, or null if none has listed the item. Where the row
    /// differs, the API has changed it.
    pub taken: Value,
    /// Null if the seed does not list it, unless it has an original to return to.
    pub wanted: Value,
    /// Its place in the seed's list.
    pub listed_at: Option<usize>,
    /// Its place among all rows, shown or not.
    pub place: usize,
    pub is_new: bool,
    pub was_shown: bool,
    pub is_shown: bool,
}

impl Entry {
    pub fn new(list: &'static List, memory: Remembered, row: Value, place: usize) -> Self {
        Self {
            list,
            taken: memory
                .taken
                .as_deref()
                .and_then(json::parse)
                .unwrap_or_default(),
            memory,
            was_shown: !row.is_null(),
            is_shown: !row.is_null(),
            row,
            wanted: Value::Null,
            listed_at: None,
            place,
            is_new: false,
        }
    }

    pub fn into_memory(mut self) -> Remembered {
        self.memory.taken = self.is_seeded().then(|| self.taken.to_string().into());
        self.memory
    }

    pub fn id(&self) -> &str {
        &self.memory.identity.id
    }

    pub fn name(&self) -> &str {
        text(&self.row, self.list.name)
    }

    pub fn is_seeded(&self) -> bool {
        !self.taken.is_null()
    }

    /// Whether the API has changed any of its fields.
    pub fn is_changed(&self) -> bool {
        let mut fields = self.list.fields.iter();
        fields.any(|field| differ(field, &self.row, &self.taken))
    }

    /// A code has no name, so the log never shows one.
    pub fn label(&self) -> String {
        match self.name() {
            "" => format!("the {}", self.list.kind),
            name => format!("the {} {name:?}", self.list.kind),
        }
    }

    pub fn label_in(&self, owner: Option<&Self>) -> String {
        match owner.filter(|owner| !owner.name().is_empty()) {
            Some(owner) => format!("{} of {}", self.label(), owner.label()),
            None => self.label(),
        }
    }

    /// Gives the row the id that the entry has now.
    pub fn write_id(&mut self) {
        let id = self.id().into();
        set(&mut self.row, self.list.id, id);
    }

    /// What the memory keeps of an item. The lists of a user or an instance have entries of their own.
    pub fn bare(&self, item: &Value) -> Value {
        if self.list.role == Role::Catalogue {
            return item.clone();
        }
        let keys = self.list.fields.iter().flat_map(|field| field.split(' '));
        keys.map(|key| (key, item[key].clone())).collect()
    }

    /// The account's own copies of the item, which refer to others by the ids that those have had so far.
    pub fn copies(&mut self) -> impl Iterator<Item = &mut Value> {
        let original = self.memory.original.as_deref_mut();
        let copies = [&mut self.row, &mut self.taken];
        copies.into_iter().chain(original)
    }
}

/// Those that the API has not removed.
pub fn present(entries: &mut [Entry]) -> impl Iterator<Item = &mut Entry> {
    entries.iter_mut().filter(|entry| !entry.row.is_null())
}

pub fn shown(entries: &[Entry]) -> impl Iterator<Item = &Entry> {
    entries.iter().filter(|entry| entry.is_shown)
}

/// Whether a field reads differently in two copies. In a free-form value, the order of keys counts.
pub fn differ(field: &str, one: &Value, other: &Value) -> bool {
    field.split(' ').any(|key| match (&one[key], &other[key]) {
        (one @ (Value::Array(_) | Value::Object(_)), other) => {
            *one.to_string() != *other.to_string()
        }
        (one, other) => one != other,
    })
}

pub fn text<'a>(item: &'a Value, key: &str) -> &'a str {
    item[key].as_str().unwrap_or_default()
}

pub fn items<'a>(item: &'a Value, key: &str) -> &'a [Value] {
    item[key].as_array().map_or(&[], Vec::as_slice)
}

pub fn items_mut<'a>(item: &'a mut Value, key: &str) -> impl Iterator<Item = &'a mut Value> {
    let list = item.get_mut(key).and_then(Value::as_array_mut);
    list.into_iter().flatten()
}

pub fn take_items(item: &mut Value, key: &str) -> Vec<Value> {
    let list = item.get_mut(key).and_then(Value::as_array_mut);
    list.map(std::mem::take).unwrap_or_default()
}

/// Indexing would panic on a memory in which somebody has made the item something else.
pub fn set(item: &mut Value, key: &str, value: Value) {
    if let Value::Object(fields) = item {
        fields.insert(key, value);
    }
}

/// After [`take_items`]. No key is added for an empty list, since a million users would each get several.
pub fn put_items(item: &mut Value, key: &str, items: Vec<Value>) {
    if !items.is_empty() {
        set(item, key, Value::Array(items));
    }
}

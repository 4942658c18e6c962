//! One item during a merge: its row in the account, what is remembered of it, and what the seed says.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::instances::Shelf;
use super::items::Item;
use super::pairing::Identity;
use crate::seed::mistake::Mistake;
use crate::tray::clock::Time;
use crate::tray::json;

/// What the memory holds of one item. Its copies of the item are JSON text, which takes little room.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub struct Remembered {
    pub identity: Identity,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub taken: Option<Arc<str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub original: Option<Arc<str>>,
    /// The row while it is out of sight, with its place in the list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hidden: Option<(usize, Arc<str>)>,
    /// The time that loading gave it, for a seed that gives none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub own_time: Option<Time>,
    /// The memory of its lists, by the kind of their items.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub parts: BTreeMap<String, Vec<Remembered>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shelf: Option<Box<Shelf>>,
}

pub struct Entry<T> {
    pub memory: Remembered,
    /// `None` if the API has removed it.
    pub row: Option<T>,
    /// Each field as it was last taken from a seed, if one has listed the item. Where the row differs,
    /// the API has changed it.
    pub taken: Option<T>,
    /// The row that the API had made before a seed listed it. It returns when the seed drops the item.
    pub original: Option<Box<T>>,
    /// `None` if the seed does not list it, unless it has an original to return to.
    pub wanted: Option<T>,
    /// Its place in the seed's list.
    pub listed_at: Option<usize>,
    /// Its place among all rows, shown or not.
    pub place: usize,
    pub is_new: bool,
    pub was_shown: bool,
    pub is_shown: bool,
}

impl<T: Item> Entry<T> {
    pub fn new(memory: Remembered, row: Option<T>, place: usize) -> Result<Self, Mistake> {
        Ok(Self {
            taken: memory.taken.as_deref().map(read).transpose()?,
            original: memory.original.as_deref().map(read).transpose()?,
            memory,
            was_shown: row.is_some(),
            is_shown: row.is_some(),
            row,
            wanted: None,
            listed_at: None,
            place,
            is_new: false,
        })
    }

    /// For a row that nothing is remembered of.
    pub fn of(row: T, place: usize) -> Result<Self, Mistake> {
        let mut memory = Remembered::default();
        memory.identity.id = row.id().into();
        Self::new(memory, Some(row), place)
    }

    /// A row that the entry still has is out of sight.
    pub fn into_memory(mut self) -> Remembered {
        self.memory.taken = self.taken.map(written);
        self.memory.original = self.original.map(written);
        self.memory.hidden = self.row.map(|row| (self.place, written(row)));
        self.memory
    }

    pub fn id(&self) -> &str {
        &self.memory.identity.id
    }

    pub fn name(&self) -> &str {
        self.row.as_ref().map_or("", T::listed_name)
    }

    /// Whether the API has changed any of its fields.
    pub fn is_changed(&self) -> bool {
        let copies = self.row.as_ref().zip(self.taken.as_ref());
        copies
            .is_some_and(|(row, taken)| T::FIELDS.iter().any(|field| !(field.is_same)(row, taken)))
    }

    pub fn label(&self) -> String {
        match self.name() {
            "" => format!("the {}", T::KIND),
            name => format!("the {} {name:?}", T::KIND),
        }
    }

    /// The end of a label for one of its parts. The account's own need none.
    pub fn as_owner(&self) -> String {
        match self.name() {
            "" => String::new(),
            _ => format!(" of {}", self.label()),
        }
    }

    /// The account's own copies of the item, which refer to others by the ids that those have had so far.
    pub fn copies(&mut self) -> impl Iterator<Item = &mut T> {
        let copies = [
            self.row.as_mut(),
            self.taken.as_mut(),
            self.original.as_deref_mut(),
        ];
        copies.into_iter().flatten()
    }
}

pub fn shown<T>(entries: &[Entry<T>]) -> impl Iterator<Item = &Entry<T>> {
    entries.iter().filter(|entry| entry.is_shown)
}

fn written(item: impl Serialize) -> Arc<str> {
    serde_json::to_string(&item).unwrap_or_default().into()
}

pub fn read<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, Mistake> {
    json::parse(text).ok_or_else(|| Mistake::new("the state file's seedMemory is damaged"))
}

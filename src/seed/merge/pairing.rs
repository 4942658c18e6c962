//! Finds the row of an account that an item of a seed stands for.
//!
//! A row keeps every id and name that a seed has listed it by, and the oldest row and the oldest of
//! those win. So an earlier seed finds the same rows again, whatever seeds came between.

use std::collections::VecDeque;

use ahash::HashMap;
use serde::{Deserialize, Serialize};

use crate::tray::ids::Id;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub struct Identity {
    pub id: Id,
    /// Empty until there is a second id. Then it holds all of them, the oldest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ids: Vec<Id>,
    /// The names under which a seed listed it without an id, the oldest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
    /// An app may have stored its id before a seed listed it, so no seed changes that id.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub keeps_id: bool,
}

impl Identity {
    pub fn of(id: &str) -> Self {
        Self {
            id: id.into(),
            ..Self::default()
        }
    }

    pub fn all_ids(&self) -> &[Id] {
        match self.ids.as_slice() {
            [] => std::slice::from_ref(&self.id),
            all => all,
        }
    }

    /// The id that it has where the seed gives none.
    pub fn own_id(&self) -> &Id {
        &self.all_ids()[0]
    }

    pub fn note_listing(&mut self, id: &str, name: &str) {
        if id.is_empty() && !self.names.iter().any(|known| known == name) {
            self.names.push(name.into());
        }
        if !id.is_empty() && !self.all_ids().iter().any(|known| &**known == id) {
            self.ids = [self.all_ids(), &[id.into()]].concat();
        }
        if id.is_empty() || self.keeps_id {
            self.id = self.own_id().clone();
        } else {
            self.id = id.into();
        }
    }
}

/// Pairs rows with items in rounds, the surest sign first.
pub struct Pairing {
    /// For each row, the oldest first, the item that stands for it.
    pub item_of: Vec<Option<usize>>,
    pub is_paired: Vec<bool>,
}

impl Pairing {
    pub fn new(rows: usize, items: usize) -> Self {
        Self {
            item_of: vec![None; rows],
            is_paired: vec![false; items],
        }
    }

    /// Pairs what is left, where a row and an item have a key in common.
    pub fn by<'a>(
        &mut self,
        keys_of_item: impl Fn(usize) -> Vec<&'a str>,
        keys_of_row: impl Fn(usize) -> Vec<&'a str>,
    ) {
        let mut waiting = HashMap::<_, VecDeque<_>>::default();
        for item in (0..self.is_paired.len()).filter(|item| !self.is_paired[*item]) {
            for key in keys_of_item(item) {
                waiting.entry(key).or_default().push_back(item);
            }
        }
        if waiting.is_empty() {
            return;
        }
        for (row, found) in self.item_of.iter_mut().enumerate() {
            if found.is_some() {
                continue;
            }
            *found = keys_of_row(row).into_iter().find_map(|key| {
                let items = waiting.get_mut(key)?;
                std::iter::from_fn(|| items.pop_front()).find(|item| !self.is_paired[*item])
            });
            if let Some(item) = *found {
                self.is_paired[item] = true;
            }
        }
    }
}

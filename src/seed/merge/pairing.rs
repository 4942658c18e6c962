//! Finds the row of an account that an item of a seed stands for.
//!
//! A row keeps every id and name that a seed has listed it by, and the oldest row and the oldest of
//! those win. So an earlier seed finds the same rows again, whatever seeds came between.

use std::collections::{BTreeSet, VecDeque};

use ahash::HashMap;
use serde::{Deserialize, Serialize};

use super::entry::Entry;
use super::items::{Item, Role};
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
    pub fn all_ids(&self) -> &[Id] {
        match self.ids.as_slice() {
            [] => std::slice::from_ref(&self.id),
            all => all,
        }
    }

    /// That is the id that it has where the seed gives none.
    pub fn return_to_own_id(&mut self) {
        self.id = self.all_ids()[0].clone();
    }

    /// Forgets those of its other ids that are taken.
    pub fn forget(&mut self, is_taken: impl Fn(&Id) -> bool) {
        self.ids.retain(|id| *id == self.id || !is_taken(id));
    }

    pub fn note_listing(&mut self, id: &str, name: &str) {
        if id.is_empty() && !self.names.iter().any(|known| known == name) {
            self.names.push(name.into());
        }
        if !id.is_empty() && !self.all_ids().iter().any(|known| &**known == id) {
            self.ids = [self.all_ids(), &[id.into()]].concat();
        }
        if id.is_empty() || self.keeps_id {
            self.return_to_own_id();
        } else {
            self.id = id.into();
        }
    }
}

/// For each entry, the place of the item that stands for it. Also returns each item's [`numbered_names`].
pub fn pair<T: Item>(
    entries: &[Entry<T>],
    items: &[T],
    is_first: bool,
) -> (Vec<Option<usize>>, Vec<String>) {
    let id = |item: usize| items[item].id();
    let name = |item: usize| vec![items[item].listed_name()];
    let lacks_id = |item: usize| id(item).is_empty();
    let numbered = numbered_names(items);
    let mut pairing = Pairing {
        entries,
        item_of: vec![None; entries.len()],
        waiting: (0..items.len()).collect(),
    };
    // The surest sign comes first.
    pairing.by(|item| vec![id(item)], known_ids);
    pairing.by(|item| vec![&numbered[item]], known_names);
    pairing.by(|item| only_if(lacks_id(item), name(item)), names);
    // An item with an id of its own is not the API's row of that name, unless no two can share a name.
    let is_any_row_fit = T::ROLE == Role::User || (is_first && T::ROLE == Role::Catalogue);
    pairing.by(name, |entry| {
        only_if(entry.taken.is_some() || is_any_row_fit, names(entry))
    });
    // A seed may well give one user's token to another, so marks tell users apart only at first.
    if is_first || T::ROLE == Role::Owned {
        let is_fit = |entry: &Entry<T>| entry.was_shown && (is_first || entry.taken.is_some());
        pairing.by(
            |item| only_if(lacks_id(item), items[item].marks()),
            |entry| only_if(is_fit(entry), entry.row.iter().flat_map(T::marks).collect()),
        );
    }
    (pairing.item_of, numbered)
}

fn only_if(is_wanted: bool, keys: Vec<&str>) -> Vec<&str> {
    if is_wanted { keys } else { Vec::new() }
}

fn known_ids<T>(entry: &Entry<T>) -> Vec<&str> {
    let ids = entry.memory.identity.all_ids();
    ids.iter().map(|id| &**id).collect()
}

fn known_names<T>(entry: &Entry<T>) -> Vec<&str> {
    let names = &entry.memory.identity.names;
    names.iter().map(String::as_str).collect()
}

fn names<T: Item>(entry: &Entry<T>) -> Vec<&str> {
    let copies = entry.row.iter().chain(&entry.taken);
    copies.map(T::listed_name).collect()
}

/// For each item without an id: its name, with a number if an earlier one has that name too.
fn numbered_names(items: &[impl Item]) -> Vec<String> {
    let mut counts = HashMap::<&str, usize>::default();
    let mut numbered = vec![String::new(); items.len()];
    for (item, numbered) in items.iter().zip(&mut numbered) {
        if item.id().is_empty() {
            let name = item.listed_name();
            let count = counts.entry(name).or_default();
            *count += 1;
            *numbered = format!("{name}\n{count}");
        }
    }
    numbered
}

struct Pairing<'a, T> {
    entries: &'a [Entry<T>],
    item_of: Vec<Option<usize>>,
    /// The items that have no entry yet.
    waiting: BTreeSet<usize>,
}

impl<'a, T> Pairing<'a, T> {
    /// Pairs what is left, where an entry and an item have a key in common that is not empty.
    fn by(
        &mut self,
        keys_of_item: impl Fn(usize) -> Vec<&'a str>,
        keys_of_entry: impl Fn(&'a Entry<T>) -> Vec<&'a str>,
    ) {
        let mut by_key = HashMap::<_, VecDeque<_>>::default();
        for &item in &self.waiting {
            for key in keys_of_item(item).into_iter().filter(|key| !key.is_empty()) {
                by_key.entry(key).or_default().push_back(item);
            }
        }
        for (entry, found) in self.entries.iter().zip(&mut self.item_of) {
            if found.is_none() && !by_key.is_empty() {
                *found = keys_of_entry(entry).into_iter().find_map(|key| {
                    let items = by_key.get_mut(key)?;
                    std::iter::from_fn(|| items.pop_front()).find(|item| self.waiting.remove(item))
                });
            }
        }
    }
}

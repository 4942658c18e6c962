//! Items refer to each other by id. This knows the ids that a merge has changed, and those that are in use.

use ahash::{HashMap, HashSet};

use super::entry::Entry;
use super::items::Item;
use crate::seed::format::SeedAuthentication;
use crate::tray::ids::Id;

/// An item's kind, its owner's id, and its own.
type Reference = (&'static str, Id, Id);

#[derive(Default)]
pub struct References {
    /// The user who is being merged. An instance refers only to their authentications.
    pub user: Id,
    new_ids: HashMap<Reference, Id>,
    used: HashSet<Reference>,
}

impl References {
    pub fn note_new_id<T: Item>(&mut self, entry: &Entry<T>, owner: &str, old: Id) {
        self.new_ids
            .insert((T::KIND, owner.into(), old), entry.id().into());
    }

    pub fn update(&self, kind: &'static str, owner: &str, id: &mut Id) {
        if let Some(new) = self.new_ids.get(&self.reference(kind, owner, id)) {
            *id = new.clone();
        }
    }

    /// Gives an item the new ids of all that it refers to.
    pub fn repoint(&self, item: &mut impl Item) {
        item.references(&mut |kind, owner, id| self.update(kind, owner, id));
    }

    /// Notes all that an entry refers to, if it is shown.
    pub fn note_use(&mut self, entry: &mut Entry<impl Item>) {
        if let Some(row) = entry.row.as_mut().filter(|_| entry.is_shown) {
            row.references(&mut |kind, owner, id| {
                self.used.insert(self.reference(kind, owner, id));
            });
        }
    }

    pub fn is_used<T: Item>(&self, entry: &Entry<T>, owner: &str) -> bool {
        self.used
            .contains(&self.reference(T::KIND, owner, &entry.memory.identity.id))
    }

    fn reference(&self, kind: &'static str, owner: &str, id: &Id) -> Reference {
        match kind {
            SeedAuthentication::KIND => (kind, self.user.clone(), id.clone()),
            _ => (kind, owner.into(), id.clone()),
        }
    }
}

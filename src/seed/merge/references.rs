//! Items refer to each other by id. This knows the ids that a merge has changed, and those that are in use.

use ahash::{HashMap, HashSet};

use super::entry::{Entry, items, items_mut, set, text};
use crate::tray::ids::Id;
use crate::tray::json::Value;

/// The keys that hold another item's id. A service comes before its environment.
const KEYS: [&str; 4] = ["serviceId", "serviceEnvironmentId", "solutionId", "authId"];
/// The fields whose items have such keys too.
const NESTED: [&str; 2] = ["authSlots", "connectorVersions"];

/// The key, the id of the item whose list is meant, and the id in that list.
type Reference = (&'static str, Id, Id);

#[derive(Default)]
pub struct References {
    /// The user who is being merged.
    pub user: Id,
    new_ids: HashMap<Reference, Id>,
    used: HashSet<Reference>,
}

impl References {
    pub fn note_new_id(&mut self, entry: &Entry, owner: &str, old: Id) {
        let reference = (entry.list.called, owner.into(), old);
        self.new_ids.insert(reference, entry.id().into());
    }

    pub fn new_id(&self, key: &'static str, owner: &str, old: &Id) -> Id {
        let new = self.new_ids.get(&(key, owner.into(), old.clone()));
        new.unwrap_or(old).clone()
    }

    /// Gives a row the new ids of all that it refers to.
    pub fn repoint(&self, row: &mut Value) {
        for key in KEYS {
            if let Some(new) = self.in_row(row, key).and_then(|old| self.new_ids.get(&old)) {
                set(row, key, (&**new).into());
            }
        }
        for key in NESTED {
            for part in items_mut(row, key) {
                self.repoint(part);
            }
        }
    }

    /// Notes all that a row refers to.
    pub fn note_use(&mut self, row: &Value) {
        for key in KEYS {
            self.used.extend(self.in_row(row, key));
        }
        for part in NESTED.into_iter().flat_map(|key| items(row, key)) {
            self.note_use(part);
        }
    }

    pub fn is_used(&self, entry: &Entry, owner: &str) -> bool {
        let reference = (entry.list.called, owner.into(), entry.id().into());
        self.used.contains(&reference)
    }

    fn in_row(&self, row: &Value, key: &'static str) -> Option<Reference> {
        let id = row[key].as_str()?;
        let owner = match key {
            "serviceEnvironmentId" => text(row, "serviceId"),
            "authId" => &self.user,
            _ => "",
        };
        Some((key, owner.into(), id.into()))
    }
}

//! What happens to every list: it is taken out of its owner as entries, each entry follows the seed, and
//! the entries go back into the owner's row and memory.

use ahash::{HashMap, HashSet};

use super::Merge;
use super::entry::{Entry, Remembered, differ, present, put_items, set, take_items, text};
use super::lists::{List, Role};
use super::pairing::{Identity, pair};
use crate::tray::ids::Id;
use crate::tray::json::Value;

/// The fields that loading fills with a time, where a seed leaves them out.
const TIMES: [&str; 2] = ["created", "expiresAt"];

impl Merge {
    /// [`Self::line_up`], and then [`Self::follow`] for each entry.
    pub fn open(&mut self, list: &'static List, owner: &mut Entry) -> Vec<Entry> {
        let mut entries = self.line_up(list, owner);
        for entry in present(&mut entries) {
            self.follow(entry, Some(owner));
        }
        entries
    }

    /// An entry for each row, each remembered item and each new item of the seed, the oldest first.
    pub fn line_up(&mut self, list: &'static List, owner: &mut Entry) -> Vec<Entry> {
        let mut entries = joined(list, owner);
        for copy in entries.iter_mut().flat_map(Entry::copies) {
            self.references.repoint(copy);
        }
        let mut items = take_items(&mut owner.wanted, list.key);
        let known = entries.len();
        let (item_of, names) = pair(list, &entries, &items, self.is_first);
        for (entry, place) in entries.iter_mut().zip(item_of) {
            let old_id = entry.memory.identity.id.clone();
            if let Some(place) = place {
                self.list_as(entry, items[place].take(), place, &names[place]);
            } else if let Some(original) = &entry.memory.original {
                entry.wanted = Value::clone(original);
                entry.memory.identity.return_to_own_id();
            }
            if entry.id() != &*old_id && !entry.row.is_null() {
                entry.write_id();
                self.references.note_new_id(entry, owner.id(), old_id);
                let label = || format!("changed the id of {}", entry.label());
                self.report.changed.add(label);
            }
            let stays = !entry.is_seeded() || (list.role == Role::Value && entry.is_changed());
            entry.is_shown = !entry.row.is_null() && (stays || !entry.wanted.is_null());
        }

        let all_ids = entries
            .iter()
            .flat_map(|entry| entry.memory.identity.all_ids());
        let known_ids: HashSet<Id> = all_ids.cloned().collect();
        for (place, item) in items.into_iter().enumerate() {
            if item.is_null() {
                continue;
            }
            let mut id = Id::from(text(&item, list.id));
            while id.is_empty() || (text(&item, list.id).is_empty() && known_ids.contains(&id)) {
                id = self.ids.uuid();
            }
            let mut entry = Entry::new(list, remembering(&id), item.clone(), entries.len());
            entry.write_id();
            entry.taken = entry.bare(&item);
            entry.is_new = true;
            entry.was_shown = false;
            self.list_as(&mut entry, item, place, &names[place]);
            entries.push(entry);
        }
        // Without a memory, what the seed lists and a user lacks is taken to have been removed or spent.
        if self.is_first && !owner.is_new && owner.list.role != Role::Catalogue {
            for entry in &mut entries[known..] {
                let (owner, label) = (owner.label(), entry.label());
                let phrase = || format!("{owner} without {label}, which the state file lacks");
                self.report.kept.add(phrase);
                entry.row = Value::Null;
                entry.is_shown = false;
            }
        }
        // An id belongs to one entry, so any other forgets it.
        let in_use: HashSet<Id> = entries.iter().map(|entry| entry.id().into()).collect();
        for entry in &mut entries {
            entry.memory.identity.forget(|id| in_use.contains(id));
        }
        entries
    }

    /// Makes an item of the seed stand for this entry.
    fn list_as(&mut self, entry: &mut Entry, item: Value, place: usize, name: &str) {
        let role = &entry.list.role;
        let id = text(&item, entry.list.id);
        if !entry.is_seeded() {
            // Where the two differ, the catalogue follows the seed, and a user's data counts as changed.
            let row = entry.bare(&entry.row);
            entry.memory.original = (!self.is_first).then(|| row.clone().into());
            entry.taken = match role {
                Role::Catalogue => row,
                _ => entry.bare(&item),
            };
            entry.memory.identity.keeps_id = *role == Role::User && !["", entry.id()].contains(&id);
        }
        entry.memory.identity.note_listing(id, name);
        if !["", entry.id()].contains(&id) {
            let phrase = || format!("the id of {}, which an app may have stored", entry.label());
            self.report.kept.add(phrase);
        }
        entry.wanted = item;
        entry.listed_at = Some(place);
    }

    /// A field takes the seed's new value, unless the API has changed it. Then `taken` stays behind
    /// too, so the field still counts as changed after a seed that happens to agree with the API.
    pub fn follow(&mut self, entry: &mut Entry, owner: Option<&Entry>) {
        let Entry {
            row, taken, wanted, ..
        } = entry;
        let own_time = &mut entry.memory.own_time;
        if wanted.is_null() {
            return;
        }
        let mut changed = Vec::new();
        let mut kept = Vec::new();
        for &field in entry.list.fields {
            if TIMES.contains(&field) && taken[field].is_null() {
                set(taken, field, row[field].clone());
                *own_time = row[field].as_str().map(String::from);
            }
            if TIMES.contains(&field) && wanted[field].is_null() {
                set(
                    wanted,
                    field,
                    own_time.as_deref().map_or(Value::Null, Value::from),
                );
            }
            if !differ(field, taken, wanted) {
                continue;
            }
            if !differ(field, row, taken) {
                for key in field.split(' ') {
                    set(row, key, wanted[key].clone());
                    set(taken, key, wanted[key].clone());
                }
                changed.extend(field.split(' ').next());
            } else if differ(field, row, wanted) {
                kept.extend(field.split(' ').next());
            }
        }
        let names = |fields: &[&str]| format!("{} of {}", fields.join(", "), entry.label_in(owner));
        if !changed.is_empty() {
            self.report
                .changed
                .add(|| format!("changed {}", names(&changed)));
        }
        if !kept.is_empty() {
            self.report
                .kept
                .add(|| format!("{}, which the API changed", names(&kept)));
        }
    }

    /// Shows a row that the seed has dropped, since something depends on it.
    pub fn keep(&mut self, entry: &mut Entry, reason: &str) {
        if !entry.is_shown && !entry.row.is_null() {
            entry.is_shown = true;
            self.report
                .kept
                .add(|| format!("{}, since {reason}", entry.label()));
        }
    }

    /// Puts the shown rows into the owner's row, and all else into its memory.
    pub fn close(&mut self, list: &List, mut entries: Vec<Entry>, owner: &mut Entry) {
        let mut in_order: Vec<_> = present(&mut entries).collect();
        in_order.sort_by_key(|entry| entry.place);
        let mut rows = Vec::new();
        for (place, entry) in in_order.into_iter().enumerate() {
            // The parts of an entry that comes or goes as a whole need no words of their own.
            if owner.was_shown && owner.is_shown {
                self.report.note_coming_or_going(entry, owner);
            }
            if entry.is_shown {
                rows.push(entry.row.take());
            } else {
                entry.memory.hidden = Some(Box::new((place, entry.row.take())));
            }
        }
        put_items(&mut owner.row, list.key, rows);
        let mut memory: Vec<_> = entries.into_iter().map(Entry::into_memory).collect();
        memory.retain(|item| {
            let has_more = item.hidden.is_some() || item.shelf.is_some() || !item.parts.is_empty();
            has_more || item.taken.is_some()
        });
        if !memory.is_empty() {
            memory.shrink_to_fit();
            owner.memory.parts.insert(list.key.into(), memory);
        }
    }
}

fn remembering(id: &str) -> Remembered {
    Remembered {
        identity: Identity::of(id),
        ..Remembered::default()
    }
}

/// The seeded items with their rows, and then the rows that the API made.
fn joined(list: &'static List, owner: &mut Entry) -> Vec<Entry> {
    let id_of = |row: &Value| Id::from(text(row, list.id));
    let mut shown = take_items(&mut owner.row, list.key);
    // The row of a new owner is only a copy of the seed's item.
    shown.retain(|_| !owner.is_new);
    let shown_ids: HashSet<Id> = shown.iter().map(id_of).collect();
    let mut memory = owner.memory.parts.remove(list.key).unwrap_or_default();
    memory.retain(
        |item| match (&item.hidden, shown_ids.contains(&item.identity.id)) {
            // The API may have made a row with the id of a hidden one.
            (Some(_), is_shown) => !is_shown,
            // Only replacing the whole state takes a row out of the catalogue. The seed gives it again.
            (None, is_shown) => is_shown || !(list.role == Role::Catalogue || item.taken.is_none()),
        },
    );
    memory.sort_by_key(|item| item.taken.is_none());

    let mut hidden: Vec<_> = memory
        .iter_mut()
        .filter_map(|item| item.hidden.take())
        .collect();
    hidden.sort_by_key(|hidden| hidden.0);
    let mut shown = shown.into_iter();
    let mut rows = Vec::new();
    for (place, row) in hidden.into_iter().map(|hidden| *hidden) {
        rows.extend(shown.by_ref().take(place.saturating_sub(rows.len())));
        rows.push(row);
    }
    rows.extend(shown);

    let places: HashMap<Id, usize> = rows.iter().map(id_of).zip(0..).collect();
    let mut entries = Vec::with_capacity(rows.len());
    for mut item in memory {
        item.identity.forget(|id| places.contains_key(id));
        let was_shown = shown_ids.contains(&item.identity.id);
        let place = places.get(&item.identity.id).copied();
        let row = place.map_or(Value::Null, |place| rows[place].take());
        let entry = Entry::new(list, item, row, place.unwrap_or_default());
        entries.push(Entry { was_shown, ..entry });
    }
    for (place, row) in rows.into_iter().enumerate() {
        if !row.is_null() {
            entries.push(Entry::new(
                list,
                remembering(text(&row, list.id)),
                row,
                place,
            ));
        }
    }
    entries
}

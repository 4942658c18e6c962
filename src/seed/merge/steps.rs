//! What happens to every list: it is taken out of its owner as entries, each entry follows the seed, and
//! the entries go back into the owner's row and memory.

use std::mem::take;

use ahash::{HashMap, HashSet};

use super::Merge;
use super::entry::{Entry, read};
use super::items::{Item, Owns, Role};
use super::pairing::{Identity, pair};
use crate::seed::mistake::Mistake;
use crate::tray::ids::Id;

pub type Entries<T> = Result<Vec<Entry<T>>, Mistake>;

impl Merge {
    /// [`Self::line_up`], and then [`Self::follow`] for each entry.
    pub fn open<T: Item>(&mut self, owner: &mut Entry<impl Owns<T>>) -> Entries<T> {
        let mut entries = self.line_up(owner)?;
        for entry in &mut entries {
            self.follow(entry, || owner.as_owner());
        }
        Ok(entries)
    }

    /// An entry for each row, each remembered item and each new item of the seed, the oldest first.
    pub fn line_up<T: Item, O: Owns<T>>(&mut self, owner: &mut Entry<O>) -> Entries<T> {
        let mut entries = joined(owner)?;
        for copy in entries.iter_mut().flat_map(Entry::copies) {
            self.references.repoint(copy);
        }
        let items = take_list(&mut owner.wanted);
        let (item_of, names) = pair(&entries, &items, self.is_first);
        let mut items: Vec<_> = items.into_iter().map(Some).collect();
        for (entry, place) in entries.iter_mut().zip(item_of) {
            let old_id = entry.memory.identity.id.clone();
            if let Some(place) = place
                && let Some(item) = items[place].take()
            {
                self.list_as(entry, item, place, &names[place]);
            } else if let Some(original) = &entry.original {
                entry.wanted = Some(T::clone(original));
                entry.memory.identity.return_to_own_id();
            }
            if entry.memory.identity.id != old_id
                && let Some(row) = &mut entry.row
            {
                row.set_id(&entry.memory.identity.id);
                self.references.note_new_id(entry, owner.id(), old_id);
                let phrase = || format!("changed the id of {}", entry.label());
                self.report.changed.add(phrase);
            }
            let stays = entry.taken.is_none() || (T::ROLE == Role::Value && entry.is_changed());
            entry.is_shown = entry.row.is_some() && (stays || entry.wanted.is_some());
        }

        let mut known_ids = HashSet::<Id>::default();
        if items.iter().flatten().any(|item| item.id().is_empty()) {
            let identities = entries.iter().map(|entry| &entry.memory.identity);
            known_ids.extend(identities.flat_map(Identity::all_ids).cloned());
        }
        for (place, item) in items.into_iter().enumerate() {
            let Some(item) = item else { continue };
            let mut row = item.bare();
            row.set_id(item.id());
            while row.id().is_empty() || (item.id().is_empty() && known_ids.contains(row.id())) {
                row.set_id(&self.ids.uuid::<Id>());
            }
            let mut entry = Entry::of(row, entries.len())?;
            entry.taken = Some(item.bare());
            entry.is_new = true;
            entry.was_shown = false;
            self.list_as(&mut entry, item, place, &names[place]);
            // Without a memory, what the seed lists and a user lacks is taken to have been removed or spent.
            if self.is_first && !owner.is_new && O::ROLE != Role::Catalogue {
                let (owner, label) = (owner.label(), entry.label());
                let phrase = || format!("{owner} without {label}, which the state file lacks");
                self.report.kept.add(phrase);
                entry.row = None;
                entry.is_shown = false;
            }
            entries.push(entry);
        }
        // An id belongs to one entry, so any other forgets it.
        let identities = entries.iter().map(|entry| &entry.memory.identity);
        let in_use: HashSet<Id> = identities.map(|identity| identity.id.clone()).collect();
        for entry in &mut entries {
            entry.memory.identity.forget(|id| in_use.contains(id));
        }
        Ok(entries)
    }

    /// Makes an item of the seed stand for this entry.
    fn list_as<T: Item>(&mut self, entry: &mut Entry<T>, item: T, place: usize, name: &str) {
        let id = item.id();
        if let (None, Some(row)) = (&entry.taken, &entry.row) {
            // Where the two differ, the catalogue follows the seed, and a user's data counts as changed.
            let is_catalogue = T::ROLE == Role::Catalogue;
            entry.taken = Some(T::bare(if is_catalogue { row } else { &item }));
            entry.original = (!self.is_first).then(|| row.bare().into());
            entry.memory.identity.keeps_id = T::ROLE == Role::User && !["", row.id()].contains(&id);
        }
        entry.memory.identity.note_listing(id, name);
        if !["", entry.id()].contains(&id) {
            let phrase = || format!("the id of {}, which an app may have stored", entry.label());
            self.report.kept.add(phrase);
        }
        entry.wanted = Some(item);
        entry.listed_at = Some(place);
    }

    /// A field takes the seed's new value, unless the API has changed it. Then `taken` stays behind
    /// too, so the field still counts as changed after a seed that happens to agree with the API.
    pub fn follow<T: Item>(
        &mut self,
        entry: &mut Entry<T>,
        owner: impl Fn() -> String,
    ) -> Option<()> {
        let row = entry.row.as_mut()?;
        let taken = entry.taken.as_mut()?;
        let wanted = entry.wanted.as_mut()?;
        if let Some(time @ None) = taken.time() {
            *time = *row.time()?;
            entry.memory.own_time = *time;
        }
        if let Some(time @ None) = wanted.time() {
            *time = entry.memory.own_time;
        }
        let mut changed = Vec::new();
        let mut kept = Vec::new();
        for field in T::FIELDS {
            if (field.is_same)(taken, wanted) {
                continue;
            }
            if (field.is_same)(row, taken) {
                (field.copy)(row, wanted);
                (field.copy)(taken, wanted);
                changed.push(field.name);
            } else if !(field.is_same)(row, wanted) {
                kept.push(field.name);
            }
        }
        let names =
            |fields: &[&str]| format!("{} of {}{}", fields.join(", "), entry.label(), owner());
        if !changed.is_empty() {
            let phrase = || format!("changed {}", names(&changed));
            self.report.changed.add(phrase);
        }
        if !kept.is_empty() {
            let phrase = || format!("{}, which the API changed", names(&kept));
            self.report.kept.add(phrase);
        }
        Some(())
    }

    /// Shows a row that the seed has dropped, since something depends on it.
    pub fn keep<T: Item>(&mut self, entry: &mut Entry<T>, reason: &str) {
        if !entry.is_shown && entry.row.is_some() {
            entry.is_shown = true;
            let phrase = || format!("{}, since {reason}", entry.label());
            self.report.kept.add(phrase);
        }
    }

    /// Keeps the entries that a shown row refers to.
    pub fn keep_used<T: Item>(&mut self, entries: &mut [Entry<T>], owner: &str, reason: &str) {
        for entry in entries {
            if self.references.is_used(entry, owner) {
                self.keep(entry, reason);
            }
        }
    }

    /// Puts the shown rows into the owner's row, and all else into its memory.
    pub fn close<T: Item>(&mut self, mut entries: Vec<Entry<T>>, owner: &mut Entry<impl Owns<T>>) {
        let present = entries.iter_mut().filter(|entry| entry.row.is_some());
        let mut in_order: Vec<_> = present.collect();
        in_order.sort_by_key(|entry| entry.place);
        let mut rows = Vec::with_capacity(in_order.len());
        for (place, entry) in in_order.into_iter().enumerate() {
            // The parts of an entry that comes or goes as a whole need no words of their own.
            if owner.was_shown && owner.is_shown {
                self.report.note_coming_or_going(entry, || owner.as_owner());
            }
            entry.place = place;
            rows.extend(entry.row.take_if(|_| entry.is_shown));
        }
        if let Some(row) = &mut owner.row {
            *row.list() = rows;
        }
        entries.retain(|entry| {
            let has_parts = entry.memory.shelf.is_some() || !entry.memory.parts.is_empty();
            has_parts || entry.row.is_some() || entry.taken.is_some()
        });
        if !entries.is_empty() {
            let mut memory: Vec<_> = entries.into_iter().map(Entry::into_memory).collect();
            memory.shrink_to_fit();
            owner.memory.parts.insert(T::KIND.into(), memory);
        }
    }
}

fn take_list<T>(owner: &mut Option<impl Owns<T>>) -> Vec<T> {
    owner.as_mut().map(Owns::list).map(take).unwrap_or_default()
}

/// The seeded items with their rows, and then the rows that the API made.
fn joined<T: Item>(owner: &mut Entry<impl Owns<T>>) -> Entries<T> {
    let mut shown = take_list(&mut owner.row);
    // The row of a new owner is only a copy of the seed's item.
    shown.retain(|_| !owner.is_new);
    let shown_ids: HashSet<&str> = shown.iter().map(T::id).collect();
    let mut memory = owner.memory.parts.remove(T::KIND).unwrap_or_default();
    memory.retain(
        |item| match (&item.hidden, shown_ids.contains(&*item.identity.id)) {
            // The API may have made a row with the id of a hidden one.
            (Some(_), is_shown) => !is_shown,
            // Only replacing the whole state takes a row out of the catalogue. The seed gives it again.
            (None, is_shown) => is_shown || !(T::ROLE == Role::Catalogue || item.taken.is_none()),
        },
    );
    memory.sort_by_key(|item| item.taken.is_none());

    let mut hidden: Vec<_> = memory.iter().flat_map(|item| &item.hidden).collect();
    hidden.sort_by_key(|(place, _)| place);
    let mut shown = shown.into_iter();
    let mut rows = Vec::new();
    for (place, text) in hidden {
        rows.extend(shown.by_ref().take(place.saturating_sub(rows.len())));
        rows.push(read(text)?);
    }
    rows.extend(shown);

    let places: HashMap<Id, usize> = rows.iter().map(|row| row.id().into()).zip(0..).collect();
    let mut rows: Vec<_> = rows.into_iter().map(Some).collect();
    let mut entries = Vec::with_capacity(rows.len());
    for mut item in memory {
        item.identity.forget(|id| places.contains_key(id));
        let place = places.get(&item.identity.id).copied();
        let row = place.and_then(|place| rows[place].take());
        let mut entry = Entry::new(item, row, place.unwrap_or_default())?;
        entry.was_shown &= entry.memory.hidden.is_none();
        entries.push(entry);
    }
    for (place, row) in rows.into_iter().enumerate() {
        if let Some(row) = row {
            entries.push(Entry::of(row, place)?);
        }
    }
    Ok(entries)
}

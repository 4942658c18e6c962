//! What every list of a merge needs: [`line_up`] joins the account's rows with the memory and the seed,
//! [`Fields`] follows an item's edits, and [`settle`] splits the result into rows and memory again.

use std::mem::take;

use ahash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use super::Merge;
use super::pairing::{Identity, Pairing};
use crate::tray::ids::Id;

/// One kind of thing that a seed lists.
pub trait Item: Clone {
    /// For the log, such as `solution`.
    const KIND: &str;
    const ROLE: Role = Role::Owned;

    fn id(&self) -> &str;
    fn set_id(&mut self, id: &Id);
    /// What it is found by without an id.
    fn listed_name(&self) -> &str;

    /// What else may tell that a row is this item, after its name has changed.
    fn marks(&self) -> Vec<&str> {
        Vec::new()
    }

    /// A copy without the lists that are merged item by item.
    fn bare(&self) -> Self {
        self.clone()
    }

    fn label(&self) -> String {
        format!("the {} {:?}", Self::KIND, self.listed_name())
    }
}

#[derive(PartialEq)]
pub enum Role {
    /// The seed is where it comes from, so an item that pairs with a row of the API's replaces it.
    Catalogue,
    /// No two have the same name, and an app stores their ids.
    User,
    /// It belongs to a user or the master.
    Owned,
}

/// What the memory holds of one seeded item. `P` is the memory of its parts.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Remembered<T, P: Default + Serialize = ()> {
    identity: Identity,
    /// Each field as it was last taken from the seed. Where the row differs, the API has changed it.
    taken: T,
    /// The row that the API had made before a seed listed it. It returns when the seed drops the item.
    #[serde(skip_serializing_if = "Option::is_none")]
    original: Option<Box<T>>,
    /// The row while it is out of sight, with its place in the list.
    #[serde(skip_serializing_if = "Option::is_none")]
    hidden: Option<Box<(usize, T)>>,
    #[serde(default, skip_serializing_if = "is_empty")]
    pub parts: P,
}

/// Whether a piece of the memory says nothing, so that the state file can leave it out.
pub fn is_empty<T: Serialize + Default>(part: &T) -> bool {
    is_same(part, &T::default())
}

/// Whether two things read the same in a state file.
pub fn is_same<T: Serialize>(one: &T, other: &T) -> bool {
    serde_json::to_vec(one).ok() == serde_json::to_vec(other).ok()
}

impl<T, P: Default + Serialize> Remembered<T, P> {
    pub fn hidden(&self) -> Option<&T> {
        self.hidden.as_deref().map(|(_, row)| row)
    }
}

/// Every copy of an item that a list and its memory hold.
pub fn all_copies<'a, T, P: Default + Serialize>(
    rows: &'a mut [T],
    memory: &'a mut [Remembered<T, P>],
) -> impl Iterator<Item = &'a mut T> {
    let remembered = memory.iter_mut().flat_map(|item| {
        let hidden = item.hidden.as_deref_mut().map(|(_, row)| row);
        [Some(&mut item.taken), item.original.as_deref_mut(), hidden]
    });
    rows.iter_mut().chain(remembered.flatten())
}

/// A row, what is remembered of it, and what the seed now says, during a merge.
pub struct Entry<T, P = ()> {
    pub identity: Identity,
    /// `None` if the API has removed it.
    pub row: Option<T>,
    /// `None` if no seed has listed it.
    pub taken: Option<T>,
    /// `None` if the seed does not list it, unless it has an original to return to.
    pub wanted: Option<T>,
    original: Option<Box<T>>,
    pub parts: P,
    /// Its place in the seed's list.
    pub listed_at: Option<usize>,
    /// The id that it had before this merge. It is empty for a new entry.
    pub old_id: Id,
    pub was_shown: bool,
    pub is_shown: bool,
    /// Its place among all rows, shown or not.
    place: usize,
}

impl<T: Item, P: Default> Entry<T, P> {
    fn new(identity: Identity, place: usize, row: Option<T>) -> Self {
        Self {
            old_id: identity.id.clone(),
            identity,
            was_shown: row.is_some(),
            is_shown: row.is_some(),
            row,
            taken: None,
            wanted: None,
            original: None,
            parts: P::default(),
            listed_at: None,
            place,
        }
    }

    pub fn is_new(&self) -> bool {
        self.old_id.is_empty()
    }

    /// Shows a row that the seed has dropped, since something depends on it.
    pub fn keep(&mut self, reason: &str, merge: &mut Merge) {
        if let Some(row) = self.row.as_ref().filter(|_| !self.is_shown) {
            self.is_shown = true;
            merge
                .report
                .kept
                .add(|| format!("{}, since {reason}", row.label()));
        }
    }

    /// Calls `follow` with the row, what was taken and what is wanted, if there are all three.
    pub fn follow(
        &mut self,
        merge: &mut Merge,
        follow: impl FnOnce(&mut Fields, &mut T, &mut T, &T),
    ) {
        let is_new = self.is_new();
        let (Some(row), Some(taken), Some(wanted)) = (&mut self.row, &mut self.taken, &self.wanted)
        else {
            return;
        };
        let mut fields = Fields::default();
        follow(&mut fields, row, taken, wanted);
        if !fields.changed.is_empty() && !is_new {
            let phrase = || format!("changed {} of {}", fields.changed.join(", "), row.label());
            merge.report.changed.add(phrase);
        }
        if !fields.kept.is_empty() {
            let phrase = || {
                format!(
                    "{} of {}, which the API changed",
                    fields.kept.join(", "),
                    row.label()
                )
            };
            merge.report.kept.add(phrase);
        }
    }

    fn names(&self) -> Vec<&str> {
        self.row
            .iter()
            .chain(&self.taken)
            .map(Item::listed_name)
            .collect()
    }

    /// Makes an item of the seed stand for this entry.
    fn list_as(&mut self, mut item: T, place: usize, key: &str, merge: &mut Merge) {
        if let (None, Some(row)) = (&self.taken, &self.row) {
            // Where the two differ, the catalogue follows the seed, and a user's data counts as changed.
            self.taken = Some(if T::ROLE == Role::Catalogue {
                row.bare()
            } else {
                item.bare()
            });
            self.original = (!merge.is_first).then(|| Box::new(row.bare()));
            self.identity.keeps_id =
                T::ROLE == Role::User && !item.id().is_empty() && item.id() != row.id();
        }
        self.identity.note_listing(item.id(), key);
        if !item.id().is_empty() && item.id() != &*self.identity.id {
            let phrase = || format!("the id of {}, which an app may have stored", item.label());
            merge.report.kept.add(phrase);
        }
        item.set_id(&self.identity.id);
        self.wanted = Some(item);
        self.listed_at = Some(place);
    }
}

/// The names of the fields that a merge changed in one row, and of those that it could not.
#[derive(Default)]
pub struct Fields {
    pub changed: Vec<String>,
    pub kept: Vec<String>,
}

impl Fields {
    /// A field takes the seed's new value, unless the API has changed it. Then `taken` stays behind
    /// too, so the field still counts as changed after a seed that happens to agree with the API.
    pub fn follow<V: Clone + Serialize>(
        &mut self,
        name: &str,
        row: &mut V,
        taken: &mut V,
        wanted: &V,
    ) {
        if is_same(taken, wanted) {
            return;
        }
        if is_same(row, taken) {
            row.clone_from(wanted);
            taken.clone_from(wanted);
            self.changed.push(name.into());
        } else if !is_same(row, wanted) {
            self.kept.push(name.into());
        }
    }
}

/// Follows the named fields of a row.
macro_rules! follow_fields {
    ($fields:ident, $row:ident, $taken:ident, $wanted:ident: $($field:ident $name:literal),*) => {
        $($fields.follow($name, &mut $row.$field, &mut $taken.$field, &$wanted.$field);)*
    };
}

pub(super) use follow_fields;

/// Puts items back where they stood. Their places count the hidden items too.
pub fn reinserted<T>(shown: Vec<T>, mut hidden: Vec<(usize, T)>) -> Vec<T> {
    hidden.sort_by_key(|(place, _)| *place);
    let mut all = Vec::with_capacity(shown.len() + hidden.len());
    let mut shown = shown.into_iter();
    for (place, item) in hidden {
        all.extend(shown.by_ref().take(place.saturating_sub(all.len())));
        all.push(item);
    }
    all.extend(shown);
    all
}

/// An entry for each row, each remembered item and each new item, the oldest first.
pub fn line_up<T: Item, P: Default + Serialize>(
    rows: Vec<T>,
    memory: Vec<Remembered<T, P>>,
    items: Vec<T>,
    merge: &mut Merge,
) -> Vec<Entry<T, P>> {
    let mut entries = joined(rows, memory);
    let keys = name_keys(&items);
    let pairing = pair(&entries, &items, &keys, merge.is_first);
    let mut items: Vec<_> = items.into_iter().map(Some).collect();
    for (entry, place) in entries.iter_mut().zip(pairing.item_of) {
        if let Some(place) = place
            && let Some(item) = items[place].take()
        {
            entry.list_as(item, place, &keys[place], merge);
        } else if let Some(original) = &entry.original {
            entry.identity.id = entry.identity.own_id().clone();
            entry.wanted = Some(T::clone(original));
        }
        entry.is_shown = entry.row.is_some() && (entry.wanted.is_some() || entry.taken.is_none());
    }

    let mut taken_ids: HashSet<Id> = HashSet::default();
    if items.iter().flatten().any(|item| item.id().is_empty()) {
        taken_ids.extend(
            entries
                .iter()
                .flat_map(|entry| entry.identity.all_ids())
                .cloned(),
        );
    }
    for (place, item) in items.into_iter().enumerate() {
        let Some(item) = item else { continue };
        let mut identity = Identity::of(item.id());
        while identity.id.is_empty() || (item.id().is_empty() && taken_ids.contains(&identity.id)) {
            identity.id = merge.ids.uuid();
        }
        let mut entry = Entry::new(identity, entries.len(), Some(item.bare()));
        entry.old_id = Id::default();
        entry.was_shown = false;
        entry.taken = Some(item.bare());
        entry.list_as(item, place, &keys[place], merge);
        entries.push(entry);
    }
    apply_ids(&mut entries);
    entries
}

/// The remembered items with their rows, and then the rows that the API made.
fn joined<T: Item, P: Default + Serialize>(
    rows: Vec<T>,
    mut memory: Vec<Remembered<T, P>>,
) -> Vec<Entry<T, P>> {
    let shown: HashSet<Id> = rows.iter().map(|row| row.id().into()).collect();
    // The API may have made a row with the id of a hidden one. Only replacing the whole state can take
    // a row out of the catalogue, and then the seed gives it again.
    memory.retain(
        |item| match (&item.hidden, shown.contains(&item.identity.id)) {
            (Some(_), is_shown) => !is_shown,
            (None, is_shown) => is_shown || T::ROLE != Role::Catalogue,
        },
    );
    let hidden = memory.iter_mut().filter_map(|item| item.hidden.take());
    let rows = reinserted(rows, hidden.map(|hidden| *hidden).collect());
    let places: HashMap<Id, usize> = rows.iter().map(|row| row.id().into()).zip(0..).collect();
    let mut rows: Vec<_> = rows.into_iter().map(Some).collect();

    let mut entries = Vec::with_capacity(rows.len());
    for mut item in memory {
        let id = item.identity.id.clone();
        item.identity
            .ids
            .retain(|other| *other == id || !places.contains_key(other));
        let place = places.get(&id).copied();
        let row = place.and_then(|place| rows[place].take());
        entries.push(Entry {
            taken: Some(item.taken),
            original: item.original,
            parts: item.parts,
            was_shown: shown.contains(&id),
            ..Entry::new(item.identity, place.unwrap_or_default(), row)
        });
    }
    for (place, row) in rows.into_iter().enumerate() {
        if let Some(row) = row {
            entries.push(Entry::new(Identity::of(row.id()), place, Some(row)));
        }
    }
    entries
}

/// For each item without an id: its name, with a number if an earlier one has that name too.
fn name_keys<T: Item>(items: &[T]) -> Vec<String> {
    let mut counts = HashMap::<&str, usize>::default();
    let mut keys = vec![String::new(); items.len()];
    for (item, key) in items
        .iter()
        .zip(&mut keys)
        .filter(|(item, _)| item.id().is_empty())
    {
        let name = item.listed_name();
        let count = counts.entry(name).or_default();
        *count += 1;
        *key = if *count == 1 {
            name.into()
        } else {
            format!("{name}\n{count}")
        };
    }
    keys
}

fn pair<T: Item, P: Default>(
    entries: &[Entry<T, P>],
    items: &[T],
    keys: &[String],
    is_first: bool,
) -> Pairing {
    fn only_if(is_wanted: bool, keys: Vec<&str>) -> Vec<&str> {
        if is_wanted { keys } else { Vec::new() }
    }
    let has_id = |item: usize| !items[item].id().is_empty();
    let name = |item: usize| vec![items[item].listed_name()];
    let is_seeded = |row: usize| entries[row].taken.is_some();

    let mut pairing = Pairing::new(entries.len(), items.len());
    pairing.by(
        |item| only_if(has_id(item), vec![items[item].id()]),
        |row| {
            entries[row]
                .identity
                .all_ids()
                .iter()
                .map(|id| &**id)
                .collect()
        },
    );
    pairing.by(
        |item| only_if(!has_id(item), vec![&keys[item]]),
        |row| {
            entries[row]
                .identity
                .names
                .iter()
                .map(String::as_str)
                .collect()
        },
    );
    pairing.by(
        |item| only_if(!has_id(item), name(item)),
        |row| entries[row].names(),
    );
    // An item with an id of its own is not the API's row of that name, unless no two can share a name.
    let is_any_row_fit = T::ROLE == Role::User || (is_first && T::ROLE == Role::Catalogue);
    pairing.by(name, |row| {
        only_if(is_seeded(row) || is_any_row_fit, entries[row].names())
    });
    // A seed may well give one user's token to another, so marks tell users apart only at first.
    if is_first || T::ROLE == Role::Owned {
        pairing.by(
            |item| only_if(!has_id(item), items[item].marks()),
            |row| {
                let marks = entries[row].row.iter().flat_map(Item::marks).collect();
                only_if(
                    entries[row].was_shown && (is_first || is_seeded(row)),
                    marks,
                )
            },
        );
    }
    pairing
}

/// Gives each copy its entry's id. An id belongs to one entry, so any other forgets it.
fn apply_ids<T: Item, P>(entries: &mut [Entry<T, P>]) {
    let in_use: HashSet<Id> = entries
        .iter()
        .map(|entry| entry.identity.id.clone())
        .collect();
    for entry in entries {
        let Identity { id, ids, .. } = &mut entry.identity;
        ids.retain(|other| other == id || !in_use.contains(other));
        for copy in [&mut entry.row, &mut entry.taken, &mut entry.wanted]
            .into_iter()
            .flatten()
        {
            copy.set_id(id);
        }
    }
}

/// The ids that this merge changes.
#[derive(Default)]
pub struct Renamed(HashMap<Id, Id>);

impl Renamed {
    pub fn among<T, P>(entries: &[Entry<T, P>]) -> Self {
        let ids = entries
            .iter()
            .map(|entry| (&entry.old_id, &entry.identity.id));
        let changed = ids.filter(|(old, new)| !old.is_empty() && old != new);
        Self(
            changed
                .map(|(old, new)| (old.clone(), new.clone()))
                .collect(),
        )
    }

    pub fn apply(&self, id: &mut Id) {
        if let Some(new) = self.0.get(id) {
            *id = new.clone();
        }
    }
}

/// For a list whose order is the seed's, and not that of creation.
pub fn use_order_of_seed<T, P>(entries: &mut [Entry<T, P>], count: usize) {
    for entry in entries {
        entry.place = entry.listed_at.unwrap_or(count + entry.place);
    }
}

/// The rows to show and the new memory. `owner` is for the report, which says nothing without one.
pub fn settle<T: Item, P: Default + Serialize>(
    mut entries: Vec<Entry<T, P>>,
    owner: Option<&str>,
    merge: &mut Merge,
) -> (Vec<T>, Vec<Remembered<T, P>>) {
    if let Some(owner) = owner {
        for entry in &entries {
            report(entry, owner, merge);
        }
    }
    let mut in_order: Vec<_> = entries
        .iter_mut()
        .filter(|entry| entry.row.is_some())
        .collect();
    in_order.sort_by_key(|entry| entry.place);
    let mut shown = Vec::new();
    for (place, entry) in in_order.into_iter().enumerate() {
        entry.place = place;
        shown.extend(entry.row.take_if(|_| entry.is_shown));
    }
    let memory = entries.into_iter().filter_map(|mut entry| {
        Some(Remembered {
            taken: entry.taken?,
            identity: take(&mut entry.identity),
            original: entry.original,
            hidden: entry.row.map(|row| Box::new((entry.place, row))),
            parts: entry.parts,
        })
    });
    (shown, memory.collect())
}

fn report<T: Item, P: Default>(entry: &Entry<T, P>, owner: &str, merge: &mut Merge) {
    let Some(row) = &entry.row else { return };
    let label = || format!("{}{owner}", row.label());
    let report = &mut merge.report;
    match (entry.was_shown, entry.is_shown) {
        (false, true) if entry.is_new() => report.changed.add(|| format!("added {}", label())),
        (false, true) => report.changed.add(|| format!("brought back {}", label())),
        (true, false) => report.hidden.add(label),
        (true, true) if entry.old_id != entry.identity.id => {
            report
                .changed
                .add(|| format!("changed the id of {}", label()));
        }
        _ => {}
    }
}

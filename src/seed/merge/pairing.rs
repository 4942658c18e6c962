//! Finds the part of an account that an item of a seed stands for.

use std::collections::VecDeque;

use ahash::{HashMap, HashSet};

use crate::seed::format::{Document, SeedUser};
use crate::tray::ids::{Id, UserId};
use crate::tray::{Caller, Data};

/// For each listed id and name, the id that the account knows it by, if it has it. An item without
/// an id is the first of its name that no other item stands for.
pub fn pair<'a>(
    listed: impl Iterator<Item = (&'a Id, &'a String)> + Clone,
    known: impl Iterator<Item = (&'a Id, &'a String)>,
) -> Vec<Option<Id>> {
    let pinned: HashSet<_> = listed.clone().map(|(id, _)| id).collect();
    let mut known_ids = HashSet::default();
    let mut by_name = HashMap::<_, VecDeque<_>>::default();
    for (id, name) in known {
        known_ids.insert(id);
        if !pinned.contains(id) {
            by_name.entry(name).or_default().push_back(id);
        }
    }
    let mut paired = Vec::new();
    for (id, name) in listed {
        let found = if id.is_empty() {
            by_name.get_mut(name).and_then(VecDeque::pop_front)
        } else {
            known_ids.get(id).copied()
        };
        paired.push(found.cloned());
    }
    paired
}

pub fn services(seed: &Document, data: &Data) -> Vec<Option<Id>> {
    pair(
        seed.services.iter().map(|item| (&item.id, &item.name)),
        data.services.iter().map(|item| (&item.id, &item.name)),
    )
}

pub fn solutions(seed: &Document, data: &Data) -> Vec<Option<Id>> {
    pair(
        seed.solutions.iter().map(|item| (&item.id, &item.title)),
        data.solutions.iter().map(|item| (&item.id, &item.title)),
    )
}

/// The master's own.
pub fn authentications(seed: &Document, data: &Data) -> Vec<Option<Id>> {
    let own = data.authentications.owned_by(&Caller::Master);
    pair(
        seed.authentications
            .iter()
            .map(|item| (&item.id, &item.name)),
        own.map(|item| (&item.id, &item.name)),
    )
}

/// The id finds a user whose externalUserId has been changed, by the app or in the seed.
pub fn user(seed: &SeedUser, data: &Data) -> Option<UserId> {
    let found = data.user_by_external_id(&seed.external_user_id);
    let found = found.or_else(|| data.users.get(&seed.id))?;
    Some(found.id.clone())
}

//! Merges a seed into an account that is in use, so that undoing an edit undoes all its effects.
//!
//! The account's [`Memory`] says what it last took from the seed, and a merge applies the difference.
//! It deletes nothing. What the seed drops goes out of sight, into that memory, until the seed has it
//! again. The work is done on the account's document, so that a refused merge has changed nothing.
//!
//! | File | Job |
//! |---|---|
//! | `items`, `entry` | The kinds of item, and one item during a merge |
//! | `steps` | What every list goes through, from services to an instance's values: adding, hiding, bringing back, and following a field |
//! | `pairing`, `references` | Which row an item of the seed stands for, and what refers to it |
//! | `catalogue`, `users`, `instances`, `versions` | What is particular to each kind of item |
//! | `report` | The words for the log and the dashboard |

mod catalogue;
mod entry;
mod instances;
mod items;
mod pairing;
mod references;
mod report;
mod steps;
mod users;
mod versions;

use std::mem::take;
use std::sync::Arc;

use ahash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use super::format::{Document, SeedConfigValue, SeedInstance, SeedUser};
use super::load::each_secret;
use super::load_catalogue::with_defaults;
use super::mistake::{Mistake, each};
use super::{export, older_versions};
use crate::tray::Data;
use crate::tray::ids::{Id, Ids};
use crate::tray::solutions::Solution;
use entry::{Entry, Remembered, read};
use items::Item;
use references::References;
pub use report::Report;
use versions::{Version, Versions};

/// What an account last took from its seed, and what merges have put out of sight. It is part of the
/// state file, so its shape is part of the format.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Memory {
    account: Remembered,
    /// The older versions that instances have waited on, with their fingerprints.
    versions: Vec<(Id, Arc<Solution>)>,
}

pub struct Merged {
    /// The account as it is to be.
    pub document: Document,
    /// The account's generator, after the ids that the merge drew.
    pub ids: Ids,
    pub memory: Memory,
    pub report: Report,
}

/// A merge that is under way.
struct Merge {
    /// The account has no memory yet, so nothing tells its seeded rows from the API's.
    is_first: bool,
    ids: Ids,
    report: Report,
    references: References,
    /// By the service's id.
    first_environments: HashMap<Id, Id>,
    versions: Versions,
    /// Those that the account's and the seed's instances name by their place.
    older: Vec<Version>,
    /// The fingerprints of those that the memory must keep.
    awaited: HashSet<Id>,
    /// Each solution before and after the merge, by its id.
    edits: HashMap<Id, (Version, Version)>,
}

pub fn merge(seed: &Document, data: &Data, memory: Option<&Memory>) -> Result<Merged, Mistake> {
    refuse_taken_secrets(seed, data)?;
    let is_first = memory.is_none();
    let memory = memory.cloned().unwrap_or_default();
    let mut document = export::document(data);
    let next_order = make_room_for_hidden_instances(&mut document, &memory.account);
    let mut seed = as_exported(seed.clone(), data, next_order);
    older_versions::gather(&mut document);
    seed.solution_versions = take(&mut document.solution_versions);
    older_versions::gather(&mut seed);

    let mut versions = Versions(memory.versions.into_iter().collect());
    let older = take(&mut seed.solution_versions).into_iter();
    let mut merge = Merge {
        is_first,
        ids: data.ids.clone(),
        report: Report::default(),
        references: References::default(),
        first_environments: HashMap::default(),
        older: older
            .map(|older| versions.add(Solution::clone(&older)))
            .collect(),
        versions,
        awaited: HashSet::default(),
        edits: HashMap::default(),
    };
    let mut account = Entry::new(memory.account, Some(document), 0)?;
    account.wanted = Some(seed);
    merge.merge_account(&mut account)?;

    let mut document = account.row.take().unwrap_or_default();
    document.solution_versions = merge.versions.0.values().cloned().collect();
    older_versions::share(&mut document)?;
    merge.versions.0.retain(|id, _| merge.awaited.contains(id));
    Ok(Merged {
        document,
        ids: merge.ids,
        memory: Memory {
            account: account.into_memory(),
            versions: merge.versions.0.into_iter().collect(),
        },
        report: merge.report,
    })
}

/// The seed as the account would write it, so that equal fields read the same.
fn as_exported(mut seed: Document, data: &Data, next_order: u64) -> Document {
    seed.services = seed.services.into_iter().map(with_defaults).collect();
    for user in &mut seed.users {
        user.is_test_user.get_or_insert(data.test_users_by_default);
        for instance in &mut user.solution_instances {
            instance.order = Some(next_order.saturating_add(instance.order.unwrap_or(u64::MAX)));
            for value in &mut instance.config_values {
                *value = SeedConfigValue::new(take(&mut value.external_id), value.text());
            }
        }
    }
    seed
}

/// Instances are in one order across all users, in which hidden ones keep their places. Returns how
/// many there are.
fn make_room_for_hidden_instances(document: &mut Document, account: &Remembered) -> u64 {
    let users = account.parts.get(SeedUser::KIND).into_iter().flatten();
    let remembered = users
        .flat_map(|user| user.parts.get(SeedInstance::KIND))
        .flatten();
    let orders =
        remembered.filter_map(|item| read::<SeedInstance>(&item.hidden.as_ref()?.1).ok()?.order);
    let hidden: HashSet<u64> = orders.collect();
    let users = document.users.iter_mut();
    let mut shown: Vec<_> = users
        .flat_map(|user| &mut user.solution_instances)
        .collect();
    shown.sort_by_key(|instance| instance.order);
    let free = (0..).filter(|order| !hidden.contains(order));
    for (instance, order) in shown.iter_mut().zip(free) {
        instance.order = Some(order);
    }
    (shown.len() + hidden.len()) as u64
}

/// Loading the result would refuse these too, but could not say where in the seed they are.
fn refuse_taken_secrets(seed: &Document, data: &Data) -> Result<(), Mistake> {
    each("users", &seed.users, |user| {
        each_secret(user, |_, secret, _, _| {
            Ok(data.credentials.claim(secret).map(drop)?)
        })
    })
}

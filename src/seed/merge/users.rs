//! Merges users with their tokens, codes and authentications.

use std::collections::BTreeMap;
use std::mem::take;
use std::sync::Arc;

use ahash::HashSet;
use serde::{Deserialize, Serialize};

use super::catalogue::{Catalogue, owner_of};
use super::entries::{
    Entry, Item, Remembered, Renamed, Role, all_copies, follow_fields, is_empty, line_up, settle,
};
use super::instances::{InstanceEntry, Shelves, Surroundings, merge_instance};
use super::versions::Versions;
use super::{Memory, Merge};
use crate::seed::catalogue::Solution;
use crate::seed::format::{
    Document, SeedAuthentication, SeedCode, SeedConfigValue, SeedInstance, SeedUser,
};
use crate::seed::mistake::Mistake;
use crate::tray::clock::Time;
use crate::tray::ids::{Id, Secret};

impl Item for SeedUser {
    const KIND: &str = "user";
    const ROLE: Role = Role::User;

    fn id(&self) -> &str {
        &self.id
    }

    fn set_id(&mut self, id: &Id) {
        if *self.id != **id {
            self.id = (&**id).into();
        }
    }

    fn listed_name(&self) -> &str {
        &self.external_user_id
    }

    fn marks(&self) -> Vec<&str> {
        let authentications = self.authentications.iter().map(Item::id);
        let instances = self.solution_instances.iter().map(Item::id);
        let tokens = self.access_tokens.iter().map(|listed| &*listed.token);
        authentications
            .chain(instances)
            .chain(tokens)
            .filter(|mark| !mark.is_empty())
            .collect()
    }

    fn bare(&self) -> Self {
        Self {
            id: self.id.clone(),
            name: self.name.clone(),
            external_user_id: self.external_user_id.clone(),
            is_test_user: self.is_test_user,
            ..Self::default()
        }
    }
}

impl Item for SeedAuthentication {
    const KIND: &str = "authentication";

    fn id(&self) -> &str {
        &self.id
    }

    fn set_id(&mut self, id: &Id) {
        self.id = id.clone();
    }

    fn listed_name(&self) -> &str {
        &self.name
    }

    fn marks(&self) -> Vec<&str> {
        vec![&self.service_id]
    }
}

/// A code is its own id and name.
impl Item for SeedCode {
    const KIND: &str = "code";

    fn id(&self) -> &str {
        &self.code
    }

    fn set_id(&mut self, _: &Id) {}

    fn listed_name(&self) -> &str {
        &self.code
    }

    fn label(&self) -> String {
        "a code".into()
    }
}

/// The memory of what a seeded user owns.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct UserParts {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    tokens: Vec<Secret>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    codes: Vec<Remembered<SeedCode>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    authentications: Vec<Remembered<SeedAuthentication>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    instances: Vec<Remembered<SeedInstance, Option<Time>>>,
}

type UserEntry = Entry<SeedUser, UserParts>;

pub struct Users<'a> {
    seed: &'a Document,
    catalogue: &'a Catalogue,
    listed_tokens: HashSet<&'a Secret>,
    /// Those that no instance takes over belong to instances that the API has removed.
    old_shelves: Shelves,
    shelves: Shelves,
    versions: Versions,
    /// The place in creation order after that of every instance so far.
    next_order: u64,
    renewed_tokens: usize,
}

impl<'a> Users<'a> {
    pub fn new(
        seed: &'a Document,
        catalogue: &'a Catalogue,
        shelves: Shelves,
        saved: BTreeMap<String, Arc<Solution>>,
    ) -> Self {
        let tokens = seed.users.iter().flat_map(|user| &user.access_tokens);
        Self {
            seed,
            catalogue,
            listed_tokens: tokens.map(|listed| &listed.token).collect(),
            old_shelves: shelves,
            shelves: Shelves::new(),
            versions: Versions::with(saved),
            next_order: 0,
            renewed_tokens: 0,
        }
    }

    pub fn merge(
        &mut self,
        document: &mut Document,
        memory: &mut Memory,
        merge: &mut Merge,
    ) -> Result<(), Mistake> {
        let (rows, remembered) = (
            take(&mut document.authentications),
            take(&mut memory.authentications),
        );
        let masters =
            self.follow_authentications(rows, remembered, self.seed.authentications.clone(), merge);
        (document.authentications, memory.authentications) = settle(masters, Some(""), merge);

        self.next_order = make_room_for_hidden_instances(document, memory);
        let mut listed = self.seed.users.clone();
        for user in &mut listed {
            user.is_test_user.get_or_insert(merge.test_users_by_default);
        }
        let mut users = line_up(
            take(&mut document.users),
            take(&mut memory.users),
            listed,
            merge,
        );
        for user in &mut users {
            user.follow(merge, |fields, row, taken, wanted| {
                follow_fields!(fields, row, taken, wanted: name "name", external_user_id "externalUserId",
                    is_test_user "isTestUser");
            });
        }
        hold_back_doubles(&mut users, merge);
        for user in &mut users {
            self.merge_owned(user, merge);
        }
        refuse_doubles(&users)?;
        (document.users, memory.users) = settle(users, Some(""), merge);
        match self.renewed_tokens {
            0 => {}
            1 => merge.report.changed.add(|| "renewed 1 token".into()),
            count => merge
                .report
                .changed
                .add(|| format!("renewed {count} tokens")),
        }
        Ok(())
    }

    /// Also returns the older versions that the shelves name.
    pub fn into_shelves(mut self) -> (Shelves, BTreeMap<String, Arc<Solution>>) {
        let waits = self.shelves.values().flat_map(|shelf| &shelf.waits);
        let named: HashSet<&str> = waits.map(|(_, older)| &**older).collect();
        self.versions
            .saved
            .retain(|fingerprint, _| named.contains(fingerprint.as_str()));
        (self.shelves, self.versions.saved)
    }

    fn merge_owned(&mut self, user: &mut UserEntry, merge: &mut Merge) -> Option<()> {
        // At first, what the seed lists and a user lacks is taken to have been removed or spent.
        let adds_missing = !merge.is_first || user.is_new();
        let listed = user
            .wanted
            .take()
            .filter(|_| user.is_shown)
            .unwrap_or_default();
        let row = user.row.as_mut()?;
        let parts = &mut user.parts;

        let is_seeded =
            |token: &Secret| self.listed_tokens.contains(token) || parts.tokens.contains(token);
        let held = take(&mut row.access_tokens).into_iter();
        let (seeded, minted): (Vec<_>, Vec<_>) = held.partition(|held| is_seeded(&held.token));
        let has_minted_token = !minted.is_empty();
        let drops_token = seeded
            .iter()
            .any(|held| !self.listed_tokens.contains(&held.token));
        parts.tokens = listed
            .access_tokens
            .iter()
            .map(|listed| listed.token.clone())
            .collect();
        self.renewed_tokens += if user.was_shown {
            parts.tokens.len()
        } else {
            0
        };
        row.access_tokens = [minted, listed.access_tokens].concat();

        let mut codes = line_up(
            take(&mut row.authorization_codes),
            take(&mut parts.codes),
            listed.authorization_codes,
            merge,
        );
        let rows = take(&mut row.authentications);
        let mut authentications = self.follow_authentications(
            rows,
            take(&mut parts.authentications),
            listed.authentications,
            merge,
        );
        let rows = take(&mut row.solution_instances);
        let renamed = Renamed::among(&authentications);
        let mut instances = self.line_up_instances(
            rows,
            take(&mut parts.instances),
            listed.solution_instances,
            &renamed,
            merge,
        );
        if !adds_missing {
            leave_out_new(&mut codes, row, merge);
            leave_out_new(&mut authentications, row, merge);
            leave_out_new(&mut instances, row, merge);
        }
        for code in &mut codes {
            code.follow(merge, |_, row, taken, wanted| {
                if taken.expires_at != wanted.expires_at {
                    (row.expires_at, taken.expires_at) = (wanted.expires_at, wanted.expires_at);
                }
            });
        }
        self.follow_instances(
            user.identity.own_id(),
            &mut instances,
            &mut authentications,
            &renamed,
            merge,
        );

        let dependents = [
            (
                instances.iter().any(|entry| entry.is_shown),
                "the API gave them an instance",
            ),
            (
                authentications.iter().any(|entry| entry.is_shown),
                "the API gave them an authentication",
            ),
            (has_minted_token, "the API gave them a token"),
            (
                codes.iter().any(|entry| entry.is_shown),
                "the API gave them a code",
            ),
        ];
        if let Some((_, reason)) = dependents.into_iter().find(|(exists, _)| *exists) {
            user.keep(reason, merge);
        }
        let owner = user.taken.as_ref().and_then(|_| owner_of(user));
        let owner = owner.as_deref();
        if let Some(owner) = owner.filter(|_| drops_token) {
            merge.report.hidden.add(|| format!("a token{owner}"));
        }
        let row = user.row.as_mut()?;
        let parts = &mut user.parts;
        (row.authorization_codes, parts.codes) = settle(codes, owner, merge);
        (row.authentications, parts.authentications) = settle(authentications, owner, merge);
        (row.solution_instances, parts.instances) = settle(instances, owner, merge);
        Some(())
    }

    fn follow_authentications(
        &self,
        mut rows: Vec<SeedAuthentication>,
        mut memory: Vec<Remembered<SeedAuthentication>>,
        mut listed: Vec<SeedAuthentication>,
        merge: &mut Merge,
    ) -> Vec<Entry<SeedAuthentication>> {
        for copy in all_copies(&mut rows, &mut memory) {
            self.catalogue.repoint(copy);
        }
        for item in listed
            .iter_mut()
            .filter(|item| item.service_environment_id.is_none())
        {
            item.service_environment_id = self.catalogue.first_environment(&item.service_id);
        }
        let mut entries = line_up(rows, memory, listed, merge);
        for entry in &mut entries {
            entry.follow(merge, |fields, row, taken, wanted| {
                follow_fields!(fields, row, taken, wanted: name "name", scopes "scopes", hidden "hidden",
                    custom_fields "customFields");
                // An environment belongs to its service, so the two are one field.
                let place = |copy: &SeedAuthentication| (copy.service_id.clone(), copy.service_environment_id.clone());
                let mut of_row = place(row);
let mut of_taken = place(taken);
                fields.follow("service", &mut of_row, &mut of_taken, &place(wanted));
                (row.service_id, row.service_environment_id) = of_row;
                (taken.service_id, taken.service_environment_id) = of_taken;
            });
        }
        entries
    }

    fn line_up_instances(
        &self,
        mut rows: Vec<SeedInstance>,
        mut memory: Vec<Remembered<SeedInstance, Option<Time>>>,
        mut listed: Vec<SeedInstance>,
        authentications: &Renamed,
        merge: &mut Merge,
    ) -> Vec<InstanceEntry> {
        for copy in all_copies(&mut rows, &mut memory) {
            self.catalogue
                .renamed_solutions
                .apply(&mut copy.solution_id);
            for value in &mut copy.auth_values {
                authentications.apply(&mut value.auth_id);
            }
        }
        for item in &mut listed {
            item.order = Some(
                self.next_order
                    .saturating_add(item.order.unwrap_or(u64::MAX)),
            );
            for value in &mut item.config_values {
                *value = SeedConfigValue::new(take(&mut value.external_id), value.text());
            }
        }
        line_up(rows, memory, listed, merge)
    }

    fn follow_instances(
        &mut self,
        user: &Id,
        instances: &mut [InstanceEntry],
        authentications: &mut [Entry<SeedAuthentication>],
        renamed: &Renamed,
        merge: &mut Merge,
    ) {
        let usable = authentications
            .iter()
            .filter(|entry| entry.is_shown || entry.was_shown);
        let mut around = Surroundings {
            edits: &self.catalogue.edits,
            authentications: usable.map(|entry| entry.identity.id.clone()).collect(),
            versions: &mut self.versions,
        };
        for instance in instances.iter_mut().filter(|entry| entry.row.is_some()) {
            let key = format!("{user} {}", instance.identity.own_id());
            let mut shelf = self.old_shelves.remove(&key).unwrap_or_default();
            shelf.repoint(renamed, self.catalogue);
            merge_instance(instance, &mut shelf, &mut around, merge);
            if !is_empty(&shelf) {
                self.shelves.insert(key, shelf);
            }
        }
        let shown = instances
            .iter()
            .filter(|entry| entry.is_shown)
            .flat_map(|entry| &entry.row);
        let used: HashSet<_> = shown
            .flat_map(|row| &row.auth_values)
            .map(|value| &value.auth_id)
            .collect();
        for authentication in authentications {
            if used.contains(&authentication.identity.id) {
                authentication.keep("an instance uses it", merge);
            }
        }
    }
}

/// Instances are in one order across all users, in which hidden ones keep their places. Returns how
/// many there are.
fn make_room_for_hidden_instances(document: &mut Document, memory: &Memory) -> u64 {
    let remembered = memory.users.iter().flat_map(|user| &user.parts.instances);
    let hidden: HashSet<u64> = remembered.filter_map(|item| item.hidden()?.order).collect();
    let mut shown: Vec<_> = document
        .users
        .iter_mut()
        .flat_map(|user| &mut user.solution_instances)
        .collect();
    shown.sort_by_key(|instance| instance.order);
    let count = (shown.len() + hidden.len()) as u64;
    for (instance, order) in shown
        .into_iter()
        .zip((0..).filter(|order| !hidden.contains(order)))
    {
        instance.order = Some(order);
    }
    count
}

fn leave_out_new<T: Item, P: Default + Serialize>(
    entries: &mut [Entry<T, P>],
    user: &SeedUser,
    merge: &mut Merge,
) {
    for entry in entries.iter_mut().filter(|entry| entry.is_new()) {
        entry.is_shown = false;
        if let Some(row) = entry.row.take() {
            let phrase = || {
                format!(
                    "{} without {}, which the state file lacks",
                    user.label(),
                    row.label()
                )
            };
            merge.report.kept.add(phrase);
        }
    }
}

/// A user cannot come back while another has taken their externalUserId.
fn hold_back_doubles(users: &mut [UserEntry], merge: &mut Merge) {
    let is_returning = |user: &UserEntry| user.is_shown && !user.was_shown && !user.is_new();
    let staying = users
        .iter()
        .filter(|user| user.is_shown && user.was_shown)
        .flat_map(|user| &user.row);
    let taken: HashSet<_> = staying.map(|row| row.external_user_id.clone()).collect();
    for user in users.iter_mut().filter(|user| is_returning(user)) {
        if let Some(row) = user
            .row
            .as_ref()
            .filter(|row| taken.contains(&row.external_user_id))
        {
            user.is_shown = false;
            merge.report.hidden.add(|| {
                format!(
                    "{}, since another user has that externalUserId",
                    row.label()
                )
            });
        }
    }
}

fn refuse_doubles(users: &[UserEntry]) -> Result<(), Mistake> {
    let mut shown: Vec<_> = users.iter().filter(|user| user.is_shown).collect();
    // Of two with one externalUserId, blame the one that has it from the seed.
    let is_from_seed = |user: &UserEntry| {
        let copies = user.row.as_ref().zip(user.taken.as_ref());
        user.listed_at.is_some()
            && copies.is_some_and(|(row, taken)| row.listed_name() == taken.listed_name())
    };
    shown.sort_by_key(|user| is_from_seed(user));
    let mut seen = HashSet::default();
    for user in shown {
        if let Some(row) = user
            .row
            .as_ref()
            .filter(|row| !seen.insert(row.listed_name()))
        {
            let cause = format!(
                "{:?} belongs to another user of the account; rename or remove that user first",
                row.listed_name()
            );
            let mistake = Mistake::new(cause).at("externalUserId");
            return Err(mistake.in_item("users", user.listed_at.unwrap_or_default()));
        }
    }
    Ok(())
}

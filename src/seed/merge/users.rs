//! Merges users with their tokens, codes and authentications.

use std::mem::take;

use ahash::{HashMap, HashSet};

use super::Merge;
use super::entry::{Entry, shown};
use super::items::{Item, Owns};
use super::steps::Entries;
use crate::seed::format::{Document, SeedAuthentication, SeedCode, SeedUser};
use crate::seed::mistake::Mistake;
use crate::tray::ids::Secret;

impl Merge {
    pub fn merge_users(&mut self, account: &mut Entry<Document>) -> Result<(), Mistake> {
        let masters = self.open_authentications(account)?;
        self.close_authentications(masters, account);

        let listed = account.wanted.iter().flat_map(|seed| &seed.users);
        let listed_tokens = listed.flat_map(tokens_of).cloned().collect();
        let mut users = self.open(account)?;
        self.hold_back_doubles(&mut users);
        let mut renewed = 0;
        for user in users.iter_mut().filter(|user| user.row.is_some()) {
            if user.was_shown {
                renewed += user.wanted.iter().flat_map(tokens_of).count();
            }
            self.merge_user(user, &listed_tokens)?;
        }
        refuse_doubles(&users)?;
        self.close(users, account);
        if renewed > 0 {
            let noun = if renewed == 1 { "token" } else { "tokens" };
            let phrase = || format!("renewed {renewed} {noun}");
            self.report.changed.add(phrase);
        }
        Ok(())
    }

    fn merge_user(
        &mut self,
        user: &mut Entry<SeedUser>,
        listed_tokens: &HashSet<Secret>,
    ) -> Result<(), Mistake> {
        self.references.user = user.memory.identity.id.clone();
        let has_minted_token = self.renew_tokens(user, listed_tokens) == Some(true);
        let codes = self.open::<SeedCode>(user)?;
        let mut authentications = self.open_authentications(user)?;
        let usable = authentications
            .iter()
            .filter(|entry| entry.is_shown || entry.was_shown);
        let usable = usable.map(Entry::id).collect();
        let mut instances = self.line_up(user)?;
        for instance in &mut instances {
            self.merge_instance(instance, &usable)?;
        }
        self.keep_used(&mut authentications, "", "an instance uses it");

        let dependents = [
            (shown(&instances).count() > 0, "an instance"),
            (shown(&authentications).count() > 0, "an authentication"),
            (has_minted_token, "a token"),
            (shown(&codes).count() > 0, "a code"),
        ];
        if let Some((_, dependent)) = dependents.into_iter().find(|(exists, _)| *exists) {
            self.keep(user, &format!("the API gave them {dependent}"));
        }
        self.close(codes, user);
        self.close_authentications(authentications, user);
        self.close(instances, user);
        Ok(())
    }

    /// Replaces the tokens that seeds gave with those that this one lists. Tells whether there are others.
    fn renew_tokens(
        &mut self,
        user: &mut Entry<SeedUser>,
        all_listed: &HashSet<Secret>,
    ) -> Option<bool> {
        let listed = user
            .wanted
            .as_mut()
            .map(|user| take(&mut user.access_tokens));
        let listed = listed.unwrap_or_default();
        let held = &mut user.row.as_mut()?.access_tokens;
        held.retain(|held| !all_listed.contains(&held.token));
        let earlier: HashSet<_> = user.taken.iter().flat_map(tokens_of).collect();
        let dropped = held
            .extract_if(.., |held| earlier.contains(&held.token))
            .count();
        let has_minted_token = !held.is_empty();
        held.extend(listed.clone());
        if let Some(taken) = &mut user.taken {
            taken.access_tokens = listed;
        }
        if dropped > 0 && user.is_shown {
            let phrase = || format!("a token of {}", user.label());
            self.report.hidden.add(phrase);
        }
        Some(has_minted_token)
    }

    fn open_authentications(
        &mut self,
        owner: &mut Entry<impl Owns<SeedAuthentication>>,
    ) -> Entries<SeedAuthentication> {
        for item in owner.wanted.iter_mut().flat_map(Owns::list) {
            let first = self.first_environments.get(&item.service_id).cloned();
            item.service_environment_id = item.service_environment_id.take().or(first);
        }
        self.open(owner)
    }

    fn close_authentications(
        &mut self,
        mut entries: Vec<Entry<SeedAuthentication>>,
        owner: &mut Entry<impl Owns<SeedAuthentication>>,
    ) {
        for entry in &mut entries {
            self.references.note_use(entry);
        }
        self.close(entries, owner);
    }

    /// A user cannot come back while another has taken their externalUserId.
    fn hold_back_doubles(&mut self, users: &mut [Entry<SeedUser>]) {
        let staying = shown(users)
            .filter(|user| user.was_shown)
            .flat_map(|user| &user.row);
        let taken: HashSet<_> = staying.map(|row| row.external_user_id.clone()).collect();
        for user in users.iter_mut().filter(|user| user.is_shown) {
            if !user.was_shown && !user.is_new && taken.contains(user.name()) {
                user.is_shown = false;
                user.wanted = None;
                let phrase = || {
                    format!(
                        "{}, since another user has that externalUserId",
                        user.label()
                    )
                };
                self.report.hidden.add(phrase);
            }
        }
    }
}

fn tokens_of(user: &SeedUser) -> impl Iterator<Item = &Secret> {
    user.access_tokens.iter().map(|listed| &listed.token)
}

fn refuse_doubles(users: &[Entry<SeedUser>]) -> Result<(), Mistake> {
    let mut seen = HashMap::default();
    for user in shown(users) {
        let name = user.name();
        if let Some(other) = seen.insert(name, user) {
            // Of the two, blame the one that has it from the seed.
            let is_from_seed = user.wanted.as_ref().map(Item::listed_name) == Some(name);
            let blamed = if is_from_seed { user } else { other };
            let cause = format!(
                "{name:?} belongs to another user of the account; rename or remove that user first"
            );
            let mistake = Mistake::new(cause).at("externalUserId");
            return Err(mistake.in_item("users", blamed.listed_at.unwrap_or_default()));
        }
    }
    Ok(())
}

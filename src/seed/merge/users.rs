//! Merges users with their tokens, codes and authentications.

use ahash::{HashMap, HashSet};

use super::Merge;
use super::entry::{Entry, items, items_mut, present, put_items, set, shown, take_items, text};
use super::lists::{AUTHENTICATIONS, CODES, INSTANCES, USERS};
use crate::seed::mistake::Mistake;
use crate::tray::ids::Id;
use crate::tray::json::Value;

const TOKENS: &str = "accessTokens";

impl Merge {
    pub fn merge_users(&mut self, account: &mut Entry) -> Result<(), Mistake> {
        let masters = self.open_authentications(account);
        self.close_authentications(masters, account);

        let listed = items(&account.wanted, USERS.key).iter();
        let listed_tokens = listed.flat_map(tokens_of).map(Id::from).collect();
        let mut users = self.open(&USERS, account);
        self.hold_back_doubles(&mut users);
        let mut renewed = 0;
        for user in present(&mut users) {
            if user.was_shown {
                renewed += items(&user.wanted, TOKENS).len();
            }
            self.merge_user(user, &listed_tokens)?;
        }
        refuse_doubles(&users)?;
        self.close(&USERS, users, account);
        if renewed > 0 {
            let noun = if renewed == 1 { "token" } else { "tokens" };
            self.report
                .changed
                .add(|| format!("renewed {renewed} {noun}"));
        }
        Ok(())
    }

    fn merge_user(&mut self, user: &mut Entry, listed_tokens: &HashSet<Id>) -> Result<(), Mistake> {
        self.references.user = user.id().into();
        let has_minted_token = self.renew_tokens(user, listed_tokens);
        let codes = self.open(&CODES, user);
        let mut authentications = self.open_authentications(user);
        let usable = authentications
            .iter()
            .filter(|entry| entry.is_shown || entry.was_shown);
        let usable = usable.map(Entry::id).collect();
        let mut instances = self.line_up(&INSTANCES, user);
        for instance in present(&mut instances) {
            self.merge_instance(instance, &usable)?;
        }
        self.keep_used(&mut authentications, user.id(), "an instance uses it");

        let mut dependents = shown(&instances)
            .chain(shown(&authentications))
            .chain(shown(&codes));
        if has_minted_token {
            self.keep(user, "the API gave them a token");
        } else if let Some(dependent) = dependents.next() {
            self.keep(user, &format!("the API gave them {}", dependent.label()));
        }
        drop(dependents);
        self.close(&CODES, codes, user);
        self.close_authentications(authentications, user);
        self.close(&INSTANCES, instances, user);
        Ok(())
    }

    /// Replaces the tokens that seeds gave with those that this one lists. Tells whether there are others.
    fn renew_tokens(&mut self, user: &mut Entry, all_listed: &HashSet<Id>) -> bool {
        let listed = take_items(&mut user.wanted, TOKENS);
        let mut held = take_items(&mut user.row, TOKENS);
        held.retain(|token| !all_listed.contains(text(token, "token")));
        let earlier: HashSet<_> = tokens_of(&user.taken).collect();
        let dropped = held.extract_if(.., |token| earlier.contains(text(token, "token")));
        if dropped.count() > 0 && user.is_shown {
            self.report
                .hidden
                .add(|| format!("a token of {}", user.label()));
        }
        let has_minted_token = !held.is_empty();
        if !(listed.is_empty() && earlier.is_empty()) {
            set(&mut user.taken, TOKENS, Value::Array(listed.clone()));
            held.extend(listed);
        }
        put_items(&mut user.row, TOKENS, held);
        has_minted_token
    }

    fn open_authentications(&mut self, owner: &mut Entry) -> Vec<Entry> {
        for item in items_mut(&mut owner.wanted, AUTHENTICATIONS.key) {
            if item["serviceEnvironmentId"].is_null()
                && let Some(first) = self.first_environments.get(text(item, "serviceId"))
            {
                set(item, "serviceEnvironmentId", (&**first).into());
            }
        }
        self.open(&AUTHENTICATIONS, owner)
    }

    fn close_authentications(&mut self, entries: Vec<Entry>, owner: &mut Entry) {
        for entry in shown(&entries) {
            self.references.note_use(&entry.row);
        }
        self.close(&AUTHENTICATIONS, entries, owner);
    }

    /// A user cannot come back while another has taken their externalUserId.
    fn hold_back_doubles(&mut self, users: &mut [Entry]) {
        let staying = shown(users).filter(|user| user.was_shown);
        let taken: HashSet<Id> = staying.map(|user| user.name().into()).collect();
        for user in users
            .iter_mut()
            .filter(|user| !user.was_shown && !user.is_new)
        {
            if user.is_shown && taken.contains(user.name()) {
                user.is_shown = false;
                user.wanted = Value::Null;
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

fn tokens_of(user: &Value) -> impl Iterator<Item = &str> {
    items(user, TOKENS).iter().map(|token| text(token, "token"))
}

fn refuse_doubles(users: &[Entry]) -> Result<(), Mistake> {
    let mut seen = HashMap::default();
    for user in shown(users) {
        let name = user.name();
        if let Some(other) = seen.insert(name, user) {
            // Of the two, blame the one that has it from the seed.
            let is_from_seed = text(&user.wanted, USERS.name) == name;
            let blamed = if is_from_seed { user } else { other };
            let cause = format!(
                "{name:?} belongs to another user of the account; rename or remove that user first"
            );
            let mistake = Mistake::new(cause).at(USERS.name);
            return Err(mistake.in_item(USERS.key, blamed.listed_at.unwrap_or_default()));
        }
    }
    Ok(())
}

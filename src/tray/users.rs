//! End users.

use std::sync::Arc;

use super::ids::UserId;
use super::paging::{Page, Paging, Search, meets};
use super::refusal::{ErrorCode, Refusal, refuse_empty};
use super::table::{Row, Scope};
use super::{Caller, Data};

#[derive(Clone, Debug)]
pub struct User {
    pub id: UserId,
    pub name: Arc<str>,
    pub external_user_id: Arc<str>,
    pub is_test_user: bool,
}

impl Row for User {
    type Id = UserId;

    fn id(&self) -> &UserId {
        &self.id
    }
}

/// Some of a user's fields: those of a new user, the ones to change, or the ones to match.
#[derive(Default)]
pub struct UserFields<'a> {
    pub name: Option<&'a str>,
    pub external_user_id: Option<&'a str>,
    pub is_test_user: Option<bool>,
}

impl Data {
    pub fn user(&self, id: &str) -> Result<&Arc<User>, Refusal> {
        self.users.get(id).ok_or_else(|| {
            let mut refusal = Refusal::not_found("user", id);
            refusal.code = Some(ErrorCode::UserDoesNotExist);
            match self.by_external_id.get(id) {
                Some(id) => refusal.hint(format!("That is an externalUserId; its userId is {id}.")),
                None if self.users.locate(id).is_some() => refusal.hint("It was removed."),
                None => refusal,
            }
        })
    }

    /// A user may have been removed since their token was checked.
    pub(super) fn check_owner(&self, owner: &Caller) -> Result<(), Refusal> {
        self.caller_named(owner.username()).map(drop)
    }

    /// Also a user who was removed lately.
    pub fn present_or_past_user(&self, id: &str) -> Option<&Arc<User>> {
        self.users.get(id).or_else(|| self.removed_users.peek(id))
    }

    pub fn user_by_external_id(&self, external_id: &str) -> Option<&Arc<User>> {
        self.users.get(self.by_external_id.get(external_id)?)
    }

    pub fn create_user(&mut self, fields: UserFields) -> Result<Arc<User>, Refusal> {
        self.add_user(User {
            id: UserId::default(),
            name: fields.name.unwrap_or_default().into(),
            external_user_id: fields.external_user_id.unwrap_or_default().into(),
            is_test_user: fields.is_test_user.unwrap_or(self.test_users_by_default),
        })
    }

    /// Under a new id, unless they bring one.
    pub fn add_user(&mut self, mut user: User) -> Result<Arc<User>, Refusal> {
        self.check_user(&user)?;
        if user.id.is_empty() {
            user.id = self.users.fresh_id(&mut self.ids);
        }
        Ok(self.store_user(user))
    }

    pub fn update_user(&mut self, id: &str, change: UserFields) -> Result<Arc<User>, Refusal> {
        let old = self.user(id)?.clone();
        let keep_or = |new: Option<&str>, old: &Arc<str>| new.map_or(old.clone(), Arc::from);
        let user = User {
            id: old.id.clone(),
            name: keep_or(change.name, &old.name),
            external_user_id: keep_or(change.external_user_id, &old.external_user_id),
            is_test_user: change.is_test_user.unwrap_or(old.is_test_user),
        };
        self.check_user(&user)?;
        self.by_external_id.remove(&old.external_user_id);
        Ok(self.store_user(user))
    }

    /// Removes a user with everything that is theirs.
    pub fn remove_user(&mut self, id: &str) -> Result<(), Refusal> {
        let user = self.user(id)?.clone();
        let owner = Caller::User(user.id.clone());
        for instance in self.instances.owned_by(&owner).cloned().collect::<Vec<_>>() {
            self.drop_instance(&instance.id);
        }
        self.authentications.remove_owned_by(&owner);
        self.credentials.revoke_all(id, self.clock.now());
        self.by_external_id.remove(&user.external_user_id);
        self.users.remove(id);
        self.removed_users.insert(user.id.clone(), user);
        Ok(())
    }

    pub fn find_users(
        &self,
        id: Option<&str>,
        wanted: &UserFields,
        paging: &Paging,
    ) -> Result<Page<User>, Refusal> {
        let scope = match (id, wanted.external_user_id) {
            (Some(id), _) => Scope::One(Some(id)),
            (_, Some(external)) => Scope::One(self.by_external_id.get(external).map(|id| &**id)),
            _ => Scope::All,
        };
        let matches = |user: &User| {
            meets(wanted.name, &user.name)
                && meets(wanted.external_user_id, &user.external_user_id)
                && meets(wanted.is_test_user, user.is_test_user)
        };
        Search::of_master(&self.users, scope, matches).page(paging)
    }

    /// The users with this text in their name or either id, in any letter case.
    pub fn search_users(&self, text: &str, paging: &Paging) -> Result<Page<User>, Refusal> {
        let text = text.to_lowercase();
        let matches = |user: &User| {
            let fields = [&*user.name, &user.external_user_id, &user.id];
            fields
                .iter()
                .any(|field| field.to_lowercase().contains(&text))
        };
        Search::of_master(&self.users, Scope::All, matches).page(paging)
    }

    fn check_user(&self, user: &User) -> Result<(), Refusal> {
        refuse_empty("name", &user.name)?;
        refuse_empty("externalUserId", &user.external_user_id)?;
        match self.by_external_id.get(&user.external_user_id) {
            Some(holder) if *holder != user.id => {
                let taken = &user.external_user_id;
                let message = format!("A user with the externalUserId {taken:?} already exists");
                let refusal = Refusal::new(ErrorCode::UserAlreadyExists, message);
                Err(refusal.hint(format!("Its userId is {holder}.")))
            }
            _ => Ok(()),
        }
    }

    fn store_user(&mut self, user: User) -> Arc<User> {
        self.by_external_id
            .insert(user.external_user_id.clone(), user.id.clone());
        self.users.put(user)
    }
}

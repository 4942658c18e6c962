//! Authentications. Their secrets are never stored: Tray's API has no way to read them back.

use std::sync::Arc;

use super::ids::Id;
use super::json::{Value, object};
use super::paging::{Page, Paging, Search};
use super::refusal::{Refusal, refuse_empty};
use super::schemas::check_against;
use super::services::{Environment, Service};
use super::table::{Row, Scope};
use super::{Caller, Data};
use crate::error::{Error, ErrorKind};

#[derive(Clone, Debug)]
pub struct Authentication {
    pub id: Id,
    pub owner: Caller,
    pub name: String,
    pub service: Arc<Service>,
    pub environment: Environment,
    pub scopes: Vec<String>,
    pub hidden: bool,
    pub custom_fields: Option<Value>,
}

/// What a REST request gives for an authentication. The secrets are only checked.
pub struct Submitted<'a> {
    pub name: &'a str,
    pub user_data: Option<&'a Value>,
    pub credentials: Option<&'a Value>,
    pub scopes: Option<Vec<String>>,
}

impl Submitted<'_> {
    /// The secrets must pass this before they count for an environment.
    pub async fn check(&self, environment: &Environment) -> Result<(), Refusal> {
        check_against("userData", &environment.user_data_schema, self.user_data).await?;
        let schema = &environment.credentials_schema;
        check_against("credentials", schema, self.credentials).await
    }
}

impl Row for Authentication {
    type Id = Id;

    fn id(&self) -> &Id {
        &self.id
    }

    fn owner(&self) -> Option<&Caller> {
        Some(&self.owner)
    }
}

impl Data {
    /// Somebody else's authentication does not exist, even for the master.
    pub fn authentication(
        &self,
        owner: &Caller,
        id: &str,
    ) -> Result<&Arc<Authentication>, Refusal> {
        let missing = || Refusal::not_found("authentication", id);
        match self.authentications.get(id) {
            Some(found) if found.owner == *owner => Ok(found),
            Some(_) => Err(missing().hint("It belongs to somebody else; use its owner's token.")),
            None => Err(missing()),
        }
    }

    pub fn list_authentications(&self, owner: &Caller) -> Result<Page<Authentication>, Refusal> {
        Search::of_master(&self.authentications, Scope::OwnedBy(owner), |_| true)
            .page(&Paging::default())
    }

    /// Checks the parts of a new authentication. [`Self::add_authentication`] then cannot fail.
    pub fn draft_authentication(
        &self,
        owner: &Caller,
        name: &str,
        service_id: &str,
        environment_id: &str,
    ) -> Result<Authentication, Refusal> {
        self.check_owner(owner)?;
        refuse_empty("name", name)?;
        let service = self.service(service_id)?;
        let environment = service.environment(environment_id).ok_or_else(|| {
            let known: Vec<_> = service
                .environments
                .iter()
                .map(|known| &*known.id)
                .collect();
            let hint = format!("The service's environments are {}.", known.join(", "));
            Refusal::not_found("service environment", environment_id).hint(hint)
        })?;
        Ok(Authentication {
            id: Id::default(),
            owner: owner.clone(),
            name: name.into(),
            service: service.clone(),
            environment: environment.clone(),
            scopes: Vec::new(),
            hidden: false,
            custom_fields: None,
        })
    }

    pub fn add_authentication(&mut self, mut draft: Authentication) -> Arc<Authentication> {
        if draft.id.is_empty() {
            draft.id = self.authentications.fresh_id(&mut self.ids);
        }
        self.authentications.put(draft)
    }

    /// REST lets the master read, change and delete any authentication, though not use it.
    pub fn managed_authentication(
        &self,
        caller: &Caller,
        id: &str,
    ) -> Result<&Arc<Authentication>, Refusal> {
        match self.authentications.get(id) {
            Some(found) if *caller == Caller::Master => Ok(found),
            _ => self.authentication(caller, id),
        }
    }

    /// As [`Self::draft_authentication`], where the environment alone names the service.
    pub fn draft_in_environment(
        &self,
        owner: &Caller,
        name: &str,
        environment_id: &str,
    ) -> Result<Authentication, Refusal> {
        let has_environment =
            |service: &&Arc<Service>| service.environment(environment_id).is_some();
        let service = self.services.iter().find(has_environment).ok_or_else(|| {
            let hint = "Environments come from the seed's services; GET /_mock/state lists them.";
            Refusal::not_found("service environment", environment_id).hint(hint)
        })?;
        self.draft_authentication(owner, name, &service.id, environment_id)
    }

    pub fn replace_authentication(
        &mut self,
        caller: &Caller,
        id: &str,
        submitted: Submitted,
    ) -> Result<Arc<Authentication>, Refusal> {
        let mut changed = Authentication::clone(self.managed_authentication(caller, id)?);
        refuse_empty("name", submitted.name)?;
        changed.name = submitted.name.into();
        changed.scopes = submitted.scopes.unwrap_or(changed.scopes);
        Ok(self.authentications.put(changed))
    }

    /// What Tray posts some days before an authentication expires.
    pub fn expiry_notice(&self, id: &str) -> Result<Value, Error> {
        let missing = || format!("the account has no authentication {id:?}");
        let found = self.authentications.get(id);
        let found = found.ok_or_else(|| Error::new(ErrorKind::NotFound, missing()))?;
        let user = match &found.owner {
            Caller::User(id) => self.users.get(id),
            Caller::Master => None,
        };
        let masters = "the message is about an end user's authentication, and this is the master's";
        let user = user.ok_or_else(|| Error::invalid(masters))?;
        Ok(object([
            ("authentication_name", found.name.as_str().into()),
            ("service_name", found.service.name.as_str().into()),
            ("user_id", user.id.to_string().into()),
            ("authId", id.into()),
            ("external_user_id", user.external_user_id.to_string().into()),
        ]))
    }

    /// Also empties the slots that used it.
    pub fn remove_authentication(&mut self, owner: &Caller, id: &str) -> Result<(), Refusal> {
        self.authentication(owner, id)?;
        self.authentications.remove(id);
        let owned: Vec<_> = self.instances.owned_by(owner).cloned().collect();
        for instance in owned {
            if instance.values.auth.values().any(|used| &**used == id) {
                let mut instance = Arc::unwrap_or_clone(instance);
                instance.values.auth.retain(|_, used| &**used != id);
                self.store_instance(instance);
            }
        }
        Ok(())
    }
}

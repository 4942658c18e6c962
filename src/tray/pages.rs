//! The rules of the Config Wizard and the auth dialog: who may open one, and what it may save.

use std::sync::Arc;

use serde::Deserialize;

use super::authentications::Authentication;
use super::catalogue::{Service, Slot, Solution};
use super::clock::Time;
use super::credentials::{Death, Kind, Rejection};
use super::ids::{Id, Secret, UserId};
use super::instances::{Instance, InstanceChange, Values};
use super::json::{self, Value};
use super::refusal::{Refusal, refuse_empty};
use super::{Caller, Data};

/// What a page was opened to do. Its key allows that and nothing else.
#[derive(Clone, Debug)]
pub enum Task {
    Configure {
        instance: Id,
    },
    Connect(Connect),
    Reconnect {
        authentication: Id,
    },
    /// The page has saved. Its key now only repeats the answer, in case that was lost.
    Done(Receipt),
}

#[derive(Clone, Debug)]
pub struct Receipt {
    form: Form,
    saved: Saved,
    time: Time,
}

/// The authentication that a dialog saved, or `None` for the wizard.
pub type Saved = Option<Arc<Authentication>>;

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Wizard(WizardForm),
    Dialog(AuthForm),
}

/// A new authentication, as far as the page's address decides it.
#[derive(Clone, Debug, Default)]
pub struct Connect {
    pub service: Option<Id>,
    pub environment: Option<Id>,
    pub scopes: Vec<String>,
    /// The instance and auth slot that receive it.
    pub slot: Option<(Id, String)>,
}

#[derive(Debug, thiserror::Error)]
pub enum PageError {
    #[error("{0}")]
    Dead(#[from] Rejection),
    #[error("This code was made for another user than the owner of this {0}.")]
    Foreign(&'static str),
    #[error("{0}.")]
    Refused(#[from] Refusal),
}

/// What a page has to show.
pub enum Subject {
    Instance(Arc<Instance>),
    /// The services that a new authentication may be for, each with the allowed environments.
    Services(Vec<Service>),
    Authentication(Arc<Authentication>),
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct AuthForm {
    /// Left out where the person kept the name of an existing authentication.
    name: Option<String>,
    #[serde(default)]
    service_id: Id,
    #[serde(default)]
    environment_id: Id,
}

/// Pairs of a slot's external id and what the person chose for it.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub struct WizardForm {
    config: Vec<(String, Option<String>)>,
    /// The defaults that the page showed and the person left alone. They fill only unset slots.
    defaults: Vec<(String, Option<String>)>,
    auth: Vec<(String, Id)>,
    new_auth: Vec<(String, AuthForm)>,
    /// The auth slots to empty.
    disconnect: Vec<String>,
}

impl Data {
    /// Whether a code would open a page, and for whom.
    pub fn check_page(&mut self, code: &str, task: &Task) -> Result<(UserId, Subject), PageError> {
        let user = self.holder(code, Kind::Code)?;
        let subject = self.subject(&Caller::User(user.clone()), task)?;
        Ok((user, subject))
    }

    /// Trades a code for the page's key. A page that cannot open leaves the code unspent.
    pub fn open_page(&mut self, code: &str, task: Task) -> Result<(Secret, Subject), PageError> {
        let (user, subject) = self.check_page(code, &task)?;
        let key = self.issue(Kind::PageKey, &user, Some(task))?;
        self.credentials.spend(code, self.clock.now());
        Ok((key, subject))
    }

    /// A page saves once. The same form again gets the same answer.
    pub fn submit_page(&mut self, key: &str, form: Form) -> Result<Saved, PageError> {
        let (owner, task) = self.page_task(key)?;
        let saved = match (task, form.clone()) {
            (Task::Done(receipt), _) if receipt.form == form => return Ok(receipt.saved),
            (Task::Done(receipt), _) => {
                let past = Some((owner.username().into(), Death::Used(receipt.time)));
                let unknown = Rejection::unknown(Kind::PageKey);
                return Err(Rejection { past, ..unknown }.into());
            }
            (Task::Configure { instance }, Form::Wizard(form)) => {
                self.finish_wizard(owner, instance, form)?;
                None
            }
            (task, Form::Dialog(form)) => Some(self.finish_dialog(owner, task, form)?),
            (_, Form::Wizard(_)) => return Err(Rejection::unknown(Kind::PageKey).into()),
        };
        let receipt = Receipt {
            form,
            saved: saved.clone(),
            time: self.clock.now(),
        };
        self.credentials.set_task(key, Task::Done(receipt));
        Ok(saved)
    }

    fn finish_wizard(&mut self, owner: Caller, id: Id, form: WizardForm) -> Result<(), PageError> {
        let instance = self.instance(&owner, &id)?.clone();
        let solution = &instance.latest;
        let config_slots = form.config.iter().chain(&form.defaults);
        let config_slots = config_slots.map(|(id, _)| (id, false));
        let auth_slots = form.auth.iter().map(|(id, _)| id).chain(&form.disconnect);
        let auth_slots = auth_slots.chain(form.new_auth.iter().map(|(id, _)| id));
        for (id, is_auth) in config_slots.chain(auth_slots.map(|id| (id, true))) {
            if solution.slot(id, is_auth).is_none_or(|slot| slot.hidden) {
                return Err(Refusal::not_found("slot", id).into());
            }
        }
        let mut config = form.config;
        let defaults = form.defaults.into_iter();
        config.extend(defaults.filter(|(slot, _)| !instance.values.has_config(slot)));
        let auth = form.auth;
        let mut values = Values { config, auth };
        self.check_values(&owner, &values, &[solution])?;
        let drafts = form
            .new_auth
            .into_iter()
            .map(|(slot, form)| Ok((slot, self.draft_from(&owner, &form)?)))
            .collect::<Result<Vec<_>, Refusal>>()?;
        let mut disconnected = Instance::clone(&instance);
        let kept = &mut disconnected.values.auth;
        kept.retain(|(slot, _)| !form.disconnect.contains(slot));
        let mut merged = disconnected.values.clone();
        merged.merge(values.clone());
        merged.auth.extend(
            drafts
                .iter()
                .map(|(slot, draft)| (slot.clone(), draft.id.clone())),
        );
        refuse_empty_slots(solution, &merged)?;

        self.store_instance(disconnected);
        for (slot, draft) in drafts {
            let id = self.add_authentication(draft).id.clone();
            values.auth.push((slot, id));
        }
        self.fill_slots(&owner, &id, values)?;
        Ok(())
    }

    fn finish_dialog(
        &mut self,
        owner: Caller,
        task: Task,
        form: AuthForm,
    ) -> Result<Arc<Authentication>, PageError> {
        let saved = match (self.subject(&owner, &task)?, task) {
            (Subject::Authentication(current), _) => {
                let mut renamed = Arc::unwrap_or_clone(current);
                renamed.name = form.name.unwrap_or(renamed.name);
                refuse_empty("name", &renamed.name)?;
                self.authentications.put(renamed)
            }
            (Subject::Services(offered), Task::Connect(connect)) => {
                let mut draft = self.draft_from(&owner, &form)?;
                let service = offered.iter().find(|service| service.id == form.service_id);
                let mut environments = service.iter().flat_map(|service| &service.environments);
                if !environments.any(|environment| environment.id == form.environment_id) {
                    let message = "This page was opened for another service or environment";
                    return Err(Refusal::bad_argument(message.into()).into());
                }
                draft.scopes = connect.scopes;
                let saved = self.add_authentication(draft);
                if let Some((instance, slot)) = connect.slot {
                    let mut values = Values::default();
                    values.auth.push((slot, saved.id.clone()));
                    self.fill_slots(&owner, &instance, values)?;
                }
                saved
            }
            _ => return Err(Rejection::unknown(Kind::PageKey).into()),
        };
        Ok(saved)
    }

    /// If the page has saved already, it is too late, and the result is what it saved.
    pub fn cancel_page(&mut self, key: &str) -> Result<Option<Saved>, PageError> {
        if let (_, Task::Done(receipt)) = self.page_task(key)? {
            return Ok(Some(receipt.saved));
        }
        self.credentials.spend(key, self.clock.now());
        Ok(None)
    }

    fn page_task(&mut self, key: &str) -> Result<(Caller, Task), Rejection> {
        let grant = self
            .credentials
            .check(key, Kind::PageKey, self.clock.now())?;
        let task = grant.task.as_deref().cloned();
        let task = task.ok_or(Rejection::unknown(Kind::PageKey))?;
        Ok((Caller::User(grant.user.clone()), task))
    }

    fn subject(&self, owner: &Caller, task: &Task) -> Result<Subject, PageError> {
        let own_instance = |id: &str| match self.instances.get(id) {
            Some(instance) if instance.owner != *owner => {
                Err(PageError::Foreign("solution instance"))
            }
            _ => Ok(self.instance(owner, id)?),
        };
        match task {
            Task::Done(_) => Err(Rejection::unknown(Kind::PageKey).into()),
            Task::Configure { instance } => Ok(Subject::Instance(own_instance(instance)?.clone())),
            Task::Reconnect { authentication: id } => match self.authentications.get(id) {
                Some(authentication) if authentication.owner != *owner => {
                    Err(PageError::Foreign("authentication"))
                }
                _ => Ok(Subject::Authentication(
                    self.authentication(owner, id)?.clone(),
                )),
            },
            Task::Connect(connect) => {
                let mut service = connect.service.as_ref();
                if let Some((instance, slot)) = &connect.slot {
                    let slots = &own_instance(instance)?.latest.auth_slots;
                    let found = slots
                        .iter()
                        .find(|candidate| candidate.external_id == *slot);
                    let found = found.ok_or_else(|| Refusal::not_found("auth slot", slot))?;
                    service = found.service_id.as_ref().or(service);
                }
                let offered = self.offered_services(service, connect.environment.as_ref())?;
                Ok(Subject::Services(offered))
            }
        }
    }

    /// The services and environments to choose from, narrowed to the ones that are given.
    pub fn offered_services(
        &self,
        service: Option<&Id>,
        environment: Option<&Id>,
    ) -> Result<Vec<Service>, Refusal> {
        let mut offered: Vec<Service> = match service {
            Some(id) => vec![Service::clone(self.service(id)?)],
            None => self
                .services
                .iter()
                .map(|service| Service::clone(service))
                .collect(),
        };
        if let Some(id) = environment {
            for service in &mut offered {
                service
                    .environments
                    .retain(|environment| environment.id == *id);
            }
            offered.retain(|service| !service.environments.is_empty());
            if offered.is_empty() {
                let mut missing = Refusal::not_found("service environment", id);
                if let Some(service) = service {
                    missing.message += &format!(" in the service {:?}", &**service);
                }
                return Err(missing);
            }
        }
        Ok(offered)
    }

    fn draft_from(&self, owner: &Caller, form: &AuthForm) -> Result<Authentication, Refusal> {
        let name = form.name.as_deref().unwrap_or_default();
        self.draft_authentication(owner, name, &form.service_id, &form.environment_id)
    }

    fn fill_slots(&mut self, owner: &Caller, id: &str, values: Values) -> Result<(), Refusal> {
        let change = InstanceChange {
            values,
            ..InstanceChange::default()
        };
        self.upgrade_instance(owner, id, change).map(drop)
    }
}

/// A hidden slot is the app's to fill, so it does not hold the person up.
fn refuse_empty_slots(solution: &Solution, values: &Values) -> Result<(), Refusal> {
    let is_empty = |slot: &Slot| match values.config(&slot.external_id) {
        Some(text) => match json::parse(text) {
            Some(Value::String(text)) => text.as_str().trim().is_empty(),
            Some(value) => value.is_null(),
            None => text.trim().is_empty(),
        },
        None if values.has_config(&slot.external_id) => true,
        None => values.lacks(slot) || slot.default_value == "",
    };
    match solution
        .slots()
        .find(|slot| slot.required && !slot.hidden && is_empty(slot))
    {
        Some(slot) => Err(Refusal::bad_argument(format!(
            "The slot {:?} is required",
            slot.external_id
        ))),
        None => Ok(()),
    }
}

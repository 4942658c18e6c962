//! What an open page may save.

use std::sync::Arc;

use serde::Deserialize;

use super::{PageError, Subject, Task};
use crate::tray::authentications::Authentication;
use crate::tray::catalogue::{Slot, Solution};
use crate::tray::clock::Time;
use crate::tray::credentials::{Death, Kind, Rejection};
use crate::tray::ids::Id;
use crate::tray::instances::{Instance, InstanceChange, Values};
use crate::tray::json::{self, Value};
use crate::tray::refusal::{Refusal, refuse_empty};
use crate::tray::{Caller, Data};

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

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct AuthForm {
    /// Left out where the person kept the name of an existing authentication.
    pub(super) name: Option<String>,
    #[serde(default)]
    pub(super) service_id: Id,
    #[serde(default)]
    pub(super) environment_id: Id,
}

/// Pairs of a slot's external id and what the person chose for it.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub struct WizardForm {
    pub(super) config: Vec<(String, Option<String>)>,
    /// What the page showed and the person left alone. They fill unset slots,
    /// and required ones that the app has emptied meanwhile.
    pub(super) defaults: Vec<(String, Option<String>)>,
    pub(super) auth: Vec<(String, Id)>,
    pub(super) new_auth: Vec<(String, AuthForm)>,
    /// The auth slots to empty.
    pub(super) disconnect: Vec<String>,
}

impl Data {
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
            (Task::Configure { instance, shown }, Form::Wizard(form)) => {
                if self.instance(&owner, &instance)?.latest.fingerprint() != shown {
                    return Err(PageError::Outdated);
                }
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
        config.extend(defaults.filter(|(id, _)| {
            let is_emptied = |slot: &Slot| slot.required && is_empty(slot, &instance.values);
            !instance.has_current_value(id) || solution.slot(id, false).is_some_and(is_emptied)
        }));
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

    fn page_task(&mut self, key: &str) -> Result<(Caller, Task), PageError> {
        let grant = self
            .credentials
            .check(key, Kind::PageKey, self.clock.now())?;
        let task = grant.task.as_deref().cloned();
        let task = task.ok_or(Rejection::unknown(Kind::PageKey))?;
        let holder = grant.user.clone();
        Ok((self.caller_named(&holder)?, task))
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

fn is_empty(slot: &Slot, values: &Values) -> bool {
    match values.config(&slot.external_id) {
        Some(text) => match json::parse(text) {
            Some(Value::String(text)) => text.as_str().trim().is_empty(),
            Some(value) => value.is_null(),
            None => text.trim().is_empty(),
        },
        None if values.has_config(&slot.external_id) => true,
        None => values.lacks(slot) || slot.default_value == "",
    }
}

/// A hidden slot is the app's to fill, so it does not hold the person up.
fn refuse_empty_slots(solution: &Solution, values: &Values) -> Result<(), Refusal> {
    match solution
        .slots()
        .find(|slot| slot.required && !slot.hidden && is_empty(slot, values))
    {
        Some(slot) => Err(Refusal::bad_argument(format!(
            "The slot {:?} is required",
            slot.external_id
        ))),
        None => Ok(()),
    }
}

//! What an open page may save.

use std::sync::Arc;

use ahash::{HashMap, HashSet};
use serde::Deserialize;

use super::{Subject, Task};
use crate::error::{Error, ErrorKind};
use crate::tray::authentications::Authentication;
use crate::tray::clock::Time;
use crate::tray::credentials::{Death, Kind, Rejection};
use crate::tray::ids::Id;
use crate::tray::instances::{Instance, InstanceChange, Values};
use crate::tray::json::{self, Value};
use crate::tray::refusal::{Refusal, refuse_empty};
use crate::tray::solutions::{ConfigSlot, Solution};
use crate::tray::{Caller, Data};

const OUTDATED: &str =
    "The solution has changed while this page was open, so nothing was saved. Open it again.";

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
    pub fn submit_page(&mut self, key: &str, form: Form) -> Result<Saved, Error> {
        let (owner, task) = self.page_task(key)?;
        let saved = match (task, form.clone()) {
            (Task::Done(receipt), _) if receipt.form == form => return Ok(receipt.saved),
            (Task::Done(receipt), _) => {
                let past = Some((owner.username().into(), Death::Used(receipt.time)));
                let unknown = Rejection::unknown(Kind::PageKey);
                return Err(Rejection { past, ..unknown }.into());
            }
            (Task::Configure { instance, shown }, Form::Wizard(form)) => {
                let instance = self.instance(&owner, &instance)?.clone();
                if shown.as_ref() != Some(&instance.latest) {
                    return Err(Error::new(ErrorKind::CodeExpired, OUTDATED));
                }
                self.finish_wizard(&instance, form)?;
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

    fn finish_wizard(&mut self, before: &Instance, form: WizardForm) -> Result<(), Refusal> {
        let owner = &before.owner;
        let solution = &before.latest;
        let config = solution.shown_config_slots();
        let config: HashMap<_, _> = config.map(|slot| (&slot.external_id, slot)).collect();
        let auth = solution.shown_auth_slots();
        let auth: HashSet<_> = auth.map(|slot| &slot.external_id).collect();
        let filled = form.config.iter().chain(&form.defaults).map(|(id, _)| id);
        let connected = form.auth.iter().map(|(id, _)| id).chain(&form.disconnect);
        let connected = connected.chain(form.new_auth.iter().map(|(id, _)| id));
        let unknown = filled.filter(|id| !config.contains_key(id));
        let mut unknown = unknown.chain(connected.filter(|id| !auth.contains(id)));
        if let Some(id) = unknown.next() {
            return Err(Refusal::not_found("slot", id));
        }

        let defaults = form.defaults.into_iter().filter(|(id, _)| {
            let slot = config[id];
            !before.has_current_value(slot) || (slot.required && is_empty(slot, &before.values))
        });
        let mut instance = before.clone();
        let values = &mut instance.values;
        values
            .config
            .extend(form.config.into_iter().chain(defaults));
        values.auth.retain(|id, _| !form.disconnect.contains(id));
        for (slot, id) in form.auth {
            self.authentication(owner, &id)?;
            values.auth.insert(slot, id);
        }
        let mut drafts = Vec::new();
        for (slot, form) in form.new_auth {
            values.auth.insert(slot.clone(), Id::default());
            drafts.push((slot, self.draft_from(owner, &form)?));
        }
        refuse_empty_slots(solution, values)?;

        for (slot, draft) in drafts {
            values.auth[&slot] = self.add_authentication(draft).id.clone();
        }
        instance.upgrade_if_ready(&mut self.ids);
        self.store_instance(instance);
        Ok(())
    }

    fn finish_dialog(
        &mut self,
        owner: Caller,
        task: Task,
        form: AuthForm,
    ) -> Result<Arc<Authentication>, Error> {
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
                if service.is_none_or(|service| service.environment(&form.environment_id).is_none())
                {
                    let message = "This page was opened for another service or environment.";
                    return Err(Error::invalid(message));
                }
                draft.scopes = connect.scopes;
                let saved = self.add_authentication(draft);
                if let Some((instance, slot)) = connect.slot {
                    let mut change = InstanceChange {
                        upgrades: true,
                        ..InstanceChange::default()
                    };
                    change.values.auth.insert(slot, saved.id.clone());
                    self.update_instance(&owner, &instance, change)?;
                }
                saved
            }
            _ => return Err(Rejection::unknown(Kind::PageKey).into()),
        };
        Ok(saved)
    }

    /// If the page has saved already, it is too late, and the result is what it saved.
    pub fn cancel_page(&mut self, key: &str) -> Result<Option<Saved>, Error> {
        if let (_, Task::Done(receipt)) = self.page_task(key)? {
            return Ok(Some(receipt.saved));
        }
        self.credentials.spend(key, self.clock.now());
        Ok(None)
    }

    fn page_task(&mut self, key: &str) -> Result<(Caller, Task), Error> {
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
}

fn is_empty(slot: &ConfigSlot, values: &Values) -> bool {
    match values.config.get(&slot.external_id) {
        Some(Some(text)) => match json::parse_or_text(text) {
            Value::String(text) => text.as_str().trim().is_empty(),
            value => value.is_null(),
        },
        Some(None) => true,
        None => slot.prefilled().is_none(),
    }
}

/// A hidden slot is the app's to fill, so it does not hold the person up.
fn refuse_empty_slots(solution: &Solution, values: &Values) -> Result<(), Refusal> {
    let refusal = |id| Refusal::bad_argument(format!("The slot {id:?} is required"));
    for slot in solution.shown_config_slots() {
        if slot.required && is_empty(slot, values) {
            return Err(refusal(&slot.external_id));
        }
    }
    for slot in solution.shown_auth_slots() {
        if slot.required && !values.auth.contains_key(&slot.external_id) {
            return Err(refusal(&slot.external_id));
        }
    }
    Ok(())
}

//! Plays the end user: opens a page, fills in its form, and submits that as the page's script would.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;

use super::{Address, AuthForm, Form, Subject, WizardForm};
use crate::error::Error;
use crate::tray::Data;
use crate::tray::ids::Id;
use crate::tray::instances::Instance;
use crate::tray::json::Value;
use crate::tray::refusal::Refusal;
use crate::tray::services::Service;

/// What a person enters in the wizard, by each slot's external id. Null empties a slot.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Choices {
    pub config: BTreeMap<String, Value>,
    pub auth: BTreeMap<String, Option<Account>>,
}

#[derive(Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "an authentication's id, or {\"name\": …} for a new one"
)]
pub enum Account {
    Existing(String),
    New { name: String },
}

impl Data {
    pub fn play_wizard(
        &mut self,
        address: Address,
        choices: Choices,
    ) -> Result<Arc<Instance>, Error> {
        let other_page = || Error::invalid("This URL is the auth dialog's, and not the wizard's.");
        if !address.is_wizard() {
            return Err(other_page());
        }
        let (key, Subject::Instance(instance)) = self.open_page(&address.code, address.task)?
        else {
            return Err(other_page());
        };
        let form = self.wizard_form(&instance, choices)?;
        self.submit_page(&key, Form::Wizard(form))?;
        Ok(self.instance(&instance.owner, &instance.id)?.clone())
    }

    /// Returns the authentication's id. Without a name, a new one is named after its service.
    pub fn play_dialog(&mut self, address: Address, name: Option<String>) -> Result<Id, Error> {
        if address.is_wizard() {
            let message = "This URL is the wizard's, and not the auth dialog's.";
            return Err(Error::invalid(message));
        }
        let (key, subject) = self.open_page(&address.code, address.task)?;
        let name = name.filter(|_| address.asks_name);
        let form = match subject {
            Subject::Services(offered) => new_account(name, &offered)?,
            _ => AuthForm {
                name,
                ..AuthForm::default()
            },
        };
        let saved = self.submit_page(&key, Form::Dialog(form))?;
        Ok(saved.map(|saved| saved.id.clone()).unwrap_or_default())
    }

    fn wizard_form(&self, instance: &Instance, choices: Choices) -> Result<WizardForm, Refusal> {
        let mut form = WizardForm::default();
        for slot in instance.latest.shown_config_slots() {
            if !choices.config.contains_key(&slot.external_id)
                && !instance.has_current_value(slot)
                && let Some(text) = slot.prefilled()
            {
                form.defaults.push((slot.external_id.clone(), Some(text)));
            }
        }
        for (slot, value) in choices.config {
            form.config.push((slot, as_stored(&value)));
        }
        for (id, account) in choices.auth {
            let slot = instance.latest.auth_slot(&id);
            let slot = slot.ok_or_else(|| Refusal::not_found("slot", &id))?;
            match account {
                None => form.disconnect.push(id),
                Some(Account::New { name }) => {
                    let offered = self.offered_services(slot.service_id.as_ref(), None)?;
                    form.new_auth.push((id, new_account(Some(name), &offered)?));
                }
                Some(Account::Existing(wanted)) => {
                    let mut offered = self.offered_authentications(instance, slot).into_iter();
                    let found = offered.find(|offered| *offered.id == wanted).ok_or_else(|| {
                        Refusal::bad_argument(format!(
                            "The wizard does not offer {wanted:?} for the slot {id:?}. It offers the \
                             user's own authentications for that slot's service, unless they are hidden"
                        ))
                    })?;
                    form.auth.push((id, found.id.clone()));
                }
            }
        }
        Ok(form)
    }
}

/// An empty field is saved as null.
fn as_stored(value: &Value) -> Option<String> {
    (!value.is_null() && *value != "").then(|| value.to_string())
}

/// For the service and the environment that the page has chosen already, which are its first.
fn new_account(name: Option<String>, offered: &[Service]) -> Result<AuthForm, Refusal> {
    let first = offered
        .first()
        .and_then(|service| Some((service, service.environments.first()?)));
    let none = || Refusal::bad_argument("The seed has no services to connect to".into());
    let (service, environment) = first.ok_or_else(none)?;
    Ok(AuthForm {
        name: name.or_else(|| Some(service.title.clone())),
        service_id: service.id.clone(),
        environment_id: environment.id.clone(),
    })
}

//! The rules of the Config Wizard and the auth dialog: who may open one, and what it shows.

mod address;
mod finishing;
mod saving;

use std::sync::Arc;

use super::authentications::Authentication;
use super::credentials::{Kind, Rejection};
use super::ids::{Id, Secret, UserId};
use super::instances::Instance;
use super::refusal::Refusal;
use super::services::Service;
use super::solutions::{AuthSlot, Solution};
use super::table::Row;
use super::{Caller, Data};
use crate::error::{Error, ErrorKind};
pub use address::Address;
pub use finishing::{Account, Choices};
use saving::Receipt;
pub use saving::{AuthForm, Form, Saved, WizardForm};

pub const NO_CODE: &str =
    "This address has no `code`. Add one from generateAuthorizationCode, as ?code=….";

/// What a page was opened to do. Its key allows that and nothing else.
#[derive(Clone, Debug)]
pub enum Task {
    Configure {
        instance: Id,
        /// Once the page is open, the solution that it shows.
        shown: Option<Arc<Solution>>,
    },
    Connect(Connect),
    /// Edits this authentication.
    Reconnect(Id),
    /// The page has saved. Its key now only repeats the answer, in case that was lost.
    Done(Receipt),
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

/// What a page has to show.
pub enum Subject {
    Instance(Arc<Instance>),
    /// The services that a new authentication may be for, each with the allowed environments.
    Services(Vec<Service>),
    Authentication(Arc<Authentication>),
}

impl Data {
    /// Whether a code would open a page, and for whom.
    pub fn check_page(&mut self, code: &str, task: &Task) -> Result<(UserId, Subject), Error> {
        let user = self.holder(code, Kind::Code)?;
        let subject = self.subject(&self.caller_named(&user)?, task)?;
        Ok((user, subject))
    }

    /// Trades a code for the page's key. A page that cannot open leaves the code unspent.
    pub fn open_page(&mut self, code: &str, mut task: Task) -> Result<(Secret, Subject), Error> {
        let (user, subject) = self.check_page(code, &task)?;
        if let (Task::Configure { shown, .. }, Subject::Instance(instance)) = (&mut task, &subject)
        {
            *shown = Some(instance.latest.clone());
        }
        let key = self.issue(Kind::PageKey, &user)?;
        self.credentials.set_task(&key, task);
        self.credentials.spend(code, self.clock.now());
        Ok((key, subject))
    }

    fn subject(&self, owner: &Caller, task: &Task) -> Result<Subject, Error> {
        let own_instance = |id: &str| {
            refuse_foreign("solution instance", self.instances.get(id), owner)?;
            Ok::<_, Error>(self.instance(owner, id)?.clone())
        };
        match task {
            Task::Done(_) => Err(Rejection::unknown(Kind::PageKey).into()),
            Task::Configure { instance, .. } => own_instance(instance).map(Subject::Instance),
            Task::Reconnect(id) => {
                refuse_foreign("authentication", self.authentications.get(id), owner)?;
                let edited = self.authentication(owner, id)?;
                Ok(Subject::Authentication(edited.clone()))
            }
            Task::Connect(connect) => {
                let mut service = connect.service.clone();
                if let Some((instance, slot)) = &connect.slot {
                    service = service_for(&own_instance(instance)?.latest, slot, service)?;
                }
                let offered = self.offered_services(service.as_ref(), connect.environment.as_ref());
                Ok(Subject::Services(offered?))
            }
        }
    }

    /// The owner's authentications that the wizard lists for a slot.
    pub fn offered_authentications(
        &self,
        instance: &Instance,
        slot: &AuthSlot,
    ) -> Vec<&Arc<Authentication>> {
        let current = instance.values.auth.get(&slot.external_id);
        let service = slot.service_id.as_ref();
        let owned = self.authentications.owned_by(&instance.owner);
        let offered = owned.filter(|owned| {
            let is_for_service = service.is_none_or(|id| *id == owned.service.id);
            Some(&owned.id) == current || (is_for_service && !owned.hidden)
        });
        offered.collect()
    }

    /// The services and environments to choose from, narrowed to the ones that are given.
    pub fn offered_services(
        &self,
        service: Option<&Id>,
        environment: Option<&Id>,
    ) -> Result<Vec<Service>, Refusal> {
        let mut offered: Vec<Service> = match service {
            Some(id) => vec![Service::clone(self.service(id)?)],
            None => self.services.to_vec(),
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
}

fn refuse_foreign(kind: &str, row: Option<&Arc<impl Row>>, owner: &Caller) -> Result<(), Error> {
    if row.is_some_and(|row| row.owner() != Some(owner)) {
        let message = format!("This code was made for another user than the owner of this {kind}.");
        return Err(Error::new(ErrorKind::CodeForeign, message));
    }
    Ok(())
}

/// The slot's own service, or else the one that the page's address asks for.
fn service_for(solution: &Solution, slot: &str, asked: Option<Id>) -> Result<Option<Id>, Refusal> {
    let found = solution.auth_slot(slot);
    let found = found.ok_or_else(|| Refusal::not_found("auth slot", slot))?;
    match (found.service_id.as_deref(), asked.as_deref()) {
        (Some(own), Some(asked)) if own != asked => Err(Refusal::bad_argument(format!(
            "The slot {slot:?} is for the service {own:?}, but serviceId is {asked:?}"
        ))),
        _ => Ok(found.service_id.clone().or(asked)),
    }
}

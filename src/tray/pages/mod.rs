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
use super::{Caller, Data};
use crate::error::{Error, ErrorKind};
pub use address::Address;
pub use finishing::{Account, Choices};
use saving::Receipt;
pub use saving::{AuthForm, Form, Saved, WizardForm};

/// What a page was opened to do. Its key allows that and nothing else.
#[derive(Clone, Debug)]
pub enum Task {
    Configure {
        instance: Id,
        /// Once the page is open, the solution that it shows.
        shown: Option<Arc<Solution>>,
    },
    Connect(Connect),
    Reconnect {
        authentication: Id,
    },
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

#[derive(Debug, thiserror::Error)]
pub enum PageError {
    #[error("{0}")]
    Dead(#[from] Rejection),
    #[error("This address has no `code`. Add one from generateAuthorizationCode, as ?code=….")]
    NoCode,
    #[error(
        "The solution has changed while this page was open, so nothing was saved. Open it again."
    )]
    Outdated,
    #[error("This code was made for another user than the owner of this {0}.")]
    Foreign(&'static str),
    #[error("{0}.")]
    Refused(#[from] Refusal),
}

/// For a page that is finished through a control.
impl From<PageError> for Error {
    fn from(error: PageError) -> Self {
        let kind = match error {
            PageError::Dead(rejection) => return rejection.into(),
            PageError::NoCode => ErrorKind::CodeUnknown,
            PageError::Foreign(_) => ErrorKind::CodeForeign,
            PageError::Refused(Refusal { code: Some(_), .. }) => ErrorKind::NotFound,
            PageError::Refused(_) | PageError::Outdated => ErrorKind::InvalidRequest,
        };
        Self::new(kind, error.to_string())
    }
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
    pub fn check_page(&mut self, code: &str, task: &Task) -> Result<(UserId, Subject), PageError> {
        if code.is_empty() {
            return Err(PageError::NoCode);
        }
        let user = self.holder(code, Kind::Code)?;
        let subject = self.subject(&self.caller_named(&user)?, task)?;
        Ok((user, subject))
    }

    /// Trades a code for the page's key. A page that cannot open leaves the code unspent.
    pub fn open_page(
        &mut self,
        code: &str,
        mut task: Task,
    ) -> Result<(Secret, Subject), PageError> {
        let (user, subject) = self.check_page(code, &task)?;
        if let (Task::Configure { shown, .. }, Subject::Instance(instance)) = (&mut task, &subject)
        {
            *shown = Some(instance.latest.clone());
        }
        let key = self.issue(Kind::PageKey, &user, Some(task))?;
        self.credentials.spend(code, self.clock.now());
        Ok((key, subject))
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
            Task::Configure { instance, .. } => {
                Ok(Subject::Instance(own_instance(instance)?.clone()))
            }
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
                    let found = own_instance(instance)?.latest.auth_slot(slot);
                    let found = found.ok_or_else(|| Refusal::not_found("auth slot", slot))?;
                    if let Some(own) = &found.service_id
                        && let Some(asked) = service
                        && own != asked
                    {
                        let message = format!(
                            "The slot {slot:?} is for the service {:?}, but serviceId is {:?}",
                            &**own, &**asked
                        );
                        return Err(Refusal::bad_argument(message).into());
                    }
                    service = found.service_id.as_ref().or(service);
                }
                let offered = self.offered_services(service, connect.environment.as_ref())?;
                Ok(Subject::Services(offered))
            }
        }
    }

    /// The owner's authentications that the wizard lists for a slot.
    pub fn offered_authentications<'a>(
        &'a self,
        instance: &'a Instance,
        slot: &'a AuthSlot,
    ) -> impl Iterator<Item = &'a Arc<Authentication>> {
        let current = instance.values.auth.get(&slot.external_id);
        self.authentications
            .owned_by(&instance.owner)
            .filter(move |owned| {
                let is_for_service = slot
                    .service_id
                    .as_ref()
                    .is_none_or(|id| *id == owned.service.id);
                Some(&owned.id) == current || (is_for_service && !owned.hidden)
            })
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
}

//! What is built in Tray's UI and only read through the API: services, solutions and connectors.

use std::sync::Arc;

use super::ids::Id;
use super::json::{self, Value};
use super::paging::{Page, Paging, Search};
use super::refusal::{ErrorCode, Refusal};
use super::table::{Row, Scope};
use super::triggers::TriggerReply;
use super::{Caller, Data};

/// Something that an authentication connects to.
#[derive(Clone, Debug)]
pub struct Service {
    pub id: Id,
    pub name: String,
    pub title: String,
    pub version: String,
    pub icon: String,
    pub auth_type: String,
    pub environments: Vec<Environment>,
}

#[derive(Clone, Debug, Default)]
pub struct Environment {
    pub id: Id,
    pub title: String,
    pub name: String,
}

/// One version of an integration that end users can instantiate.
#[derive(Clone, Debug)]
pub struct Solution {
    pub id: Id,
    pub title: String,
    pub description: Option<String>,
    pub tags: Vec<String>,
    pub custom_fields: Vec<(String, String)>,
    pub config_slots: Vec<Slot>,
    pub auth_slots: Vec<Slot>,
    pub workflows: Vec<Workflow>,
}

/// A setting or an authentication that each instance supplies.
#[derive(Clone, Debug)]
pub struct Slot {
    pub external_id: String,
    pub title: String,
    pub is_auth: bool,
    /// Kept out of the wizard, so that the app has to fill it.
    pub hidden: bool,
    /// Null for an auth slot.
    pub default_value: Value,
    /// The one service that the wizard offers for an auth slot.
    pub service_id: Option<Id>,
}

#[derive(Clone, Debug)]
pub struct Workflow {
    pub id: Id,
    pub name: String,
    pub webhook: bool,
    pub reply: Option<TriggerReply>,
}

/// What `callConnector` answers to the calls that fit.
#[derive(Clone)]
pub struct ConnectorResponse {
    pub connector: String,
    pub operation: String,
    pub version: Option<String>,
    pub input: Option<Value>,
    pub output: Value,
}

pub struct ConnectorCall<'a> {
    pub connector: &'a str,
    pub version: &'a str,
    pub operation: &'a str,
    pub auth_id: Option<&'a str>,
    pub input: &'a str,
}

impl Solution {
    pub fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.config_slots.iter().chain(&self.auth_slots)
    }

    pub fn slot(&self, external_id: &str, is_auth: bool) -> Option<&Slot> {
        (self.slots()).find(|slot| slot.external_id == external_id && slot.is_auth == is_auth)
    }
}

impl Row for Service {
    type Id = Id;

    fn id(&self) -> &Id {
        &self.id
    }
}

impl Row for Solution {
    type Id = Id;

    fn id(&self) -> &Id {
        &self.id
    }
}

impl Data {
    pub fn service(&self, id: &str) -> Result<&Arc<Service>, Refusal> {
        self.services.get(id).ok_or_else(|| {
            let hint = "Services come from the seed; GET /_mock/state lists them.";
            Refusal::not_found("service", id).hint(hint)
        })
    }

    pub fn solution(&self, id: &str) -> Result<&Arc<Solution>, Refusal> {
        self.solutions.get(id).ok_or_else(|| {
            let hint = "Solutions come from the seed; `viewer { solutions }` lists them.";
            Refusal::not_found("solution", id).hint(hint)
        })
    }

    /// With no tags, every solution; otherwise those that have any one of them.
    pub fn find_solutions(
        &self,
        tags: &[String],
        paging: &Paging,
    ) -> Result<Page<Solution>, Refusal> {
        let matches = |solution: &Solution| {
            tags.is_empty() || solution.tags.iter().any(|tag| tags.contains(tag))
        };
        Search::of_master(&self.solutions, Scope::All, matches).page(paging)
    }

    /// The output, as JSON text, of the declared response that fits the call most closely.
    pub fn call_connector(&self, caller: &Caller, call: &ConnectorCall) -> Result<String, Refusal> {
        if let Some(id) = call.auth_id {
            self.authentication(caller, id)?;
        }
        let input: Option<Value> = json::parse(call.input);
        let fits = |wanted| input.as_ref().is_some_and(|it| json::same(it, wanted));
        let fitting = self.connectors.iter().filter(|declared| {
            declared.connector == call.connector
                && declared.operation == call.operation
                && (declared.version.as_deref()).is_none_or(|version| version == call.version)
                && declared.input.as_ref().is_none_or(fits)
        });
        let closest = fitting.min_by_key(|found| (found.input.is_none(), found.version.is_none()));
        let closest = closest.ok_or_else(|| call.undeclared())?;
        Ok(closest.output.to_string())
    }
}

impl ConnectorCall<'_> {
    fn undeclared(&self) -> Refusal {
        let (connector, operation) = (self.connector, self.operation);
        let message = format!("The connector operation {operation} was not found");
        Refusal::new(ErrorCode::ResourceDoesNotExist, message).hint(format!(
            "No declared response fits this connector, operation, version and input. Add one to \
             the seed: connectors: [{{connector: {connector:?}, operation: {operation:?}, \
             output: {{}}}}]"
        ))
    }
}

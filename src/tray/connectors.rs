//! Calls to connectors, which the seed's entries answer.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::connector_versions::ConnectorVersion;
use super::json::{Value, object, or_default, same};
use super::paging::meets;
use super::refusal::{ErrorCode, Refusal};
use super::schemas::Schema;
use super::{Caller, Data};

/// What `callConnector` and REST's `/call` answer to one kind of call.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ConnectorResponse {
    pub connector: String,
    pub operation: String,
    /// Matches only this version.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
    /// Matches only an input that equals this JSON value.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Value>)]
    pub input: Option<Arc<Value>>,
    /// `error` makes it a failure at the service.
    #[serde(default, deserialize_with = "or_default")]
    #[serde(skip_serializing_if = "is_success")]
    #[schema(value_type = String, pattern = "^(success|error)$")]
    pub outcome: CallOutcome,
    /// Any JSON value, not stringified.
    #[schema(value_type = Value)]
    pub output: Arc<Value>,
}

/// How the call went at the service.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CallOutcome {
    #[default]
    Success,
    Error,
}

fn is_success(outcome: &CallOutcome) -> bool {
    *outcome == CallOutcome::Success
}

pub struct ConnectorCall<'a> {
    pub connector: &'a str,
    pub version: &'a str,
    pub operation: &'a str,
    pub auth_id: Option<&'a str>,
    /// `None` for text that holds no JSON.
    pub input: Option<&'a Value>,
}

/// What REST's `/call` answers.
#[derive(Serialize)]
pub struct Called {
    outcome: CallOutcome,
    output: Arc<Value>,
    #[serde(skip)]
    pub hint: Option<String>,
}

impl ConnectorResponse {
    /// REST's output is always an object.
    pub fn output_object(&self) -> Arc<Value> {
        if self.output.is_object() {
            return self.output.clone();
        }
        Arc::new(object([("result", Value::clone(&self.output))]))
    }
}

impl Data {
    /// The output, as JSON text, for GraphQL. What that checks of a call is unpublished.
    pub fn call_connector(&self, caller: &Caller, call: &ConnectorCall) -> Result<String, Refusal> {
        if let Some(id) = call.auth_id {
            self.authentication(caller, id)?;
        }
        Ok(self.closest_entry(call)?.output.to_string())
    }

    /// As REST does it: the connector and the authentication are checked first. The answer counts
    /// only if the input then fits the schema that is returned with it.
    pub fn call_over_rest(
        &self,
        caller: &Caller,
        call: &ConnectorCall,
        wants_schema: bool,
    ) -> Result<(Option<Schema>, Called), Refusal> {
        let connector = self.connector(call.connector, call.version)?;
        if let Some(id) = call.auth_id {
            self.check_authentication(caller, id, &connector)?;
        }
        let Some(operation) = self.operation(&connector, call.operation) else {
            return Ok((None, call.undeclared().into()));
        };
        let schema = operation.input_schema.clone();
        let (outcome, output) = match self.closest_entry(call) {
            _ if wants_schema => (
                CallOutcome::Success,
                self.output_schema(&connector, &operation),
            ),
            Ok(entry) => (entry.outcome, entry.output_object()),
            Err(undeclared) => return Ok((schema, undeclared.into())),
        };
        let called = Called {
            outcome,
            output,
            hint: None,
        };
        Ok((schema, called))
    }

    /// The entries that apply to one version of a connector.
    pub(super) fn entries(
        &self,
        name: &str,
        version: &str,
    ) -> impl Iterator<Item = &ConnectorResponse> {
        let applies = move |entry: &&ConnectorResponse| {
            entry.connector == name && meets(entry.version.as_deref(), version)
        };
        self.connectors.iter().filter(applies)
    }

    fn closest_entry(&self, call: &ConnectorCall) -> Result<&ConnectorResponse, Refusal> {
        let fits = |wanted| call.input.is_some_and(|input| same(input, wanted));
        let fitting = self.entries(call.connector, call.version).filter(|entry| {
            entry.operation == call.operation && entry.input.as_deref().is_none_or(fits)
        });
        let closest = fitting.min_by_key(|found| (found.input.is_none(), found.version.is_none()));
        closest.ok_or_else(|| call.undeclared())
    }

    fn check_authentication(
        &self,
        caller: &Caller,
        id: &str,
        connector: &ConnectorVersion,
    ) -> Result<(), Refusal> {
        let is_uuid = id.len() == 36 && Uuid::try_parse(id).is_ok();
        // A seed may pin any text as an id.
        if !is_uuid && self.authentications.locate(id).is_none() {
            return Err(Refusal::bad_argument("authId must be a UUID".into()));
        }
        let used = &self.authentication(caller, id)?.service;
        match self.service_of(connector) {
            Some(needed) if needed.id != used.id => {
                let refusal = Refusal::new(ErrorCode::AccessNotAllowed, FORBIDDEN.into());
                Err(refusal.hint(format!(
                    "The authentication is for the service {:?}, and the connector for {:?}.",
                    used.name, needed.name
                )))
            }
            _ => Ok(()),
        }
    }
}

pub const FORBIDDEN: &str = "The request is forbidden";

impl ConnectorCall<'_> {
    fn undeclared(&self) -> Refusal {
        let connector = self.connector;
        let operation = self.operation;
        let message = format!("The connector operation {operation} was not found");
        Refusal::new(ErrorCode::ResourceDoesNotExist, message).hint(format!(
            "No declared response fits this connector, operation, version and input. Add one to \
             the seed: connectors: [{{connector: {connector:?}, operation: {operation:?}, \
             output: {{}}}}]"
        ))
    }
}

impl From<Refusal> for Called {
    fn from(refusal: Refusal) -> Self {
        Self {
            outcome: CallOutcome::Error,
            output: Arc::new(object([("message", refusal.message.into())])),
            hint: refusal.hint,
        }
    }
}

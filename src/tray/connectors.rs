//! Calls to connectors, which the seed's entries answer.

use super::json::{self, Value};
use super::refusal::{ErrorCode, Refusal};
use super::{Caller, Data};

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

impl Data {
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

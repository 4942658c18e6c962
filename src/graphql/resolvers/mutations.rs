//! The mutations. Each takes one `input`, and returns its `clientMutationId` and at most one more field.

use std::sync::Arc;

use super::cell::Cell;
use super::input::Input;
use super::queries::user_fields;
use super::{Context, objects};
use crate::store::view::Identity;
use crate::tray::connectors::ConnectorCall;
use crate::tray::credentials::Kind;
use crate::tray::instances::{Instance, InstanceChange, Values};
use crate::tray::refusal::Refusal;
use crate::tray::users::User;
use crate::tray::{Caller, Data, json};

/// That one more field.
enum Payload {
    Nothing,
    Text(String),
    User(Arc<User>),
    Instance(Arc<Instance>),
}

impl Context {
    pub(super) fn mutate(&self, cell: Cell) -> Result<(), Refusal> {
        let Identity { account, caller } = &self.identity;
        let input = Input::of(cell.field, "input");
        let payload = match cell.field.name.as_str() {
            "callConnector" => Payload::Text(self.call_connector(input)?),
            name => account.write(|data| change(name, input, caller, data))?,
        };
        for (field, cell) in cell.fields() {
            match (field, &payload) {
                ("clientMutationId", _) => cell.text_or_null(input.get(field).text()),
                ("__typename", _) | (_, Payload::Nothing) => {}
                (_, Payload::Text(text)) => cell.text(text),
                (_, Payload::User(user)) => objects::user(user, cell),
                (_, Payload::Instance(instance)) => objects::instance(instance, &self.urls, cell),
            }
        }
        Ok(())
    }

    fn call_connector(&self, input: Input) -> Result<String, Refusal> {
        let Identity { account, caller } = &self.identity;
        let parsed = json::parse(input.required("input"));
        let call = ConnectorCall {
            connector: input.required("connector"),
            version: input.required("version"),
            operation: input.required("operation"),
            auth_id: input.get("authId").text(),
            input: parsed.as_ref(),
        };
        account.read(|data| data.call_connector(caller, &call))
    }
}

fn change(name: &str, input: Input, caller: &Caller, data: &mut Data) -> Result<Payload, Refusal> {
    let user = input.required("userId");
    let instance = input.required("solutionInstanceId");
    Ok(match name {
        "createExternalUser" => Payload::Text(data.create_user(user_fields(input))?.id.to_string()),
        "authorize" => Payload::Text(data.issue(Kind::Token, user)?.to_string()),
        "generateAuthorizationCode" => Payload::Text(data.issue(Kind::Code, user)?.to_string()),
        "updateExternalUser" => Payload::User(data.update_user(user, user_fields(input))?),
        "removeExternalUser" => data.remove_user(user).map(|()| Payload::Nothing)?,
        "createSolutionInstance" => {
            let solution = input.required("solutionId");
            let name = input.required("instanceName");
            Payload::Instance(data.create_instance(caller, solution, name, values(input))?)
        }
        "updateSolutionInstance" | "upgradeSolutionInstance" => {
            let refuses = input.get("errorOnEnablingWithMissingValues").flag();
            let change = InstanceChange {
                name: input.get("instanceName").text(),
                enabled: input.get("enabled").flag(),
                values: values(input),
                refuse_missing_values: refuses == Some(true),
                upgrades: name == "upgradeSolutionInstance",
            };
            Payload::Instance(data.update_instance(caller, instance, change)?)
        }
        "removeSolutionInstance" => {
            data.remove_instance(caller, instance)?;
            Payload::Nothing
        }
        "createUserAuthentication" => {
            let name = input.required("name");
            let service = input.required("serviceId");
            let environment = input.required("serviceEnvironmentId");
            let mut draft = data.draft_authentication(caller, name, service, environment)?;
            let scopes = input.get("scopes").items().flat_map(Input::text);
            draft.scopes = scopes.map(String::from).collect();
            draft.hidden = input.get("hidden").flag() == Some(true);
            Payload::Text(data.add_authentication(draft).id.to_string())
        }
        "removeAuthentication" => {
            data.remove_authentication(caller, input.required("authenticationId"))?;
            Payload::Nothing
        }
        _ => return Err(Refusal::not_found("mutation", name)),
    })
}

fn values(input: Input) -> Values {
    let mut values = Values::default();
    for given in input.get("configValues").items() {
        let slot = given.required("externalId").into();
        let text = given.get("value").text().map(String::from);
        values.config.insert(slot, text);
    }
    for given in input.get("authValues").items() {
        let slot = given.required("externalId").into();
        values.auth.insert(slot, given.required("authId").into());
    }
    values
}

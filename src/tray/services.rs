//! Services, which are set up in Tray's UI and only read through the API.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Data;
use super::ids::Id;
use super::json::or_default;
use super::refusal::Refusal;
use super::schemas::Schema;
use super::table::Row;

/// Something that an authentication connects to.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Service {
    #[serde(default)]
    pub id: Id,
    pub name: String,
    /// Defaults to the name.
    #[serde(default, deserialize_with = "or_default")]
    pub title: String,
    /// Defaults to "1".
    #[serde(default, deserialize_with = "or_default")]
    pub version: String,
    #[serde(default, deserialize_with = "or_default")]
    pub icon: String,
    /// What the auth dialog reports as `authType`. Defaults to "oauth".
    #[serde(default, deserialize_with = "or_default")]
    pub auth_type: String,
    /// Defaults to one, titled "Production".
    #[serde(default, deserialize_with = "or_default")]
    pub environments: Vec<Environment>,
}

/// One deployment of a service.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Environment {
    #[serde(default)]
    pub id: Id,
    pub title: String,
    /// Defaults to the title.
    #[serde(default, deserialize_with = "or_default")]
    pub name: String,
    /// Defaults to `oauth2` if the service's `authType` is OAuth, and otherwise to `token`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, pattern = "^(token|oauth1|oauth2(password|client_credentials)?|builtin)$")]
    pub authentication_type: Option<AuthenticationType>,
    /// A JSON Schema that REST checks `userData` against.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub user_data_schema: Option<Schema>,
    /// A JSON Schema that REST checks `credentials` against.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub credentials_schema: Option<Schema>,
    #[serde(default, deserialize_with = "or_default")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub scopes: Vec<OfferedScope>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AuthenticationType {
    Token,
    Oauth1,
    Oauth2,
    Oauth2password,
    Oauth2clientCredentials,
    Builtin,
}

/// A scope that an environment lists.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct OfferedScope {
    pub scope: String,
    #[serde(default, deserialize_with = "or_default")]
    pub description: String,
}

impl Service {
    pub fn environment(&self, id: &str) -> Option<&Environment> {
        self.environments.iter().find(|known| &*known.id == id)
    }

    /// REST has a whole number where GraphQL has text.
    pub fn version_number(&self) -> u32 {
        let whole = self.version.split('.').next();
        whole.and_then(|digits| digits.parse().ok()).unwrap_or(1)
    }

    pub fn authentication_type(&self, environment: &Environment) -> AuthenticationType {
        match environment.authentication_type {
            Some(declared) => declared,
            None if self.auth_type.starts_with("oauth") => AuthenticationType::Oauth2,
            None => AuthenticationType::Token,
        }
    }
}

impl Row for Service {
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
}

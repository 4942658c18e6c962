//! Authentications, and the services that they connect to.

use std::sync::Arc;

use async_graphql::{Context, ID, InputObject, Object, Result, SimpleObject};

use super::Access;
use super::common::PageInfo;
use super::scalars::{Id, Json, Text};
use crate::graphql::budget;
use crate::tray::paging::Page;
use crate::tray::{authentications as stored, services};

#[derive(Default)]
pub struct AuthenticationMutations;

#[Object]
impl AuthenticationMutations {
    /// Stores credentials for a service, owned by the holder of the token.
    async fn create_user_authentication(
        &self,
        ctx: &Context<'_>,
        input: CreateUserAuthenticationInput,
    ) -> Result<CreateUserAuthenticationPayload> {
        let service = &input.service_id;
        let environment = &input.service_environment_id;
        let created = ctx.write(|data| {
            let mut draft =
                data.draft_authentication(ctx.caller(), &input.name, service, environment)?;
            draft.scopes = input.scopes.unwrap_or_default();
            draft.hidden = input.hidden.unwrap_or_default();
            Ok(data.add_authentication(draft))
        })?;
        Ok(CreateUserAuthenticationPayload {
            authentication_id: Text::of(&created.id),
            client_mutation_id: input.client_mutation_id,
        })
    }

    /// Removes one of the holder's authentications, and empties the slots that used it.
    async fn remove_authentication(
        &self,
        ctx: &Context<'_>,
        input: RemoveUserAuthenticationInput,
    ) -> Result<RemoveUserAuthenticationPayload> {
        ctx.write(|data| data.remove_authentication(ctx.caller(), &input.authentication_id))?;
        Ok(RemoveUserAuthenticationPayload {
            client_mutation_id: input.client_mutation_id,
        })
    }
}

/// A new authentication.
#[derive(InputObject)]
struct CreateUserAuthenticationInput {
    /// What the user sees it as.
    name: String,
    /// The service that it connects to.
    service_id: String,
    /// One of that service's environments.
    service_environment_id: String,
    /// The credentials, stringified. They cannot be read back.
    data: Json,
    /// Other form fields, stringified. They cannot be read back.
    form_data: Option<Json>,
    /// The OAuth scopes that were granted.
    scopes: Option<Vec<String>>,
    /// Keeps it out of the wizard's choices.
    hidden: Option<bool>,
    /// Comes back unchanged in the payload.
    client_mutation_id: Option<Text>,
}

/// The created authentication's id.
#[derive(SimpleObject)]
struct CreateUserAuthenticationPayload {
    /// Use it as an `authId`.
    authentication_id: Text,
    /// As sent in the input.
    client_mutation_id: Option<Text>,
}

/// The authentication to remove.
#[derive(InputObject)]
struct RemoveUserAuthenticationInput {
    /// The authentication.
    authentication_id: ID,
    /// Comes back unchanged in the payload.
    client_mutation_id: Option<Text>,
}

/// Confirms that the authentication is gone.
#[derive(SimpleObject)]
struct RemoveUserAuthenticationPayload {
    /// As sent in the input.
    client_mutation_id: Option<Text>,
}

/// All of the holder's authentications.
#[derive(SimpleObject)]
pub struct AuthenticationConnection {
    /// The authentications.
    edges: Vec<AuthenticationEdge>,
    /// There is only ever one page.
    page_info: PageInfo,
}

impl AuthenticationConnection {
    pub fn new(ctx: &Context<'_>, page: Page<stored::Authentication>) -> Self {
        let page_info = PageInfo::from(&page);
        let nodes = page.rows.into_iter().map(Authentication);
        let edges = budget::list(ctx, nodes.map(|node| AuthenticationEdge { node }));
        Self { edges, page_info }
    }
}

/// An authentication in a list.
#[derive(SimpleObject)]
struct AuthenticationEdge {
    /// The authentication.
    node: Authentication,
}

pub struct Authentication(Arc<stored::Authentication>);

/// Stored credentials for a service.
#[Object]
impl Authentication {
    /// Use it as an `authId`.
    pub async fn id(&self) -> Id {
        Id::of(&self.0.id)
    }

    /// What the user sees it as.
    async fn name(&self) -> Text {
        Text::of(&self.0.name)
    }

    /// Extra data that is not secret.
    async fn custom_fields(&self) -> Option<Json> {
        self.0
            .custom_fields
            .as_ref()
            .map(|fields| Json(fields.to_string()))
    }

    /// The service that it connects to.
    async fn service(&self) -> Service {
        Service(self.0.service.clone())
    }

    /// The deployment of that service.
    async fn service_environment(&self) -> ServiceEnvironment {
        ServiceEnvironment(self.0.environment.clone())
    }
}

pub struct Service(Arc<services::Service>);

/// A third-party product that can be authenticated with.
#[Object]
impl Service {
    /// Called `serviceId` in inputs.
    pub async fn id(&self) -> Id {
        Id::of(&self.0.id)
    }

    /// Its name in code, such as `slack`.
    async fn name(&self) -> Text {
        Text::of(&self.0.name)
    }

    /// The version of its definition.
    async fn version(&self) -> Text {
        Text::of(&self.0.version)
    }

    /// Its name for people.
    async fn title(&self) -> Text {
        Text::of(&self.0.title)
    }

    /// The address of its icon.
    async fn icon(&self) -> Text {
        Text::of(&self.0.icon)
    }
}

pub struct ServiceEnvironment(services::Environment);

/// One deployment of a service, such as production or a sandbox.
#[Object]
impl ServiceEnvironment {
    /// Called `serviceEnvironmentId` in inputs.
    pub async fn id(&self) -> Id {
        Id::of(&self.0.id)
    }

    /// Its name in code.
    #[graphql(deprecation = "Use `id` and `title`.")]
    async fn name(&self) -> Text {
        Text::of(&self.0.name)
    }

    /// Its name for people.
    async fn title(&self) -> Text {
        Text::of(&self.0.title)
    }
}

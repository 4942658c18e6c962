//! Authentications, and the services that they connect to.

use std::sync::Arc;

use async_graphql::{Context, ID, InputObject, Object, Result, SimpleObject};

use super::Access;
use super::common::PageInfo;
use super::rows::{Rows, row};
use super::scalars::{Id, Json, Text};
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
    pub edges: Rows<AuthenticationEdge>,
    /// There is only ever one page.
    pub page_info: PageInfo,
}

row! {
    /// An authentication in a list.
    AuthenticationEdge(stored: Arc<stored::Authentication>) {
        /// The authentication.
        node as "node": Authentication = Authentication(stored.clone()),
    }
}

row! {
    /// Stored credentials for a service.
    Authentication(stored: Arc<stored::Authentication>) {
        /// Use it as an `authId`.
        id as "id": Id = Id::of(&stored.id),
        /// What the user sees it as.
        name as "name": Text = Text::of(&stored.name),
        /// Extra data that is not secret.
        custom_fields as "customFields": Option<Json> =
            stored.custom_fields.as_ref().map(|fields| Json(fields.to_string())),
        /// The service that it connects to.
        service as "service": Service = Service(stored.service.clone()),
        /// The deployment of that service.
        environment as "serviceEnvironment": ServiceEnvironment = ServiceEnvironment(stored.clone()),
    }
}

row! {
    /// A third-party product that can be authenticated with.
    Service(service: Arc<services::Service>) {
        /// Called `serviceId` in inputs.
        id as "id": Id = Id::of(&service.id),
        /// Its name in code, such as `slack`.
        name as "name": Text = Text::of(&service.name),
        /// The version of its definition.
        version as "version": Text = Text::of(&service.version),
        /// Its name for people.
        title as "title": Text = Text::of(&service.title),
        /// The address of its icon.
        icon as "icon": Text = Text::of(&service.icon),
    }
}

row! {
    /// One deployment of a service, such as production or a sandbox.
    ServiceEnvironment(stored: Arc<stored::Authentication>) {
        /// Called `serviceEnvironmentId` in inputs.
        id as "id": Id = Id::of(&stored.environment.id),
        /// Its name in code.
        name as "name" (deprecation = "Use `id` and `title`."): Text = Text::of(&stored.environment.name),
        /// Its name for people.
        title as "title": Text = Text::of(&stored.environment.title),
    }
}

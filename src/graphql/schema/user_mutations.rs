//! The five user mutations.

use async_graphql::{Context, ID, InputObject, Object, Result, SimpleObject};

use super::Access;
use super::scalars::{Id, Text};
use super::users::ExternalUser;
use crate::tray::ids::UserId;
use crate::tray::users::{User, UserFields};

#[derive(Default)]
pub struct UserMutations;

#[Object]
impl UserMutations {
    /// Creates an end user. Needs the master token.
    async fn create_external_user(
        &self,
        ctx: &Context<'_>,
        input: CreateExternalUserInput,
    ) -> Result<CreateExternalUserPayload> {
        let user = ctx.write(|data| {
            data.create_user(User {
                id: UserId::default(),
                name: input.name.into(),
                external_user_id: input.external_user_id.into(),
                is_test_user: input.is_test_user.unwrap_or(data.test_users_by_default),
            })
        })?;
        Ok(CreateExternalUserPayload {
            user_id: Id::of(&user.id),
            client_mutation_id: input.client_mutation_id,
        })
    }

    /// Mints an access token that acts as the user for 2 days. Needs the master token.
    async fn authorize(
        &self,
        ctx: &Context<'_>,
        input: AuthorizeInput,
    ) -> Result<AuthorizePayload> {
        let token = ctx.write(|data| data.issue_token(&input.user_id))?;
        Ok(AuthorizePayload {
            access_token: Text::of(&token.0),
            client_mutation_id: input.client_mutation_id,
        })
    }

    /// Mints a code that opens the Config Wizard or the auth dialog once, within 5 minutes. Needs
    /// the master token.
    async fn generate_authorization_code(
        &self,
        ctx: &Context<'_>,
        input: GenerateAuthorizationCodeInput,
    ) -> Result<GenerateAuthorizationCodePayload> {
        let code = ctx.write(|data| data.issue_code(&input.user_id))?;
        Ok(GenerateAuthorizationCodePayload {
            authorization_code: Text::of(&code.0),
            client_mutation_id: input.client_mutation_id,
        })
    }

    /// Changes the given fields of a user. Needs the master token.
    async fn update_external_user(
        &self,
        ctx: &Context<'_>,
        input: UpdateExternalUserInput,
    ) -> Result<UpdateExternalUserPayload> {
        let change = UserFields {
            name: input.name,
            external_user_id: input.external_user_id,
            is_test_user: input.is_test_user,
        };
        Ok(UpdateExternalUserPayload {
            user: ExternalUser(ctx.write(|data| data.update_user(&input.user_id, change))?),
            client_mutation_id: input.client_mutation_id,
        })
    }

    /// Removes a user with their instances, authentications, tokens and codes. Needs the master
    /// token.
    async fn remove_external_user(
        &self,
        ctx: &Context<'_>,
        input: RemoveExternalUserInput,
    ) -> Result<RemoveExternalUserPayload> {
        ctx.write(|data| data.remove_user(&input.user_id))?;
        Ok(RemoveExternalUserPayload {
            client_mutation_id: input.client_mutation_id,
        })
    }
}

/// A new user.
#[derive(InputObject)]
struct CreateExternalUserInput {
    /// Any name; it need not be unique.
    name: String,
    /// Your own id for the user, unique in the account.
    external_user_id: String,
    /// Comes back unchanged in the payload.
    client_mutation_id: Option<Text>,
    /// Test users are not billed.
    is_test_user: Option<bool>,
}

/// The created user's id.
#[derive(SimpleObject)]
struct CreateExternalUserPayload {
    /// Tray's id for the user. Keep it: the other mutations need it.
    user_id: Id,
    /// As sent in the input.
    client_mutation_id: Option<Text>,
}

/// The user to mint a token for.
#[derive(InputObject)]
struct AuthorizeInput {
    /// Tray's id for the user.
    user_id: ID,
    /// Comes back unchanged in the payload.
    client_mutation_id: Option<Text>,
}

/// A new access token.
#[derive(SimpleObject)]
struct AuthorizePayload {
    /// Send it as `Authorization: Bearer <token>`.
    access_token: Text,
    /// As sent in the input.
    client_mutation_id: Option<Text>,
}

/// The user to mint a code for.
#[derive(InputObject)]
struct GenerateAuthorizationCodeInput {
    /// Tray's id for the user.
    user_id: ID,
    /// Comes back unchanged in the payload.
    client_mutation_id: Option<Text>,
}

/// A new single-use code.
#[derive(SimpleObject)]
struct GenerateAuthorizationCodePayload {
    /// Put it in the page's address as `?code=`.
    authorization_code: Text,
    /// As sent in the input.
    client_mutation_id: Option<Text>,
}

/// Changes to a user. A field that is absent or null stays as it is.
#[derive(InputObject)]
struct UpdateExternalUserInput {
    /// Tray's id for the user.
    user_id: ID,
    /// Test users are not billed.
    is_test_user: Option<bool>,
    /// A new name.
    name: Option<String>,
    /// A new id of your own, unique in the account.
    external_user_id: Option<String>,
    /// Comes back unchanged in the payload.
    client_mutation_id: Option<Text>,
}

/// The changed user.
#[derive(SimpleObject)]
struct UpdateExternalUserPayload {
    /// The user after the change.
    user: ExternalUser,
    /// As sent in the input.
    client_mutation_id: Option<Text>,
}

/// The user to remove.
#[derive(InputObject)]
struct RemoveExternalUserInput {
    /// Tray's id for the user.
    user_id: ID,
    /// Comes back unchanged in the payload.
    client_mutation_id: Option<Text>,
}

/// Confirms that the user is gone.
#[derive(SimpleObject)]
struct RemoveExternalUserPayload {
    /// As sent in the input.
    client_mutation_id: Option<Text>,
}

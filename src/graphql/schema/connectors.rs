//! `callConnector`.

use async_graphql::{Context, InputObject, Object, Result, SimpleObject};

use super::Access;
use super::scalars::{Json, Text};
use crate::tray::connectors::ConnectorCall;
use crate::tray::json;

#[derive(Default)]
pub struct ConnectorMutations;

#[Object]
impl ConnectorMutations {
    /// Runs one operation of a connector. Works with either kind of token.
    async fn call_connector(
        &self,
        ctx: &Context<'_>,
        input: ConnectorCallInput,
    ) -> Result<ConnectorCallPayload> {
        let parsed = json::parse(&input.input.0);
        let call = ConnectorCall {
            connector: &input.connector,
            version: &input.version,
            operation: &input.operation,
            auth_id: input.auth_id.as_deref(),
            input: parsed.as_ref(),
        };
        Ok(ConnectorCallPayload {
            output: Json(ctx.read(|data| data.call_connector(ctx.caller(), &call))?),
            client_mutation_id: input.client_mutation_id,
        })
    }
}

/// A call to a connector.
#[derive(InputObject)]
struct ConnectorCallInput {
    /// The connector's name, such as `slack`.
    connector: String,
    /// The connector's version.
    version: String,
    /// The operation's name.
    operation: String,
    /// One of the holder's authentications, if the operation needs one.
    auth_id: Option<String>,
    /// The operation's input, stringified.
    input: Json,
    /// Comes back unchanged in the payload.
    client_mutation_id: Option<Text>,
}

/// What the connector answered.
#[derive(SimpleObject)]
struct ConnectorCallPayload {
    /// The operation's output, stringified.
    output: Json,
    /// As sent in the input.
    client_mutation_id: Option<Text>,
}

//! Runs an operation straight on the resolvers. `Schema::execute` would validate it a second time,
//! and has no switch to turn that off.
//!
//! This uses parts of async-graphql that its documentation hides, which is safe only because
//! Cargo.toml pins the exact version.

use std::sync::{Arc, LazyLock, OnceLock};

use async_graphql::parser::types::{OperationDefinition, OperationType};
use async_graphql::resolver_utils::{resolve_container, resolve_container_serial};
use async_graphql::{
    Context, Data, EmptyMutation, EmptySubscription, Object, Positioned, QueryEnv, QueryEnvInner,
    Response, Schema, SchemaEnv,
};
use futures_util::FutureExt;

use super::schema::{Mutation, Query};
use crate::store::account::Identity;

type Surroundings = (SchemaEnv, QueryEnv);

/// A resolver's context has parts that only a running schema can make, so they are taken from a
/// throwaway one. Resolvers consult its types only for introspection, which does not come here.
static SURROUNDINGS: LazyLock<Surroundings> = LazyLock::new(|| {
    struct Probe(Arc<OnceLock<Surroundings>>);

    #[Object]
    impl Probe {
        async fn probe(&self, ctx: &Context<'_>) -> bool {
            let found = (ctx.schema_env.clone(), ctx.query_env.clone());
            self.0.set(found).is_ok()
        }
    }

    let found = Arc::new(OnceLock::new());
    let schema = Schema::new(Probe(found.clone()), EmptyMutation, EmptySubscription);
    schema.execute("{ probe }").now_or_never();
    found.get().expect("the probe never waits").clone()
});

pub async fn execute(operation: Positioned<OperationDefinition>, identity: Identity) -> Response {
    let (schema_env, probe) = &*SURROUNDINGS;
    let mut data = Data::default();
    data.insert(identity);
    let env = QueryEnv::new(QueryEnvInner {
        operation,
        query_data: Arc::new(data),
        extensions: probe.extensions.clone(),
        session_data: probe.session_data.clone(),
        introspection_mode: probe.introspection_mode,
        operation_name: None,
        variables: Default::default(),
        fragments: Default::default(),
        uploads: Default::default(),
        http_headers: Default::default(),
        errors: Default::default(),
    });
    let operation = &env.operation.node;
    let ctx = env.create_context(schema_env, None, &operation.selection_set, None);
    let resolved = match operation.ty {
        OperationType::Mutation => resolve_container_serial(&ctx, &Mutation::default()).await,
        _ => resolve_container(&ctx, &Query::default()).await,
    };
    let mut response = match resolved {
        Ok(data) => Response::new(data),
        Err(error) => Response::from_errors(vec![error]),
    };
    // The errors that nullable fields absorbed.
    if let Ok(mut absorbed) = env.errors.lock() {
        response.errors.append(&mut absorbed);
    }
    response
}

//! Runs an operation with aliases or introspection on the whole schema, and bounds its result. Any
//! other result grows only with the stored data, but with these a small request can ask for a large
//! value ten thousand times.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use async_graphql::extensions::{
    Extension, ExtensionContext, ExtensionFactory, NextExecute, NextResolve, ResolveInfo,
};
use async_graphql::parser::types::{DocumentOperations, ExecutableDocument, OperationDefinition};
use async_graphql::{Positioned, Request, Response, ServerError, ServerResult, Value, async_trait};

use super::schema::{self, Schema};
use crate::limits;
use crate::store::account::Identity;
use crate::tray::refusal::Refusal;

/// Roughly what a field occupies in memory, apart from its key and its text.
const FIELD_BYTES: usize = 96;

/// In the context of every operation that runs here.
pub struct Metered;

pub async fn execute(operation: Positioned<OperationDefinition>, identity: Identity) -> Response {
    static SCHEMA: LazyLock<Schema> = LazyLock::new(|| {
        let builder = schema::builder().data(Metered);
        builder.extension(Meter::default()).finish()
    });
    let mut request = Request::new("").data(identity);
    request.set_parsed_query(ExecutableDocument {
        operations: DocumentOperations::Single(operation),
        fragments: Default::default(),
    });
    SCHEMA.execute(request).await
}

#[derive(Default)]
struct Meter(AtomicUsize);

impl Meter {
    fn charge(&self, bytes: usize) -> ServerResult<()> {
        if self.0.fetch_add(bytes, Ordering::Relaxed) + bytes <= limits::METERED_RESULT {
            return Ok(());
        }
        let limit = limits::METERED_RESULT / limits::MIB;
        let message = format!("The result is over the limit of {limit} MiB; ask for less at once.");
        let mut error = ServerError::new(&message, None);
        error.source = Some(Arc::new(Refusal::bad_argument(message)));
        Err(error)
    }
}

impl ExtensionFactory for Meter {
    fn create(&self) -> Arc<dyn Extension> {
        Arc::new(Self::default())
    }
}

#[async_trait::async_trait]
impl Extension for Meter {
    async fn execute(
        &self,
        ctx: &ExtensionContext<'_>,
        name: Option<&str>,
        next: NextExecute<'_>,
    ) -> Response {
        let response = next.run(ctx, name).await;
        // Nullable fields absorb errors, which would leave a partial result and many copies.
        match self.charge(0) {
            Ok(()) => response,
            Err(error) => Response::from_errors(vec![error]),
        }
    }

    async fn resolve(
        &self,
        ctx: &ExtensionContext<'_>,
        info: ResolveInfo<'_>,
        next: NextResolve<'_>,
    ) -> ServerResult<Option<Value>> {
        self.charge(0)?;
        let value = next.run(ctx, info).await?;
        // An object pays for its keys, since `__typename` does not pass through here.
        self.charge(match &value {
            Some(Value::String(text)) => text.len(),
            Some(Value::Object(fields)) => fields.keys().map(|key| FIELD_BYTES + key.len()).sum(),
            _ => 0,
        })?;
        Ok(value)
    }
}

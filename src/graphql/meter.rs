//! Bounds the result of an operation with aliases. Without them a result grows only with the stored
//! data; with them, a small request can ask for a large value ten thousand times.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use async_graphql::extensions::{
    Extension, ExtensionContext, ExtensionFactory, NextExecute, NextResolve, ResolveInfo,
};
use async_graphql::{Response, ServerError, ServerResult, Value, async_trait};

use crate::account::refusal::Refusal;
use crate::limits;

/// Roughly what a field occupies in memory, apart from its key and its text.
const FIELD_BYTES: usize = 96;

#[derive(Default)]
pub struct Meter(AtomicUsize);

impl Meter {
    fn charge(&self, bytes: usize) -> ServerResult<()> {
        if self.0.fetch_add(bytes, Ordering::Relaxed) + bytes <= limits::ALIASED_RESULT {
            return Ok(());
        }
        let limit = limits::ALIASED_RESULT / limits::MIB;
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

//! Runs a plan on async-graphql, which takes the root fields in their order and answers introspection.
//!
//! Left to itself it makes a future for each field of each row, and that is most of a list's time. So an
//! extension gives each root field to `resolvers`, which return its whole value.

use std::sync::{Arc, LazyLock};

use ahash::HashMap;
use async_graphql::extensions::{
    Extension, ExtensionContext, ExtensionFactory, NextResolve, ResolveInfo,
};
use async_graphql::parser::types::{self as parsed, OperationType};
use async_graphql::{
    Name, Positioned, Request, Response, ServerResult, ValidationMode, Value, dynamic,
};

use super::check::{Field, Plan};
use super::resolvers::Context;
use super::schema;
use crate::limits;

static EXECUTOR: LazyLock<dynamic::Schema> = LazyLock::new(|| {
    schema::builder()
        .extension(RootFields)
        // `check` has validated more strictly already.
        .validation_mode(ValidationMode::Fast)
        .limit_recursive_depth(limits::NESTING)
        .finish()
        .expect("a test keeps the schema valid")
});

/// Who asks, and the plan's root fields by their keys.
type Running = (Context, HashMap<Name, Field>);

pub async fn run(plan: Plan, context: Context) -> Response {
    let operation = parsed::OperationDefinition {
        ty: if plan.is_mutation {
            OperationType::Mutation
        } else {
            OperationType::Query
        },
        variable_definitions: Vec::new(),
        directives: Vec::new(),
        selection_set: selection(&plan.roots),
    };
    let mut request = Request::new("");
    request.set_parsed_query(parsed::ExecutableDocument {
        operations: parsed::DocumentOperations::Single(unplaced(operation)),
        fragments: Default::default(),
    });
    let roots = plan.roots.into_iter().map(|root| (root.key.clone(), root));
    EXECUTOR
        .execute(request.data::<Running>((context, roots.collect())))
        .await
}

/// Only introspection needs its arguments and its own fields there.
fn selection(fields: &[Field]) -> Positioned<parsed::SelectionSet> {
    let items = fields.iter().map(|field| {
        let mut converted = parsed::Field {
            alias: Some(unplaced(field.key.clone())),
            name: unplaced(Name::new(&field.name)),
            arguments: Vec::new(),
            directives: Vec::new(),
            selection_set: Positioned::default(),
        };
        if field.name.starts_with("__") || field.parent.starts_with("__") {
            converted.selection_set = selection(&field.fields);
            for (name, value) in &field.arguments {
                let value = unplaced(value.clone().into_value());
                converted.arguments.push((unplaced(Name::new(name)), value));
            }
        }
        unplaced(parsed::Selection::Field(unplaced(converted)))
    });
    let items = items.collect();
    unplaced(parsed::SelectionSet { items })
}

fn unplaced<T>(node: T) -> Positioned<T> {
    Positioned::new(node, Default::default())
}

struct RootFields;

impl ExtensionFactory for RootFields {
    fn create(&self) -> Arc<dyn Extension> {
        Arc::new(Self)
    }
}

#[async_trait::async_trait]
impl Extension for RootFields {
    async fn resolve(
        &self,
        request: &ExtensionContext<'_>,
        info: ResolveInfo<'_>,
        next: NextResolve<'_>,
    ) -> ServerResult<Option<Value>> {
        if !matches!(info.parent_type, "Query" | "Mutation") {
            return next.run(request, info).await;
        }
        let (context, roots) = request.data_unchecked::<Running>();
        context
            .resolve(&roots[&info.field.response_key().node])
            .map(Some)
    }
}

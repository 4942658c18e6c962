//! async-graphql types and thin resolvers. Their doc comments are the schema's descriptions.

mod authentications;
mod common;
mod connectors;
mod instance_mutations;
mod instances;
mod rows;
mod scalars;
mod solutions;
mod user_mutations;
mod users;
mod viewer;

use std::sync::LazyLock;

use async_graphql::{Context, EmptySubscription, MergedObject, Result, Schema, ValidationMode};

use super::budget;
use crate::limits;
use crate::store::view::{AccountView, Identity};
use crate::tray::refusal::Refusal;
use crate::tray::triggers::UrlForm;
use crate::tray::{Caller, Data};

/// Everything that can be read.
#[derive(Default, MergedObject)]
pub struct Query(viewer::ViewerQuery, users::UserQuery);

/// Everything that changes an account.
#[derive(Default, MergedObject)]
pub struct Mutation(
    user_mutations::UserMutations,
    instance_mutations::InstanceMutations,
    authentications::AuthenticationMutations,
    connectors::ConnectorMutations,
);

pub static RESOLVERS: LazyLock<Schema<Query, Mutation, EmptySubscription>> = LazyLock::new(|| {
    let query = Query::default();
    let mutation = Mutation::default();
    // `Text` and `Id` are these two scalars under other Rust names.
    Schema::build_with_ignore_name_conflicts(query, mutation, EmptySubscription, ["String", "ID"])
        .register_output_type::<common::Node>()
        .register_output_type::<common::User>()
        // `check` has validated more strictly already.
        .validation_mode(ValidationMode::Fast)
        .limit_recursive_depth(limits::NESTING)
        .finish()
});

/// How a resolver reaches the caller's account. It fails once the result is too large.
trait Access {
    fn account(&self) -> Result<&AccountView>;
    fn caller(&self) -> &Caller;
    fn urls(&self) -> UrlForm;

    fn read<T>(&self, look: impl FnOnce(&Data) -> Result<T, Refusal>) -> Result<T> {
        Ok(self.account()?.read(look)?)
    }

    fn write<T>(&self, change: impl FnOnce(&mut Data) -> Result<T, Refusal>) -> Result<T> {
        Ok(self.account()?.write(change)?)
    }
}

impl Access for Context<'_> {
    fn account(&self) -> Result<&AccountView> {
        if budget::is_exhausted() {
            return Err("too large".into());
        }
        Ok(&self.data_unchecked::<Identity>().account)
    }

    fn caller(&self) -> &Caller {
        &self.data_unchecked::<Identity>().caller
    }

    fn urls(&self) -> UrlForm {
        self.data_unchecked::<UrlForm>().clone()
    }
}

#[cfg(test)]
mod tests {
    use apollo_compiler::ast::{Definition, Document};

    /// `UPDATE_SNAPSHOTS=1 cargo test` rewrites the file.
    #[test]
    fn schema_file_is_the_live_schema() {
        let mut live = Document::parse(super::RESOLVERS.sdl(), "live").unwrap();
        // The built-in directives and the usual root names go without saying.
        live.definitions.retain(|definition| {
            !matches!(
                definition,
                Definition::DirectiveDefinition(_) | Definition::SchemaDefinition(_)
            )
        });
        let live = live.to_string();
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            let path = concat!(env!("CARGO_MANIFEST_DIR"), "/schema.graphql");
            std::fs::write(path, &live).unwrap();
        } else {
            assert_eq!(crate::graphql::SCHEMA, live);
        }
        apollo_compiler::Schema::parse_and_validate(live, "live").unwrap();
    }
}

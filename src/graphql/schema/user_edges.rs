//! The edges of a page of users, which is the one list that gets long.
//!
//! async-graphql boxes a future and hashes a key twice for every field of every row. No field here
//! can fail or wait, so this builds one blank edge, and fills a copy of it for each user.

use std::borrow::Cow;
use std::sync::Arc;

use async_graphql::parser::types::{Field, Selection, SelectionSet};
use async_graphql::registry::Registry;
use async_graphql::{
    ContextSelectionSet, OutputType, Positioned, ServerResult, SimpleObject, Value,
};

use super::users::ExternalUser;
use crate::graphql::meter::Metered;
use crate::tray::paging::cursor;
use crate::tray::users::User;

/// A user in a page.
#[derive(SimpleObject)]
struct UserConnectionEdge {
    /// The user.
    node: ExternalUser,
    /// The user's place, for `after` and `before`.
    cursor: String,
}

/// To the schema, a `Vec<UserConnectionEdge>`.
pub struct UserEdges<'a>(pub &'a [Arc<User>]);

impl OutputType for UserEdges<'_> {
    fn type_name() -> Cow<'static, str> {
        Vec::<UserConnectionEdge>::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        Vec::<UserConnectionEdge>::create_type_info(registry)
    }

    async fn resolve(
        &self,
        ctx: &ContextSelectionSet<'_>,
        field: &Positioned<Field>,
    ) -> ServerResult<Value> {
        // The meter has to see each field, and an alias hides which field a key stands for.
        if ctx.data_opt::<Metered>().is_some() {
            let edges = self.0.iter().map(|user| UserConnectionEdge {
                cursor: cursor(&user.id),
                node: ExternalUser(user.clone()),
            });
            return edges.collect::<Vec<_>>().resolve(ctx, field).await;
        }
        let blank = blank(&ctx.item.node, &UserConnectionEdge::type_name());
        let edges = self.0.iter().map(|user| {
            let mut edge = blank.clone();
            fill(&mut edge, user);
            edge
        });
        Ok(Value::List(edges.collect()))
    }
}

/// A plan's selections are all fields, each of them once.
fn blank(selections: &SelectionSet, type_name: &str) -> Value {
    let fields = selections.items.iter().filter_map(|it| match &it.node {
        Selection::Field(field) => Some(&field.node),
        _ => None,
    });
    let entries = fields.map(|field| {
        let value = match field.name.node.as_str() {
            "node" => blank(&field.selection_set.node, &ExternalUser::type_name()),
            "__typename" => type_name.into(),
            _ => Value::Null,
        };
        (field.name.node.clone(), value)
    });
    Value::Object(entries.collect())
}

/// A test holds this equal to the resolvers, for every field in the schema.
fn fill(object: &mut Value, user: &User) {
    let Value::Object(fields) = object else {
        return;
    };
    for (name, value) in fields {
        match name.as_str() {
            "node" => fill(value, user),
            "cursor" => *value = cursor(&user.id).into(),
            "id" => *value = (*user.id).into(),
            "name" => *value = (*user.name).into(),
            "externalUserId" => *value = (*user.external_user_id).into(),
            "isTestUser" => *value = user.is_test_user.into(),
            _ => {}
        }
    }
}

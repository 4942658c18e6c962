//! The `users` query.

use std::sync::Arc;

use async_graphql::{Context, InputObject, Object, Result, SimpleObject};

use super::Access;
use super::common::PageInfo;
use super::scalars::{Id, Text};
use crate::graphql::budget;
use crate::tray::paging::{Page, Paging, cursor};
use crate::tray::users::{User, UserFields};

#[derive(Default)]
pub struct UserQuery;

#[Object]
impl UserQuery {
    /// The account's end users, in creation order. Needs the master token.
    async fn users(
        &self,
        ctx: &Context<'_>,
        criteria: Option<UserSearchCriteria>,
        first: Option<i32>,
        last: Option<i32>,
        before: Option<String>,
        after: Option<String>,
    ) -> Result<UserConnection> {
        let criteria = criteria.unwrap_or_default();
        let wanted = UserFields {
            name: criteria.name,
            external_user_id: criteria.external_user_id,
            is_test_user: criteria.is_test_user,
        };
        let paging = Paging::new(first, last, before, after);
        let page =
            ctx.read(|data| data.find_users(criteria.user_id.as_deref(), &wanted, &paging))?;
        Ok(UserConnection(page))
    }
}

/// Filters for `users`. Each is exact and case-sensitive, and all must match.
#[derive(Default, InputObject)]
struct UserSearchCriteria {
    /// Your own id for the user.
    external_user_id: Option<String>,
    /// The user's whole name.
    name: Option<String>,
    /// Tray's id for the user.
    user_id: Option<String>,
    /// Only test users, or only billable ones.
    is_test_user: Option<bool>,
}

struct UserConnection(Page<User>);

/// A page of users.
#[Object]
impl UserConnection {
    /// The users on this page.
    async fn edges(&self, ctx: &Context<'_>) -> Vec<UserConnectionEdge> {
        let edge = |row: &Arc<User>| UserConnectionEdge {
            cursor: Text(cursor(&row.id)),
            node: ExternalUser(row.clone()),
        };
        budget::list(ctx, self.0.rows.iter().map(edge))
    }

    /// Where the page lies.
    async fn page_info(&self) -> PageInfo {
        (&self.0).into()
    }
}

/// A user in a page.
#[derive(SimpleObject)]
struct UserConnectionEdge {
    /// The user.
    node: ExternalUser,
    /// The user's place, for `after` and `before`.
    cursor: Text,
}

pub struct ExternalUser(pub Arc<User>);

/// One of your customers, as Tray knows them.
#[Object]
impl ExternalUser {
    /// Tray's id for the user, called `userId` in inputs.
    pub async fn id(&self) -> Id {
        Id::of(&self.0.id)
    }

    /// The name that you gave them.
    async fn name(&self) -> Text {
        Text::of(&self.0.name)
    }

    /// Your own id for the user.
    async fn external_user_id(&self) -> Option<Text> {
        Some(Text::of(&self.0.external_user_id))
    }

    /// Test users are not billed.
    async fn is_test_user(&self) -> bool {
        self.0.is_test_user
    }
}

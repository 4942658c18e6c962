//! The `users` query.

use std::sync::Arc;

use async_graphql::{Context, InputObject, Object, Result, SimpleObject};

use super::Access;
use super::common::PageInfo;
use super::rows::{Rows, row};
use super::scalars::{Id, Text};
use crate::tray::paging::{Paging, cursor};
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
        Ok(UserConnection {
            page_info: (&page).into(),
            edges: page.rows.into_iter().map(UserConnectionEdge).collect(),
        })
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

/// A page of users.
#[derive(SimpleObject)]
struct UserConnection {
    /// The users on this page.
    edges: Rows<UserConnectionEdge>,
    /// Where the page lies.
    page_info: PageInfo,
}

row! {
    /// A user in a page.
    UserConnectionEdge(user: Arc<User>) {
        /// The user.
        node as "node": ExternalUser = ExternalUser(user.clone()),
        /// The user's place, for `after` and `before`.
        cursor as "cursor": Text = Text(cursor(&user.id)),
    }
}

row! {
    /// One of your customers, as Tray knows them.
    ExternalUser(user: Arc<User>) {
        /// Tray's id for the user, called `userId` in inputs.
        id as "id": Id = Id::of(&user.id),
        /// The name that you gave them.
        name as "name": Text = Text::of(&user.name),
        /// Your own id for the user.
        external_user_id as "externalUserId": Option<Text> = Some(Text::of(&user.external_user_id)),
        /// Test users are not billed.
        is_test_user as "isTestUser": bool = user.is_test_user,
    }
}

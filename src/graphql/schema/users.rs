//! The `users` query.

use std::sync::Arc;

use async_graphql::{Context, ID, InputObject, Object, Result};

use super::Access;
use super::common::PageInfo;
use super::user_edges::UserEdges;
use crate::tray::paging::{Page, Paging};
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
    async fn edges(&self) -> UserEdges<'_> {
        UserEdges(&self.0.rows)
    }

    /// Where the page lies.
    async fn page_info(&self) -> PageInfo {
        (&self.0).into()
    }
}

pub struct ExternalUser(pub Arc<User>);

/// One of your customers, as Tray knows them.
#[Object]
impl ExternalUser {
    /// Tray's id for the user, called `userId` in inputs.
    pub async fn id(&self) -> ID {
        ID::from(&*self.0.id)
    }

    /// The name that you gave them.
    async fn name(&self) -> &str {
        &self.0.name
    }

    /// Your own id for the user.
    async fn external_user_id(&self) -> Option<&str> {
        Some(&self.0.external_user_id)
    }

    /// Test users are not billed.
    async fn is_test_user(&self) -> bool {
        self.0.is_test_user
    }
}

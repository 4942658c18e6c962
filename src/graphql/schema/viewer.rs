//! `viewer`: the account as the token's holder sees it.

use async_graphql::{Context, Object, Result, SimpleObject};

use super::Access;
use super::authentications::{AuthenticationConnection, AuthenticationEdge};
use super::instances::{
    SolutionInstanceConnection, SolutionInstanceConnectionEdge, SolutionInstanceSearchCriteria,
};
use super::scalars::Text;
use super::solutions::{SolutionConnection, SolutionConnectionEdge, SolutionSearchCriteria};
use crate::tray::Caller;
use crate::tray::paging::Paging;

#[derive(Default)]
pub struct ViewerQuery;

#[Object]
impl ViewerQuery {
    /// What the holder of the token can see. Works with either kind of token.
    async fn viewer(&self) -> Viewer {
        Viewer
    }
}

struct Viewer;

/// The holder of the request's token: an end user, or the master.
#[Object]
impl Viewer {
    /// The solutions that can be instantiated.
    async fn solutions(
        &self,
        ctx: &Context<'_>,
        criteria: Option<SolutionSearchCriteria>,
        first: Option<i32>,
        last: Option<i32>,
        before: Option<String>,
        after: Option<String>,
    ) -> Result<SolutionConnection> {
        let tags = criteria.unwrap_or_default().tags.unwrap_or_default();
        let paging = Paging::new(first, last, before, after);
        let page = ctx.read(|data| data.find_solutions(&tags, &paging))?;
        Ok(SolutionConnection {
            page_info: (&page).into(),
            edges: page.rows.into_iter().map(SolutionConnectionEdge).collect(),
        })
    }

    /// A user's own instances. The master sees everybody's.
    async fn solution_instances(
        &self,
        ctx: &Context<'_>,
        criteria: Option<SolutionInstanceSearchCriteria>,
        first: Option<i32>,
        last: Option<i32>,
        before: Option<String>,
        after: Option<String>,
    ) -> Result<SolutionInstanceConnection> {
        let wanted = criteria.unwrap_or_default().into();
        let paging = Paging::new(first, last, before, after);
        // Counting visits every match, so only a request that asks pays for it.
        let counted = ctx.look_ahead().field("totalCount").exists();
        let (page, total) = ctx.read(|data| {
            let search = data.search_instances(ctx.caller(), &wanted);
            let total = if counted { search.count() } else { 0 };
            Ok((search.page(&paging)?, total))
        })?;
        let edge = |instance| SolutionInstanceConnectionEdge((instance, ctx.urls()));
        Ok(SolutionInstanceConnection {
            page_info: (&page).into(),
            edges: page.rows.into_iter().map(edge).collect(),
            total_count: total.try_into().unwrap_or(i32::MAX),
        })
    }

    /// The holder's own authentications. The master does not see end users'.
    async fn authentications(&self, ctx: &Context<'_>) -> Result<AuthenticationConnection> {
        let page = ctx.read(|data| data.list_authentications(ctx.caller()))?;
        Ok(AuthenticationConnection {
            page_info: (&page).into(),
            edges: page.rows.into_iter().map(AuthenticationEdge).collect(),
        })
    }

    /// Who the holder is.
    async fn details(&self, ctx: &Context<'_>) -> Result<UserDetails> {
        let id = ctx.caller().username();
        let name = match ctx.caller() {
            Caller::Master => "Account owner".into(),
            Caller::User(id) => ctx.read(|data| Ok(data.user(id)?.name.clone()))?,
        };
        Ok(UserDetails {
            username: Text::of(id),
            email: Text(format!("{id}@tray-mock.invalid")),
            name: Text::of(&name),
        })
    }
}

/// The identity behind a token.
#[derive(SimpleObject)]
struct UserDetails {
    /// For an end user, their id.
    username: Text,
    /// An address that receives no mail.
    email: Text,
    /// Their name.
    name: Text,
}

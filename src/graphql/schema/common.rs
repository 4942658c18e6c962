//! Interfaces and paging types that several topics share.

use std::borrow::Borrow;

use async_graphql::{Interface, SimpleObject};

use super::authentications::{Authentication, Service, ServiceEnvironment};
use super::instances::{SolutionInstance, WorkflowInstance};
use super::scalars::{Id, Text};
use super::solutions::Solution;
use super::users::ExternalUser;
use crate::tray::paging::{Page, cursor};
use crate::tray::table::Row;

/// Something with an id.
#[derive(Interface)]
#[graphql(field(name = "id", ty = "Id", desc = "Identifies it."))]
pub enum Node {
    Authentication(Authentication),
    ExternalUser(ExternalUser),
    Service(Service),
    ServiceEnvironment(ServiceEnvironment),
    Solution(Solution),
    SolutionInstance(SolutionInstance),
    WorkflowInstance(WorkflowInstance),
}

/// Somebody who can hold an access token.
#[derive(Interface)]
#[graphql(field(name = "id", ty = "Id", desc = "Identifies the user."))]
pub enum User {
    ExternalUser(ExternalUser),
}

/// Where a page lies in the whole list.
#[derive(SimpleObject)]
pub struct PageInfo {
    /// The last edge's cursor. Pass it as `after` for the next page.
    end_cursor: Option<Text>,
    /// Whether any match follows this page.
    has_next_page: bool,
    /// The first edge's cursor. Pass it as `before` for the previous page.
    start_cursor: Option<Text>,
    /// Whether any match precedes this page.
    has_previous_page: bool,
}

impl<T: Row> From<&Page<T>> for PageInfo {
    fn from(page: &Page<T>) -> Self {
        Self {
            end_cursor: page.rows.last().map(|row| Text(cursor(row.id().borrow()))),
            has_next_page: page.has_next,
            start_cursor: page.rows.first().map(|row| Text(cursor(row.id().borrow()))),
            has_previous_page: page.has_previous,
        }
    }
}

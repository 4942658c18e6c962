//! Scalars, interfaces and paging types that several topics share.

use std::borrow::Borrow;

use async_graphql::{
    ID, InputValueError, InputValueResult, Interface, Scalar, ScalarType, SimpleObject, Value,
};
use chrono::SecondsFormat;

use super::authentications::{Authentication, Service, ServiceEnvironment};
use super::instances::{SolutionInstance, WorkflowInstance};
use super::solutions::Solution;
use super::users::ExternalUser;
use crate::tray::clock::Time;
use crate::tray::paging::{Page, cursor};
use crate::tray::table::Row;

pub struct Json(pub String);

/// Any JSON value, written into a string as `JSON.stringify` does it.
#[Scalar]
impl ScalarType for Json {
    fn parse(value: Value) -> InputValueResult<Self> {
        match value {
            Value::String(text) => Ok(Self(text)),
            other => Err(InputValueError::expected_type(other)),
        }
    }

    fn to_value(&self) -> Value {
        Value::String(self.0.clone())
    }
}

pub struct DateTime(pub Time);

/// An instant in UTC, with microseconds: `2022-11-08T21:36:11.319717Z`.
#[Scalar]
impl ScalarType for DateTime {
    /// No argument has this type.
    fn parse(value: Value) -> InputValueResult<Self> {
        Err(InputValueError::expected_type(value))
    }

    fn to_value(&self) -> Value {
        Value::String(self.0.to_rfc3339_opts(SecondsFormat::Micros, true))
    }
}

/// Something with an id.
#[derive(Interface)]
#[graphql(field(name = "id", ty = "ID", desc = "Identifies it."))]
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
#[graphql(field(name = "id", ty = "ID", desc = "Identifies the user."))]
pub enum User {
    ExternalUser(ExternalUser),
}

/// Where a page lies in the whole list.
#[derive(SimpleObject)]
pub struct PageInfo {
    /// The last edge's cursor. Pass it as `after` for the next page.
    end_cursor: Option<String>,
    /// Whether any match follows this page.
    has_next_page: bool,
    /// The first edge's cursor. Pass it as `before` for the previous page.
    start_cursor: Option<String>,
    /// Whether any match precedes this page.
    has_previous_page: bool,
}

impl<T: Row> From<&Page<T>> for PageInfo {
    fn from(page: &Page<T>) -> Self {
        Self {
            end_cursor: page.rows.last().map(|row| cursor(row.id().borrow())),
            has_next_page: page.has_next,
            start_cursor: page.rows.first().map(|row| cursor(row.id().borrow())),
            has_previous_page: page.has_previous,
        }
    }
}

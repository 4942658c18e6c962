//! Failures that a test has asked for.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::limits::{FAULT_DELAY_MS, FAULT_REPLY, NESTING};
use crate::tray::headers;
use crate::tray::json::{self, Value};
use crate::tray::refusal::ErrorCode;

/// A failure or delay for the account's next GraphQL or REST request.
///
/// ```
/// use std::time::Duration;
/// use tray_mock::{ErrorCode, Fault};
///
/// let outage = Fault::status(500).until_cleared();
/// let second_call = Fault::status(429).skip(1).header("Retry-After", "2");
/// let lost_reply = Fault::disconnect().on("createExternalUser").after_effect();
/// let slow_refusal = Fault::error(ErrorCode::UserDoesNotExist)
///     .on("authorize")
///     .times(2)
///     .delayed(Duration::from_millis(200));
/// let one_customer = Fault::status(500)
///     .on("createExternalUser")
///     .where_input(serde_json::json!({"externalUserId": "customer-2"}));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schema(
    description = "A failure or delay, with at most one of `status`, `error` and `disconnect`."
)]
#[non_exhaustive]
pub struct Fault {
    /// The root field to match, whatever its alias, or a REST route, such as
    /// `GET /core/v1/authentications/{id}`, or `trigger` for the trigger URLs. Without it, every
    /// GraphQL and REST request matches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
    /// With `field`: matches only a request with an input that holds these keys and values.
    #[serde(rename = "where", skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub(crate) input: Option<serde_json::Value>,
    /// Matches only requests with this user's token, or to this user's trigger URLs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub user_id: Option<String>,
    /// How many more requests it applies to. It defaults to 1, and null means until cleared.
    #[serde(default = "once")]
    #[schema(minimum = 1, maximum = 4294967295_u32)]
    pub times: Option<u32>,
    /// How many more matching requests pass before it applies.
    #[serde(default, skip_serializing_if = "is_zero")]
    #[schema(maximum = 4294967295_u32)]
    pub skip: u32,
    /// Whether the request takes effect first.
    #[serde(default)]
    pub(crate) when: When,
    /// How long to hold the reply, in real milliseconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(maximum = 600_000)]
    pub delay_ms: Option<u64>,
    /// An HTTP status from 400 to 599 to answer with. With `body` or `headers`, it may be from 200.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 200, maximum = 599)]
    pub status: Option<u16>,
    /// With `status`: headers for the reply.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub headers: BTreeMap<String, String>,
    /// With `status`: the reply's body. Text is sent as it is, and any other value as JSON.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) body: Option<Value>,
    /// One of Tray's error codes, `rate_limit` or `internal`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// Closes the connection without a reply.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub disconnect: bool,
}

/// The `field` of a fault for the trigger URLs.
pub const TRIGGER: &str = "trigger";

fn is_zero(count: &u32) -> bool {
    *count == 0
}

fn once() -> Option<u32> {
    Some(1)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum When {
    #[default]
    Before,
    After,
}

impl When {
    pub fn hint(self) -> &'static str {
        match self {
            Self::Before => "A fault from /_mock/faults; the request did not run.",
            Self::After => "A fault from /_mock/faults, after the request ran.",
        }
    }
}

#[derive(Clone, Copy)]
pub enum Failure {
    Status(u16),
    Tray(TrayFailure),
    Disconnect,
}

/// A failure that GraphQL and REST each word in their own way.
#[derive(Clone, Copy)]
pub enum TrayFailure {
    Code(ErrorCode),
    RateLimit,
    Internal,
}

const BLANK: Fault = Fault {
    field: None,
    input: None,
    user_id: None,
    times: Some(1),
    skip: 0,
    headers: BTreeMap::new(),
    body: None,
    when: When::Before,
    delay_ms: None,
    status: None,
    error: None,
    disconnect: false,
};

impl Fault {
    fn named(error: &str) -> Self {
        let error = Some(error.into());
        Self { error, ..BLANK }
    }

    /// Answers with an HTTP status, and the body that Tray sends with it.
    pub fn status(status: u16) -> Self {
        let status = Some(status);
        Self { status, ..BLANK }
    }

    /// Answers with a `PreconditionError` that carries this code.
    pub fn error(code: ErrorCode) -> Self {
        Self::named(code.as_str())
    }

    /// Answers with Tray's "Rate limit exceeded" error.
    pub fn rate_limit() -> Self {
        Self::named("rate_limit")
    }

    /// Answers with an `InternalError`.
    pub fn internal() -> Self {
        Self::named("internal")
    }

    /// Closes the connection without a reply.
    pub fn disconnect() -> Self {
        let disconnect = true;
        Self {
            disconnect,
            ..BLANK
        }
    }

    /// Answers normally, but late.
    pub fn delay(delay: Duration) -> Self {
        BLANK.delayed(delay)
    }

    /// Holds the failure back for this long.
    pub fn delayed(mut self, delay: Duration) -> Self {
        self.delay_ms = Some(delay.as_millis().try_into().unwrap_or(u64::MAX));
        self
    }

    /// Matches only requests that select this root field, or that take this REST route. With
    /// `"trigger"`, it matches requests to the trigger URLs.
    pub fn on(mut self, field: impl Into<String>) -> Self {
        self.field = Some(field.into());
        self
    }

    /// Matches only requests with an input that holds these keys and values. It needs [`Fault::on`].
    pub fn where_input(mut self, input: impl Into<serde_json::Value>) -> Self {
        self.input = Some(input.into());
        self
    }

    /// Matches only requests with this user's token.
    pub fn for_user(mut self, user_id: impl Into<String>) -> Self {
        self.user_id = Some(user_id.into());
        self
    }

    /// Applies to this many requests instead of one.
    pub fn times(mut self, times: u32) -> Self {
        self.times = Some(times);
        self
    }

    /// Lets this many matching requests pass first.
    pub fn skip(mut self, requests: u32) -> Self {
        self.skip = requests;
        self
    }

    /// Adds a header to the reply of a [`Fault::status`].
    pub fn header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.headers.insert(name.into(), value.into());
        self
    }

    /// Replaces the body of a [`Fault::status`]. Text is sent as it is, and any other value as JSON.
    pub fn body(mut self, body: impl Into<serde_json::Value>) -> Self {
        self.body = Some(Value::from(body.into()));
        self
    }

    /// Applies to every matching request until the faults are cleared.
    pub fn until_cleared(mut self) -> Self {
        self.times = None;
        self
    }

    /// Lets the request take effect, and still shows the client the failure.
    pub fn after_effect(mut self) -> Self {
        self.when = When::After;
        self
    }

    /// `None` for a fault that only delays.
    pub(crate) fn failure(&self) -> Option<Failure> {
        match self.error.as_deref() {
            Some("rate_limit") => Some(Failure::Tray(TrayFailure::RateLimit)),
            Some("internal") => Some(Failure::Tray(TrayFailure::Internal)),
            Some(name) => ErrorCode::ALL
                .into_iter()
                .find(|code| code.as_str() == name)
                .map(|code| Failure::Tray(TrayFailure::Code(code))),
            None if self.disconnect => Some(Failure::Disconnect),
            None => self.status.map(Failure::Status),
        }
    }

    /// The size of its headers, of its body, and of what it matches.
    pub(crate) fn part_bytes(&self) -> [usize; 3] {
        let headers = self.headers.iter();
        let headers = headers.map(|(name, value)| name.len() + value.len()).sum();
        let body = self.body.as_ref().map_or(0, |body| match body.as_str() {
            Some(text) => text.len(),
            None => body.to_string().len(),
        });
        let input = self.input.iter().map(|input| input.to_string().len());
        let user_id = self.user_id.iter().map(String::len);
        [headers, body, input.chain(user_id).sum()]
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let outcomes = [self.status.is_some(), self.error.is_some(), self.disconnect];
        let outcomes = outcomes.into_iter().filter(|given| *given).count();
        let has_own_reply = self.body.is_some() || !self.headers.is_empty();
        let least_status = if has_own_reply { 200 } else { 400 };
        let is_allowed = |status| status == 204 || (least_status..600).contains(&status);
        let mistake = if let (Some(error), None) = (&self.error, self.failure()) {
            let codes = ErrorCode::ALL.map(ErrorCode::as_str).join(", ");
            &format!("{error:?} is no error; use one of {codes}, rate_limit, internal")
        } else if outcomes > 1 {
            "a fault takes only one of status, error and disconnect"
        } else if outcomes == 0 && self.delay_ms.is_none() {
            "a fault needs a status, an error, disconnect or delayMs"
        } else if self.times == Some(0) {
            "times must be 1 or more, or null"
        } else if self.delay_ms > Some(FAULT_DELAY_MS) {
            &format!("delayMs is over the limit of {FAULT_DELAY_MS}")
        } else if self.input.is_some() && self.field.is_none() {
            "where needs a field"
        } else if self.input.iter().any(|input| !input.is_object()) {
            "where must be an object"
        } else if has_own_reply && self.status.is_none() {
            "headers and body need a status"
        } else if !self.status.is_none_or(is_allowed) {
            "status must be from 400 to 599, or from 200 with a body or headers"
        } else if self.part_bytes().iter().any(|bytes| *bytes > FAULT_REPLY) {
            let limit = FAULT_REPLY >> 10;
            &format!("the body, the headers or `where` are over the limit of {limit} KiB")
        } else if self.body.iter().any(|body| json::nesting(body) > NESTING) {
            &format!("the body is nested deeper than the limit of {NESTING} levels")
        } else {
            return headers::check(&self.headers).map_err(|cause| format!("in headers, {cause}"));
        };
        Err(mistake.into())
    }
}

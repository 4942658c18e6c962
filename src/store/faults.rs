//! Failures that a test has asked for.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::limits;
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
        let headers = self
            .headers
            .iter()
            .map(|(name, value)| name.len() + value.len());
        let body = self.body.as_ref().map_or(0, |body| match body.as_str() {
            Some(text) => text.len(),
            None => body.to_string().len(),
        });
        let input = self
            .input
            .as_ref()
            .map_or(0, |input| input.to_string().len());
        let user_id = self.user_id.as_ref().map_or(0, String::len);
        [headers.sum(), body, input + user_id]
    }

    pub(super) fn check(&self) -> Result<(), String> {
        if let Some(error) = &self.error
            && self.failure().is_none()
        {
            let codes = ErrorCode::ALL.map(ErrorCode::as_str).join(", ");
            return Err(format!(
                "{error:?} is no error; use one of {codes}, rate_limit, internal"
            ));
        }
        let outcomes = [self.status.is_some(), self.error.is_some(), self.disconnect];
        let outcomes = outcomes.into_iter().filter(|given| *given).count();
        if outcomes > 1 {
            return Err("a fault takes only one of status, error and disconnect".into());
        }
        if outcomes == 0 && self.delay_ms.is_none() {
            return Err("a fault needs a status, an error, disconnect or delayMs".into());
        }
        if self.times == Some(0) {
            return Err("times must be 1 or more, or null".into());
        }
        if self.delay_ms > Some(limits::FAULT_DELAY_MS) {
            return Err(format!(
                "delayMs is over the limit of {}",
                limits::FAULT_DELAY_MS
            ));
        }
        match &self.input {
            Some(_) if self.field.is_none() => Err("where needs a field".into()),
            Some(input) if !input.is_object() => Err("where must be an object".into()),
            _ => self.check_reply(),
        }
    }

    fn check_reply(&self) -> Result<(), String> {
        let has_own_reply = self.body.is_some() || !self.headers.is_empty();
        match self.status {
            None if has_own_reply => return Err("headers and body need a status".into()),
            None | Some(204 | 400..=599) => {}
            Some(200..=399) if has_own_reply => {}
            Some(_) => {
                return Err(
                    "status must be from 400 to 599, or from 200 with a body or headers".into(),
                );
            }
        }
        if self
            .part_bytes()
            .iter()
            .any(|bytes| *bytes > limits::FAULT_REPLY)
        {
            let limit = limits::FAULT_REPLY >> 10;
            return Err(format!(
                "the body, the headers or `where` are over the limit of {limit} KiB"
            ));
        }
        if self
            .body
            .as_ref()
            .is_some_and(|body| json::nesting(body) > limits::NESTING)
        {
            return Err(format!(
                "the body is nested deeper than the limit of {} levels",
                limits::NESTING
            ));
        }
        headers::check(&self.headers).map_err(|cause| format!("in headers, {cause}"))
    }
}

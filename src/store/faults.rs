//! Failures that a test has asked for.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::error::{Error, ErrorKind};
use crate::limits;
use crate::tray::refusal::ErrorCode;

/// A failure or delay for the account's next GraphQL or REST request.
///
/// ```
/// use std::time::Duration;
/// use tray_mock::{ErrorCode, Fault};
///
/// let outage = Fault::status(500).until_cleared();
/// let lost_reply = Fault::disconnect().on("createExternalUser").after_effect();
/// let slow_refusal = Fault::error(ErrorCode::UserDoesNotExist)
///     .on("authorize")
///     .times(2)
///     .delayed(Duration::from_millis(200));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schema(
    description = "A failure or delay, with at most one of `status`, `error` and `disconnect`."
)]
#[non_exhaustive]
pub struct Fault {
    /// The root field to match, whatever its alias, or a REST route, such as
    /// `GET /core/v1/authentications/{id}`. Without it, every request matches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
    /// How many more requests it applies to. It defaults to 1, and null means until cleared.
    #[serde(default = "once")]
    #[schema(minimum = 1, maximum = 4294967295_u32)]
    pub times: Option<u32>,
    /// Whether the request takes effect first.
    #[serde(default)]
    pub(crate) when: When,
    /// How long to hold the reply, in real milliseconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(maximum = 600_000)]
    pub delay_ms: Option<u64>,
    /// An HTTP status from 400 to 599 to answer with.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 400, maximum = 599)]
    pub status: Option<u16>,
    /// One of Tray's error codes, `rate_limit` or `internal`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// Closes the connection without a reply.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub disconnect: bool,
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
    times: Some(1),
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

    /// Matches only requests that select this root field, or that take this REST route.
    pub fn on(mut self, field: impl Into<String>) -> Self {
        self.field = Some(field.into());
        self
    }

    /// Applies to this many requests instead of one.
    pub fn times(mut self, times: u32) -> Self {
        self.times = Some(times);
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

    fn check(&self) -> Result<(), String> {
        let outcomes = [self.status.is_some(), self.error.is_some(), self.disconnect];
        let outcomes = outcomes.into_iter().filter(|given| *given).count();
        Err(match self {
            Self {
                error: Some(error), ..
            } if self.failure().is_none() => {
                let codes = ErrorCode::ALL.map(ErrorCode::as_str).join(", ");
                format!("{error:?} is no error; use one of {codes}, rate_limit, internal")
            }
            _ if outcomes > 1 => "a fault takes only one of status, error and disconnect".into(),
            _ if outcomes == 0 && self.delay_ms.is_none() => {
                "a fault needs a status, an error, disconnect or delayMs".into()
            }
            _ if self
                .status
                .is_some_and(|status| !(400..600).contains(&status)) =>
            {
                "status must be from 400 to 599".into()
            }
            _ if self.times == Some(0) => "times must be 1 or more, or null".into(),
            _ if self.delay_ms > Some(limits::FAULT_DELAY_MS) => {
                format!("delayMs is over the limit of {}", limits::FAULT_DELAY_MS)
            }
            _ => return Ok(()),
        })
    }
}

/// An account's waiting faults, oldest first.
#[derive(Default)]
pub struct Faults(Vec<Fault>);

impl Faults {
    pub fn list(&self) -> Vec<Fault> {
        self.0.clone()
    }

    pub fn add(&mut self, fault: Fault) -> Result<(), Error> {
        fault.check().map_err(Error::invalid)?;
        if self.0.len() >= limits::FAULTS {
            let message = format!("the account is at the limit of {} faults", limits::FAULTS);
            return Err(Error::new(ErrorKind::LimitReached, message));
        }
        self.0.push(fault);
        Ok(())
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Uses the oldest fault that matches a request with these root fields, once.
    pub fn take(&mut self, fields: &[String]) -> Option<Fault> {
        let matches = |fault: &Fault| {
            fault
                .field
                .as_ref()
                .is_none_or(|name| fields.contains(name))
        };
        let index = self.0.iter().position(matches)?;
        let fault = self.0[index].clone();
        match &mut self.0[index].times {
            Some(1) => drop(self.0.remove(index)),
            Some(times) => *times -= 1,
            None => {}
        }
        Some(fault)
    }
}

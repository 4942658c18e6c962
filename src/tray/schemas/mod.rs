//! The JSON Schemas of connectors and environments: drafts 4 to 7, with keys of Tray's own.

mod check;
mod inspect;
mod numbers;
mod pattern_cost;
mod patterns;
mod rules;
pub mod shapes;
mod verdict;

use std::fmt;
use std::sync::atomic::Ordering;
use std::sync::{Arc, mpsc};
use std::time::Instant;

use percent_encoding::percent_decode_str;
use serde::{Deserialize, Deserializer, Serialize};

use super::json::Value;
use super::refusal::Refusal;
use crate::{background, limits};
use check::{Timer, check};
use inspect::Findings;

/// A schema in which no mistake was found. Clones share it.
#[derive(Clone, Serialize)]
#[serde(transparent)]
pub struct Schema {
    pub declared: Arc<Value>,
    #[serde(skip)]
    findings: Arc<Findings>,
}

impl Schema {
    pub fn warnings(&self) -> &[String] {
        &self.findings.warnings
    }
}

/// A value that has yet to meet its schema. That can take long, so it is done with no lock held.
pub struct Check<'a> {
    /// How a refusal's message begins.
    subject: &'static str,
    schema: Schema,
    value: &'a Value,
}

impl<'a> Check<'a> {
    /// There is nothing to check unless both are given.
    pub fn of(
        subject: &'static str,
        schema: &Option<Schema>,
        value: Option<&'a Value>,
    ) -> Option<Self> {
        Some(Self {
            subject,
            schema: schema.clone()?,
            value: value?,
        })
    }

    /// `None` if a few steps are not enough. A refusal names a place and a rule. It quotes no value, which
    /// may be a credential.
    pub fn run_quickly(&self) -> Option<Result<(), Refusal>> {
        let outcome = check(&self.schema, self.value, limits::FEW_STEPS, None)?;
        Some(outcome.map_err(|cause| self.refusal(cause)))
    }

    pub fn run_in_full(&self) -> Result<(), Refusal> {
        let steps = limits::SCHEMA_STEPS;
        let outcome = if self.schema.findings.patterns.is_empty() {
            check(&self.schema, self.value, steps, None)
        } else {
            self.run_on_own_thread(steps)
        };
        let outcome = outcome.unwrap_or_else(|| {
            Err(format!(
                "checking it is over the mock's limit of {steps} steps; simplify the schema"
            ))
        });
        outcome.map_err(|cause| self.refusal(cause))
    }

    /// As [`check`]. A pattern's match cannot be stopped, so one that runs away is left behind on that thread.
    fn run_on_own_thread(&self, steps: usize) -> Option<Result<(), String>> {
        let timer = Arc::new(Timer {
            deadline: Instant::now() + limits::PATTERN_TIME,
            pattern: Default::default(),
            is_late: false.into(),
        });
        let (sender, receiver) = mpsc::channel();
        let schema = self.schema.clone();
        let value = self.value.clone();
        let its_timer = timer.clone();
        let work = move || sender.send(check(&schema, &value, steps, Some(&its_timer)));
        if let Err(cause) = background::thread_builder().spawn(work) {
            return Some(Err(format!(
                "the mock cannot start a thread to check it: {cause}"
            )));
        }
        match receiver.recv_timeout(limits::PATTERN_TIME) {
            Ok(outcome) if !timer.is_late.load(Ordering::Relaxed) => outcome,
            _ => Some(Err(format!(
                "the pattern /{:.200}/ is over the mock's limit of 1 second, on this value or on an \
                 earlier one that it is still matching; simplify the pattern",
                timer.pattern.lock()
            ))),
        }
    }

    fn refusal(&self, cause: String) -> Refusal {
        Refusal::bad_argument(format!("{} validation failed. {cause}", self.subject))
    }
}

/// What a `$ref` points to. It must be in the same schema, since nothing is fetched or read.
fn resolve<'a>(root: &'a Value, reference: &str) -> Option<&'a Value> {
    let pointer = reference.strip_prefix('#')?;
    let decoded = percent_decode_str(pointer).decode_utf8_lossy();
    root.pointer(&decoded).or_else(|| root.pointer(pointer))
}

/// The items of a list, or else the one value.
fn one_or_many(value: &Value) -> &[Value] {
    value
        .as_array()
        .map_or(std::slice::from_ref(value), Vec::as_slice)
}

impl<'de> Deserialize<'de> for Schema {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let declared = Value::deserialize(from)?;
        let findings = inspect::inspect(&declared).map_err(serde::de::Error::custom)?;
        Ok(Self {
            declared: Arc::new(declared),
            findings: Arc::new(findings),
        })
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.declared.fmt(f)
    }
}

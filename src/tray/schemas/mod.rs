//! The JSON Schemas of connectors and environments: drafts 4 to 7, with keys of Tray's own.

mod check;
mod inspect;
mod numbers;
mod patterns;
mod rules;
pub mod shapes;
mod verdict;

use std::fmt;
use std::sync::{Arc, mpsc};

use percent_encoding::percent_decode_str;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::json::Value;
use super::refusal::Refusal;
use crate::{background, limits};
use check::{Timer, check};
use inspect::Findings;

/// A schema in which no mistake was found. Clones share it.
#[derive(Clone)]
pub struct Schema {
    declared: Arc<Value>,
    findings: Arc<Findings>,
}

impl Schema {
    pub fn declared(&self) -> &Value {
        &self.declared
    }

    pub fn warnings(&self) -> &[String] {
        &self.findings.warnings
    }
}

/// A value that has yet to meet its schema. That can take long, so it is done with no lock held.
pub struct Check<'a> {
    /// How a refusal's message begins.
    pub subject: &'static str,
    pub schema: Schema,
    pub value: &'a Value,
}

impl Check<'_> {
    /// Whether a few steps, and no pattern, show that the value is valid.
    pub fn passes_quickly(&self) -> bool {
        self.schema.findings.patterns.is_empty()
            && check(&self.schema, self.value, limits::FEW_STEPS, &Timer::start()).is_ok()
    }

    /// A refusal names a place and a rule. It quotes no value, which may be a credential.
    pub fn run(&self) -> Result<(), Refusal> {
        let outcome = if self.schema.findings.patterns.is_empty() {
            check(
                &self.schema,
                self.value,
                limits::SCHEMA_STEPS,
                &Timer::start(),
            )
        } else {
            self.run_on_own_thread()
        };
        let subject = self.subject;
        outcome
            .map_err(|cause| Refusal::bad_argument(format!("{subject} validation failed. {cause}")))
    }

    /// A pattern's match cannot be stopped, so one that runs away is left behind on that thread.
    fn run_on_own_thread(&self) -> Result<(), String> {
        let timer = Arc::new(Timer::start());
        let (sender, receiver) = mpsc::channel();
        let schema = self.schema.clone();
        let value = self.value.clone();
        let its_timer = timer.clone();
        background::thread_builder()
            .spawn(move || sender.send(check(&schema, &value, limits::SCHEMA_STEPS, &its_timer)))
            .map_err(|cause| format!("the mock cannot start a thread to check it: {cause}"))?;
        let outcome = receiver.recv_timeout(limits::PATTERN_TIME);
        outcome.unwrap_or_else(|_| Err(timer.describe()))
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

impl Serialize for Schema {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.declared.serialize(to)
    }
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

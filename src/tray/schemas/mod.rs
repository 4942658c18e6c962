//! The JSON Schemas of connectors and environments: drafts 4 to 7, with keys of Tray's own.

mod check;
mod inspect;
mod numbers;
mod patterns;
mod rules;
pub mod shapes;
mod verdict;

use std::sync::Arc;
use std::time::{Duration, Instant};

use percent_encoding::percent_decode_str;
use serde::{Deserialize, Deserializer, Serialize};
use tokio::time::timeout;

use super::json::Value;
use super::refusal::Refusal;
use crate::background::on_own_thread;
use crate::limits;
use check::{Timer, check};
use inspect::Findings;

/// A schema in which no mistake was found. Clones share it.
#[derive(Clone, Debug, Serialize)]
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

/// There is nothing to check unless both are given. It can take long, so call it with no lock held. A refusal
/// begins with `subject`, and names a place and a rule. It quotes no value, which may be a credential.
pub async fn check_against(
    subject: &str,
    schema: &Option<Schema>,
    value: Option<&Value>,
) -> Result<(), Refusal> {
    let (Some(schema), Some(value)) = (schema, value) else {
        return Ok(());
    };
    let outcome = match check(schema, value, limits::FEW_STEPS, None) {
        Some(outcome) => outcome,
        None => check_aside(schema.clone(), value.clone()).await,
    };
    outcome.map_err(|cause| Refusal::bad_argument(format!("{subject} validation failed. {cause}")))
}

/// For a check that takes more than a few steps, or comes to a pattern. It gets a thread, so that it holds
/// up no other request. A match cannot be stopped, so one that runs away is left behind on that thread.
async fn check_aside(schema: Schema, value: Value) -> Result<(), String> {
    let steps = limits::SCHEMA_STEPS;
    let has_patterns = !schema.findings.patterns.is_empty();
    let time = if has_patterns {
        limits::PATTERN_TIME
    } else {
        Duration::MAX
    };
    let timer = Arc::new(Timer {
        deadline: Instant::now() + limits::PATTERN_TIME,
        pattern: Default::default(),
    });
    let its_timer = timer.clone();
    let running = on_own_thread(move || check(&schema, &value, steps, Some(&its_timer)));
    let ended = timeout(time, running).await.map_err(|_| timer.too_slow())?;
    let ended =
        ended.map_err(|cause| format!("the mock cannot start a thread to check it: {cause}"))?;
    ended.ok_or_else(|| {
        format!("checking it is over the mock's limit of {steps} steps; simplify the schema")
    })?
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

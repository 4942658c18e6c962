//! The JSON Schemas of connectors and environments: drafts 4 to 7, with keys of Tray's own.

mod check;
mod inspect;
mod numbers;
mod patterns;
mod rules;
pub mod shapes;
mod verdict;

use std::fmt;
use std::sync::Arc;

use percent_encoding::percent_decode_str;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::json::Value;
use crate::limits;
use inspect::Findings;
use verdict::Verdict;

/// A schema in which no mistake was found. Clones share it.
#[derive(Clone)]
pub struct Schema {
    declared: Arc<Value>,
    findings: Arc<Findings>,
}

impl Schema {
    pub fn declared(&self) -> &Arc<Value> {
        &self.declared
    }

    pub fn warnings(&self) -> &[String] {
        &self.findings.warnings
    }

    /// The error names a place and a rule. It quotes no value, which may be a credential.
    pub fn check(&self, value: &Value) -> Result<(), String> {
        match check::check(self, value, limits::SCHEMA_STEPS) {
            Some(Verdict::Valid | Verdict::Unknown) => Ok(()),
            Some(Verdict::Invalid(failure)) => Err(failure.describe()),
            None => Err(format!(
                "checking it is over the mock's limit of {} steps; simplify the schema or its patterns",
                limits::SCHEMA_STEPS
            )),
        }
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

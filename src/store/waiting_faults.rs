//! The faults that an account has waiting, and which of them a request meets.

use std::cell::LazyCell;

use serde_json::Value;

use super::faults::{Fault, TRIGGER};
use crate::error::{Error, ErrorKind};
use crate::limits;
use crate::tray::Caller;

/// An account's waiting faults, oldest first.
#[derive(Default)]
pub struct Faults(Vec<Waiting>);

struct Waiting {
    fault: Fault,
    has_fired: bool,
}

impl Faults {
    pub fn list(&self) -> Vec<Fault> {
        self.0.iter().map(|waiting| waiting.fault.clone()).collect()
    }

    /// Those that no request has met yet.
    pub fn unfired(&self) -> Vec<Fault> {
        let unfired = self.0.iter().filter(|waiting| !waiting.has_fired);
        unfired.map(|waiting| waiting.fault.clone()).collect()
    }

    /// A copy for a test, which did not add these and so need not make them fire.
    pub fn inherited(&self) -> Self {
        let has_fired = true;
        let faults = self.list().into_iter();
        Self(faults.map(|fault| Waiting { fault, has_fired }).collect())
    }

    pub fn add(&mut self, fault: Fault) -> Result<(), Error> {
        fault.check().map_err(Error::invalid)?;
        if self.0.len() >= limits::FAULTS {
            let message = format!("the account is at the limit of {} faults", limits::FAULTS);
            return Err(Error::new(ErrorKind::LimitReached, message));
        }
        let has_fired = false;
        self.0.push(Waiting { fault, has_fired });
        Ok(())
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Uses the oldest fault that applies to a request, once. The request also counts against the
    /// `skip` of every fault that matches it. `inputs` gives one for each of its `fields`.
    pub fn take(
        &mut self,
        caller: &Caller,
        fields: &[String],
        inputs: impl FnOnce() -> Vec<Value>,
    ) -> Option<Fault> {
        let inputs = LazyCell::new(inputs);
        let matches = |fault: &Fault| {
            if let Some(wanted) = &fault.user_id
                && !matches!(caller, Caller::User(id) if **id == *wanted)
            {
                return false;
            }
            match (&fault.field, &fault.input) {
                (None, _) => fields != [TRIGGER],
                (Some(field), None) => fields.contains(field),
                (Some(field), Some(wanted)) => {
                    let mut sent = fields.iter().zip(inputs.iter());
                    sent.any(|(name, input)| name == field && holds(input, wanted))
                }
            }
        };
        let mut oldest = None;
        for (index, Waiting { fault, .. }) in self.0.iter_mut().enumerate() {
            if !matches(fault) {
                continue;
            }
            if fault.skip > 0 {
                fault.skip -= 1;
            } else {
                oldest.get_or_insert(index);
            }
        }
        let index = oldest?;
        let waiting = &mut self.0[index];
        if waiting.fault.times == Some(1) {
            return Some(self.0.remove(index).fault);
        }
        let fault = waiting.fault.clone();
        waiting.fault.times = fault.times.map(|times| times - 1);
        waiting.has_fired = true;
        Some(fault)
    }
}

/// Whether a value has all that is wanted. It may have more keys, and its lists more items.
fn holds(sent: &Value, wanted: &Value) -> bool {
    match (sent, wanted) {
        // A key that was left out counts as null.
        (Value::Object(_), Value::Object(keys)) => {
            keys.iter().all(|(key, value)| holds(&sent[key], value))
        }
        // Tray's `Json` travels as a string.
        (
            Value::String(text),
            Value::Object(_) | Value::Array(_) | Value::Number(_) | Value::Bool(_),
        ) if holds_inside(text, wanted) => true,
        (_, Value::Array(items)) if items.is_empty() => sent == wanted,
        (_, Value::Array(items)) => items.iter().all(|item| holds(sent, item)),
        (Value::Array(items), _) => items.iter().any(|item| holds(item, wanted)),
        (Value::Number(sent), Value::Number(wanted)) if sent.is_f64() || wanted.is_f64() => {
            sent.as_f64() == wanted.as_f64()
        }
        _ => sent == wanted,
    }
}

fn holds_inside(text: &str, wanted: &Value) -> bool {
    serde_json::from_str(text)
        .is_ok_and(|inside: Value| !inside.is_string() && holds(&inside, wanted))
}

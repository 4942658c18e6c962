//! The faults that an account has waiting, and which of them a request meets.

use super::faults::Fault;
use crate::error::{Error, ErrorKind};
use crate::limits;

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

    /// Uses the oldest fault that applies to a request with these root fields, once. The request
    /// also counts against the `skip` of every fault that matches it.
    pub fn take(&mut self, fields: &[String]) -> Option<Fault> {
        let mut oldest = None;
        for (index, fault) in self.0.iter_mut().enumerate() {
            if fault
                .field
                .as_ref()
                .is_some_and(|name| !fields.contains(name))
            {
                continue;
            }
            if fault.skip > 0 {
                fault.skip -= 1;
            } else {
                oldest.get_or_insert(index);
            }
        }
        let index = oldest?;
        if self.0[index].times == Some(1) {
            return Some(self.0.remove(index));
        }
        let fault = self.0[index].clone();
        self.0[index].times = fault.times.map(|times| times - 1);
        Some(fault)
    }
}

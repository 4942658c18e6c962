//! The versions of solutions that a merge meets, each once, however many instances run it.

use std::ops::Deref;
use std::sync::Arc;

use indexmap::IndexMap;

use crate::tray::ids::{Id, derived_uuid};
use crate::tray::solutions::Solution;

#[derive(Clone)]
pub struct Version {
    /// The same for two versions only if they are alike.
    pub fingerprint: Id,
    solution: Arc<Solution>,
}

impl Deref for Version {
    type Target = Solution;

    fn deref(&self) -> &Solution {
        &self.solution
    }
}

/// By fingerprint.
pub struct Versions(pub IndexMap<Id, Arc<Solution>>);

impl Versions {
    pub fn add(&mut self, mut solution: Solution) -> Version {
        // Only the latest version's services count, and an older one's may go out of sight.
        for slot in &mut solution.auth_slots {
            slot.service_id = None;
        }
        // A solution that gets another id is still the same version.
        let id = std::mem::take(&mut solution.id);
        let fingerprint = derived_uuid(&serde_json::to_string(&solution).unwrap_or_default());
        solution.id = id;
        self.0.entry(fingerprint.clone()).or_insert(solution.into());
        self.get(&fingerprint).expect("it is there now")
    }

    pub fn get(&self, fingerprint: &Id) -> Option<Version> {
        let solution = self.0.get(fingerprint)?.clone();
        let fingerprint = fingerprint.clone();
        Some(Version {
            fingerprint,
            solution,
        })
    }
}

//! Which version of its solution an instance runs after a merge. As at Tray, it waits for the values of
//! new slots. Unlike at Tray, a slot that it has had before is not new.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use ahash::HashMap;

use super::entries::Renamed;
use crate::seed::catalogue::Solution;
use crate::tray::catalogue::{self as stored, Slot};
use crate::tray::ids::{Id, derived_uuid};

/// One version of a solution, in both of its forms.
pub struct Version {
    pub written: Arc<Solution>,
    pub stored: stored::Solution,
    pub fingerprint: Id,
}

impl Version {
    pub fn of(mut solution: Solution) -> Rc<Self> {
        // Only the latest version's services count, and an older one's may go out of sight.
        for slot in &mut solution.auth_slots {
            slot.service_id = None;
        }
        // A solution that gets another id is still the same version.
        let id = std::mem::take(&mut solution.id);
        let fingerprint = derived_uuid(&serde_json::to_string(&solution).unwrap_or_default());
        solution.id = id;
        Rc::new(Self {
            stored: solution.clone().into(),
            fingerprint,
            written: Arc::new(solution),
        })
    }

    pub fn has(&self, slot: &Slot) -> bool {
        self.stored.slot(&slot.external_id, slot.is_auth).is_some()
    }

    pub fn workflow(&self, id: &Id) -> Option<&stored::Workflow> {
        self.stored
            .workflows
            .iter()
            .find(|workflow| workflow.id == *id)
    }
}

/// What a merge did to one solution, which may be nothing.
pub struct Edit {
    pub before: Rc<Version>,
    pub after: Rc<Version>,
    pub renamed_workflows: Renamed,
}

/// The slots and workflows of an edited solution that an instance has had before.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Returning {
    pub slots: Vec<(String, bool)>,
    pub workflows: Vec<Id>,
}

/// Works out each version once, however many instances run it.
#[derive(Default)]
pub struct Versions {
    /// Those that the memory names, by fingerprint.
    pub saved: BTreeMap<String, Arc<Solution>>,
    /// Each entry holds its `Arc`, so that no other can get the same address.
    read: HashMap<*const Solution, (Arc<Solution>, Rc<Version>)>,
    adapted: HashMap<(Id, Id, Returning), Rc<Version>>,
}

impl Versions {
    pub fn with(saved: BTreeMap<String, Arc<Solution>>) -> Self {
        Self {
            saved,
            ..Self::default()
        }
    }

    pub fn read(&mut self, written: &Arc<Solution>) -> Rc<Version> {
        let read = || (written.clone(), Version::of(Solution::clone(written)));
        let (_, version) = self.read.entry(Arc::as_ptr(written)).or_insert_with(read);
        version.clone()
    }

    /// The version that an instance runs, without what the edit dropped, and with what it brought back.
    pub fn adapted(&mut self, running: &Version, edit: &Edit, returning: Returning) -> Rc<Version> {
        let key = (
            running.fingerprint.clone(),
            edit.after.stored.id.clone(),
            returning,
        );
        let adapt =
            |(_, _, returning): &(Id, Id, Returning)| Version::of(adapt(running, edit, returning));
        self.adapted.entry(key).or_insert_with_key(adapt).clone()
    }
}

fn adapt(running: &Version, edit: &Edit, returning: &Returning) -> Solution {
    let Edit { before, after, .. } = edit;
    let mut version = running.stored.clone();
    for slots in [&mut version.config_slots, &mut version.auth_slots] {
        slots.retain(|slot| after.has(slot) || !before.has(slot));
    }
    for (id, is_auth) in &returning.slots {
        let slots = if *is_auth {
            &mut version.auth_slots
        } else {
            &mut version.config_slots
        };
        slots.retain(|slot| slot.external_id != *id);
        slots.extend(after.stored.slot(id, *is_auth).cloned());
    }
    version.workflows.retain_mut(|workflow| {
        let was_listed = before.workflow(&workflow.id).is_some();
        edit.renamed_workflows.apply(&mut workflow.id);
        after.workflow(&workflow.id).is_some() || !was_listed
    });
    for id in &returning.workflows {
        if version.workflows.iter().all(|workflow| workflow.id != *id) {
            version.workflows.extend(after.workflow(id).cloned());
        }
    }
    crate::seed::export::solution(&version)
}

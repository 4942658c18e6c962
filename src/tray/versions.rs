//! Publishing a solution, and how a new version reaches its instances.

use std::sync::Arc;

use super::Data;
use super::ids::{Id, Ids};
use super::instances::{Instance, Values};
use super::json::{self, type_name};
use super::solutions::{ConfigSlot, SlotIds, Solution};
use super::triggers::url_at_tray;

impl Data {
    /// Adds a solution, or a new version of one, and fills in the ids that it leaves out.
    pub fn publish(&mut self, mut solution: Solution) -> Arc<Solution> {
        if solution.id.is_empty() {
            solution.id = self.solutions.fresh_id(&mut self.ids);
        }
        let previous = self.solutions.get(&solution.id).cloned();
        name_workflows(&mut solution, previous.as_deref(), &mut self.ids);
        let solution = Arc::new(solution);
        if previous.is_some() {
            let instances = self.instances.iter();
            let affected = instances.filter(|instance| instance.latest.id == solution.id);
            for instance in affected.cloned().collect::<Vec<_>>() {
                let mut instance = Arc::unwrap_or_clone(instance);
                instance.latest = solution.clone();
                instance.upgrade_if_ready(&mut self.ids);
                self.store_instance(instance);
            }
        }
        self.solutions.put(solution)
    }
}

/// A workflow without an id is the previous version's workflow of that name, or else a new one.
pub fn name_workflows(solution: &mut Solution, previous: Option<&Solution>, ids: &mut Ids) {
    let mut unclaimed: Vec<_> = previous.iter().flat_map(|one| &one.workflows).collect();
    unclaimed.retain(|earlier| solution.workflow(&earlier.id).is_none());
    for workflow in &mut solution.workflows {
        if workflow.id.is_empty()
            && let Some(index) = unclaimed.iter().position(|one| one.name == workflow.name)
        {
            workflow.id = unclaimed.remove(index).id.clone();
        }
        ids.fill(&mut workflow.id);
    }
}

/// For each slot that still needs a value before an instance can move to the latest version, whether it is
/// hidden. Those are the new slots, and those whose default shows that they have another type now.
pub fn awaited_slots(running: &Solution, latest: &Solution, values: &Values) -> Vec<bool> {
    if std::ptr::eq(running, latest) {
        return Vec::new();
    }
    let config =
        latest
            .config_slots
            .iter()
            .filter(|slot| match running.config_slot(&slot.external_id) {
                None => values.lacks(slot),
                Some(old) => lacks_new_type(old, slot, values),
            });
    let auth = latest.auth_slots.iter().filter(|slot| {
        !values.auth.contains_key(&slot.external_id)
            && running.auth_slot(&slot.external_id).is_none()
    });
    config
        .map(|slot| slot.hidden)
        .chain(auth.map(|slot| slot.hidden))
        .collect()
}

fn lacks_new_type(old: &ConfigSlot, new: &ConfigSlot, values: &Values) -> bool {
    let [old_type, new_type] = [old, new].map(|slot| type_name(&slot.parsed_default()));
    let value = values.config(&new.external_id).map(json::parse_or_text);
    let has_new_type = value.is_some_and(|value| type_name(&value) == new_type);
    old_type != new_type && old_type != "null" && new_type != "null" && !has_new_type
}

impl Instance {
    pub fn has_newer_version(&self) -> bool {
        !Arc::ptr_eq(&self.version, &self.latest)
    }

    pub fn awaited_slots(&self) -> Vec<bool> {
        awaited_slots(&self.version, &self.latest, &self.values)
    }

    /// Whether a slot of the latest version was given a value, even null, that no new type has made useless.
    pub fn has_current_value(&self, slot: &ConfigSlot) -> bool {
        let is_outdated = |old| lacks_new_type(old, slot, &self.values);
        self.values.config.contains_key(&slot.external_id)
            && !(self.has_newer_version()
                && self
                    .version
                    .config_slot(&slot.external_id)
                    .is_some_and(is_outdated))
    }

    pub fn upgrade_if_ready(&mut self, ids: &mut Ids) {
        if self.awaited_slots().is_empty() {
            self.version = self.latest.clone();
            self.copy_workflows(ids);
        }
        let known = SlotIds::of(&[&self.version, &self.latest]);
        self.values
            .config
            .retain(|id, _| known.config.contains(&**id));
        self.values.auth.retain(|id, _| known.auth.contains(&**id));
    }

    /// Gives the instance one copy of each workflow of its version, keeping the copies it has.
    pub fn copy_workflows(&mut self, ids: &mut Ids) {
        let earlier = std::mem::take(&mut self.workflows);
        for source in &self.version.workflows {
            let kept = earlier
                .iter()
                .find(|copy| copy.source_workflow_id == source.id);
            let mut copy = kept.cloned().unwrap_or_default();
            ids.fill(&mut copy.id);
            copy.source_workflow_id = source.id.clone();
            if source.webhook {
                copy.trigger_url
                    .get_or_insert_with(|| url_at_tray(&ids.uuid::<Id>()));
            } else {
                (copy.trigger_url, copy.trigger_key) = (None, None);
            }
            self.workflows.push(copy);
        }
    }
}

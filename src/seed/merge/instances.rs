//! Merges one user's instances. Every instance, seeded or not, has a shelf for the values and workflows
//! that are out of sight.

use std::collections::BTreeMap;
use std::mem::take;
use std::rc::Rc;

use ahash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use super::Merge;
use super::catalogue::Catalogue;
use super::entries::{Entry, Fields, Item, Renamed, follow_fields, is_empty, is_same, reinserted};
use super::versions::{Edit, Returning, Version, Versions};
use crate::seed::format::{SeedAuthValue, SeedConfigValue, SeedInstance, SeedWorkflow};
use crate::tray::catalogue::Slot;
use crate::tray::clock::Time;
use crate::tray::ids::Id;
use crate::tray::instances::Values;
use crate::tray::versions::awaited_slots;

/// How many earlier seeds a waiting instance can return to exactly, beside the first.
const MOST_WAITS: usize = 8;

impl Item for SeedInstance {
    const KIND: &str = "instance";

    fn id(&self) -> &str {
        &self.id
    }

    fn set_id(&mut self, id: &Id) {
        self.id = id.clone();
    }

    fn listed_name(&self) -> &str {
        &self.name
    }

    fn marks(&self) -> Vec<&str> {
        vec![&self.solution_id]
    }
}

/// A seeded instance's parts are the time at which it was created, for a seed that gives none.
pub type InstanceEntry = Entry<SeedInstance, Option<Time>>;

/// By the own ids of the user and the instance, with a space between them.
pub type Shelves = BTreeMap<String, Shelf>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Shelf {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    config: Vec<(usize, Held<SeedConfigValue>)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    auth: Vec<(usize, Held<SeedAuthValue>)>,
    /// The instance's own copies, where the API shows none, or shows what the seed pins. They are
    /// listed by solution, since a seed can move an instance to another.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    workflows: Vec<(Id, SeedWorkflow)>,
    /// Config slots, each with a type that the instance has had it in.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    types: Vec<(String, String)>,
    /// Fingerprints: while the solution was as the first says, the instance ran the second.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub waits: Vec<(Id, Id)>,
}

impl Shelf {
    pub fn repoint(&mut self, authentications: &Renamed, catalogue: &Catalogue) {
        for (solution, copy) in &mut self.workflows {
            catalogue.renamed_solutions.apply(solution);
            if let Some(edit) = catalogue.edits.get(solution) {
                edit.renamed_workflows.apply(&mut copy.source_workflow_id);
            }
        }
        for value in self.auth.iter_mut().flat_map(|(_, (_, value))| value) {
            authentications.apply(&mut value.auth_id);
        }
    }
}

/// A slot's external id, and its value. Without a value it says that the instance has had the slot.
type Held<V> = (String, Option<V>);

trait SlotValue: Clone + Serialize {
    fn slot(&self) -> &str;
}

impl SlotValue for SeedConfigValue {
    fn slot(&self) -> &str {
        &self.external_id
    }
}

impl SlotValue for SeedAuthValue {
    fn slot(&self) -> &str {
        &self.external_id
    }
}

/// All of an instance's values of one kind, shown or not, in the order in which they were first set.
struct Slots<V>(Vec<Held<V>>);

impl<V: SlotValue> Slots<V> {
    fn joined(shown: Vec<V>, mut hidden: Vec<(usize, Held<V>)>) -> Self {
        hidden.retain(|(_, (slot, _))| shown.iter().all(|value| value.slot() != slot));
        let shown = shown
            .into_iter()
            .map(|value| (value.slot().into(), Some(value)));
        Self(reinserted(shown.collect(), hidden))
    }

    fn has(&self, slot: &str) -> bool {
        self.0.iter().any(|(known, _)| known == slot)
    }

    fn value_of(&mut self, slot: &str) -> &mut Option<V> {
        let found = self.0.iter().position(|(known, _)| known == slot);
        let place = found.unwrap_or_else(|| {
            self.0.push((slot.into(), None));
            self.0.len() - 1
        });
        &mut self.0[place].1
    }

    fn values(&self) -> impl Iterator<Item = &V> {
        self.0.iter().flat_map(|(_, value)| value)
    }

    /// Each slot's value is a field of its own.
    fn follow(&mut self, fields: &mut Fields, taken: &mut Vec<V>, wanted: &[V]) {
        let mut earlier = Self::joined(take(taken), Vec::new());
        let mut slots: Vec<String> = earlier.values().map(|value| value.slot().into()).collect();
        slots.extend(
            wanted
                .iter()
                .map(|value| value.slot().into())
                .filter(|slot: &String| !earlier.has(slot)),
        );
        for slot in slots {
            let wanted = wanted.iter().find(|value| value.slot() == slot).cloned();
            let mut value = self.values().find(|value| value.slot() == slot).cloned();
            let before = value.clone();
            fields.follow(&slot, &mut value, earlier.value_of(&slot), &wanted);
            if !is_same(&value, &before) {
                *self.value_of(&slot) = value;
            }
        }
        taken.extend(earlier.values().cloned());
    }

    fn split(self, is_shown: impl Fn(&V) -> bool) -> (Vec<V>, Vec<(usize, Held<V>)>) {
        let mut shown = Vec::new();
        let mut hidden = Vec::new();
        for (place, held) in self.0.into_iter().enumerate() {
            match held {
                (_, Some(value)) if is_shown(&value) => shown.push(value),
                held => hidden.push((place, held)),
            }
        }
        (shown, hidden)
    }
}

/// What an instance is merged against.
pub struct Surroundings<'a> {
    pub edits: &'a HashMap<Id, Edit>,
    /// The owner's authentications that a value may show.
    pub authentications: HashSet<Id>,
    pub versions: &'a mut Versions,
}

/// Follows the seed's edits of the instance, and then those of its solution.
pub fn merge_instance(
    entry: &mut InstanceEntry,
    shelf: &mut Shelf,
    around: &mut Surroundings,
    merge: &mut Merge,
) -> Option<()> {
    let is_new = entry.is_new();
    let row = entry.row.as_mut()?;
    let old_edit = around.edits.get(&row.solution_id)?;
    if let Some(taken) = &mut entry.taken
        && let Some(wanted) = &mut entry.wanted
    {
        let own = *entry.parts.get_or_insert(row.created.unwrap_or(merge.now));
        for copy in [&mut *row, taken, wanted] {
            copy.created.get_or_insert(own);
        }
    }
    let is_untouched = entry.taken.is_none()
        && row.solution_version.is_none()
        && old_edit.before.fingerprint == old_edit.after.fingerprint
        && is_empty(shelf);
    if is_untouched {
        return None;
    }
    let mut before = &old_edit.before;
    if is_new {
        before = &old_edit.after;
        // These are only the seed's pins, which are laid over its own copies below.
        row.workflows.clear();
    }

    let mut config = Slots::joined(take(&mut row.config_values), take(&mut shelf.config));
    let mut auth = Slots::joined(take(&mut row.auth_values), take(&mut shelf.auth));
    let shelved: HashSet<_> = shelf
        .workflows
        .iter()
        .map(|(_, copy)| copy.source_workflow_id.clone())
        .collect();
    for mut copy in take(&mut row.workflows) {
        old_edit
            .renamed_workflows
            .apply(&mut copy.source_workflow_id);
        shelf.put(&row.solution_id, copy);
    }
    entry.follow(merge, |fields, row, taken, wanted| {
        follow_fields!(fields, row, taken, wanted: name "name", enabled "enabled", created "created",
            solution_id "solutionId");
        config.follow(fields, &mut taken.config_values, &wanted.config_values);
        auth.follow(fields, &mut taken.auth_values, &wanted.auth_values);
        fields.follow("workflows", &mut taken.workflows.clone(), &mut taken.workflows, &wanted.workflows);
    });

    let row = entry.row.as_mut()?;
    let edit = around.edits.get(&row.solution_id)?;
    let latest = &edit.after;
    let is_usable = |value: &SeedAuthValue| around.authentications.contains(&value.auth_id);
    let values = Values {
        config: config
            .values()
            .map(|value| (value.external_id.clone(), value.text()))
            .collect(),
        auth: auth
            .values()
            .filter(|value| is_usable(value))
            .map(|value| (value.external_id.clone(), value.auth_id.clone()))
            .collect(),
    };
    let waiting_on = row
        .solution_version
        .take()
        .map(|older| around.versions.read(&older));
    let running = waiting_on.as_ref().unwrap_or(before);
    let mut returning = Returning::default();
    for slot in latest.stored.slots().filter(|slot| !running.has(slot)) {
        let id = &slot.external_id;
        let has_had_it = if slot.is_auth {
            auth.has(id)
        } else {
            config.has(id)
        };
        if has_had_it {
            returning.slots.push((id.clone(), slot.is_auth));
        }
    }
    returning
        .slots
        .extend(shelf.returning_types(running, latest));
    let sources = latest.stored.workflows.iter().map(|workflow| &workflow.id);
    returning
        .workflows
        .extend(sources.filter(|id| shelved.contains(*id)).cloned());
    for slot in running.stored.slots().filter(|slot| !latest.has(slot)) {
        if slot.is_auth {
            auth.value_of(&slot.external_id);
        } else {
            config.value_of(&slot.external_id);
        }
    }

    let recalled = shelf.recall(waiting_on.as_deref(), before, latest, around.versions);
    let older = match recalled {
        Some(older) => older,
        None if is_new => running.clone(),
        None if std::ptr::eq(edit, old_edit) => around.versions.adapted(running, edit, returning),
        None => latest.clone(),
    };
    let is_waiting = awaited_slots(&older.stored, &latest.stored, &values)
        .next()
        .is_some();
    let runs = if is_waiting { &older } else { latest };
    row.solution_version = is_waiting.then(|| older.written.clone());

    let has_slot = |id: &str, is_auth| {
        [runs, latest]
            .iter()
            .any(|version| version.stored.slot(id, is_auth).is_some())
    };
    (row.config_values, shelf.config) = config.split(|value| has_slot(value.slot(), false));
    (row.auth_values, shelf.auth) =
        auth.split(|value| has_slot(value.slot(), true) && is_usable(value));
    let pins = entry
        .taken
        .as_ref()
        .map_or(&[][..], |taken| &taken.workflows);
    let copies = shelf
        .workflows
        .extract_if(.., |(solution, _)| *solution == row.solution_id);
    let (shown, own) = split_copies(copies.map(|(_, copy)| copy).collect(), pins, runs, latest);
    row.workflows = shown;
    shelf
        .workflows
        .extend(own.into_iter().map(|copy| (row.solution_id.clone(), copy)));
    Some(())
}

impl Shelf {
    /// Adds a copy that the API showed. One that is here already says what is the instance's own.
    fn put(&mut self, solution: &Id, copy: SeedWorkflow) {
        let mut own = self.workflows.iter_mut();
        match own
            .find(|(of, own)| of == solution && own.source_workflow_id == copy.source_workflow_id)
        {
            Some((_, own)) => own.trigger_url = own.trigger_url.take().or(copy.trigger_url),
            None => self.workflows.push((solution.clone(), copy)),
        }
    }

    /// Notes the types that the latest version takes away, and returns the slots that get one back.
    fn returning_types(&mut self, running: &Version, latest: &Version) -> Vec<(String, bool)> {
        let typed = |slot: &Slot| Some((slot.external_id.clone(), slot.value_type()?.to_owned()));
        let [old, new] =
            [running, latest].map(|version| version.stored.config_slots.iter().filter_map(typed));
        let (old, new): (Vec<_>, Vec<_>) = (old.collect(), new.collect());
        let returning = new
            .iter()
            .filter(|slot| !old.contains(slot) && self.types.contains(slot));
        let returning = returning.map(|(id, _)| (id.clone(), false)).collect();
        for slot in old {
            if !new.contains(&slot) && !self.types.contains(&slot) {
                self.types.push(slot);
            }
        }
        returning
    }

    /// Notes what the instance waits on as its solution changes, and returns what it waited on when the
    /// solution was last as it is now.
    fn recall(
        &mut self,
        waiting_on: Option<&Version>,
        before: &Version,
        after: &Version,
        versions: &mut Versions,
    ) -> Option<Rc<Version>> {
        if before.fingerprint == after.fingerprint {
            return None;
        }
        self.waits
            .retain(|(latest, _)| *latest != before.fingerprint);
        if let Some(older) = waiting_on {
            self.waits
                .push((before.fingerprint.clone(), older.fingerprint.clone()));
            versions
                .saved
                .insert(older.fingerprint.to_string(), older.written.clone());
        }
        let found = self
            .waits
            .iter()
            .find(|(latest, _)| *latest == after.fingerprint);
        let written = found
            .and_then(|(_, older)| versions.saved.get(&**older))
            .cloned();
        if self.waits.len() > MOST_WAITS + 1 {
            self.waits.remove(1);
        }
        Some(versions.read(&written?))
    }
}

/// The copies to show, with the seed's pins over them, and those of the instance's own that differ.
fn split_copies(
    own: Vec<SeedWorkflow>,
    pins: &[SeedWorkflow],
    runs: &Version,
    latest: &Version,
) -> (Vec<SeedWorkflow>, Vec<SeedWorkflow>) {
    let mut shown = own.clone();
    for pin in pins {
        match shown
            .iter_mut()
            .find(|copy| copy.source_workflow_id == pin.source_workflow_id)
        {
            Some(copy) => {
                if !pin.id.is_empty() {
                    copy.id = pin.id.clone();
                }
                copy.trigger_url = pin.trigger_url.clone().or(copy.trigger_url.take());
            }
            None => shown.push(pin.clone()),
        }
    }
    shown.retain_mut(|copy| {
        let source = runs.workflow(&copy.source_workflow_id);
        copy.trigger_url
            .take_if(|_| source.is_none_or(|source| !source.webhook));
        source.is_some()
    });
    // An upgrade through the API would take away a URL that the latest version has no webhook for.
    let is_safe = |copy: &SeedWorkflow| {
        let has_webhook = latest
            .workflow(&copy.source_workflow_id)
            .is_some_and(|source| source.webhook);
        (has_webhook || copy.trigger_url.is_none())
            && shown.iter().any(|other| is_same(other, copy))
    };
    let shelved = own.into_iter().filter(|copy| !is_safe(copy)).collect();
    (shown, shelved)
}

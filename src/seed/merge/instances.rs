//! Merges one instance: its own edits, and then those of its solution. As at Tray, it waits for the values
//! of new slots. Unlike at Tray, a slot that it has had before is not new.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use ahash::HashSet;
use serde::{Deserialize, Serialize};

use super::Merge;
use super::entry::{Entry, shown};
use super::items::Item;
use super::versions::Version;
use crate::seed::format::{SeedAuthValue, SeedConfigValue, SeedInstance};
use crate::seed::mistake::Mistake;
use crate::tray::ids::Id;
use crate::tray::instances::{Values, WorkflowInstance};
use crate::tray::json::type_name;
use crate::tray::solutions::{AuthSlot, ConfigSlot, SlotIds, Solution, Workflow};
use crate::tray::versions::awaited_slots;

/// How many earlier seeds a waiting instance can return to exactly, beside the first.
const MOST_WAITS: usize = 8;

/// What an instance, seeded or not, has had and does not show.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shelf {
    /// Its own copies of workflows, by solution, where the API shows none, or shows what the seed pins.
    copies: Vec<(Id, WorkflowInstance)>,
    /// The [`signatures`] of slots.
    slots: BTreeSet<String>,
    /// Fingerprints: while the solution was as the first says, the instance ran the second.
    waits: Vec<(Id, Id)>,
}

/// What a merge means for one instance's solution.
struct Edit {
    solution: Id,
    /// Whether it was an instance of another solution before.
    has_moved: bool,
    before: Version,
    latest: Version,
}

impl Merge {
    /// `usable` are the owner's authentications that a value may show.
    pub fn merge_instance(
        &mut self,
        instance: &mut Entry<SeedInstance>,
        usable: &HashSet<&str>,
    ) -> Result<(), Mistake> {
        let mut shelf = instance.memory.shelf.take().unwrap_or_default();
        let Some(edit) = self.follow_instance(instance, &mut shelf) else {
            instance.memory.shelf = instance.row.is_some().then_some(shelf);
            return Ok(());
        };
        let mut config = self.open::<SeedConfigValue>(instance)?;
        let mut auth = self.open::<SeedAuthValue>(instance)?;
        for value in &mut auth {
            value.is_shown &= value.row.iter().any(|row| usable.contains(&*row.auth_id));
        }

        let (runs, index) =
            self.choose_version(instance, &mut shelf, &edit, &values(&config, &auth));
        let slots = LazyCell::new(|| SlotIds::of(&[&runs, &edit.latest]));
        for value in &mut config {
            value.is_shown &= slots.config.contains(value.id());
        }
        for value in &mut auth {
            value.is_shown &= slots.auth.contains(value.id());
            if instance.is_shown {
                self.references.note_use(value);
            }
        }
        self.references.note_use(instance);
        self.close(config, instance);
        self.close(auth, instance);
        let pins = instance
            .wanted
            .as_ref()
            .map_or(&[][..], |wanted| &wanted.workflows);
        if let Some(row) = &mut instance.row {
            row.solution_version_index = index;
            row.workflows = shelf.show_copies(&edit, pins, &runs);
        }
        instance.memory.shelf = Some(shelf).filter(|shelf| **shelf != Shelf::default());
        Ok(())
    }

    /// Moves its workflows to the shelf, and follows its own fields. `None` if the API has removed it,
    /// or if a new state has taken its solution away while it was out of sight.
    fn follow_instance(
        &mut self,
        instance: &mut Entry<SeedInstance>,
        shelf: &mut Shelf,
    ) -> Option<Edit> {
        let row = instance.row.as_mut()?;
        let old_solution = row.solution_id.clone();
        self.shelve_copies(row, shelf);
        self.follow(instance, String::new);
        let solution = instance.row.as_ref()?.solution_id.clone();
        let (_, latest) = self.edits.get(&solution)?;
        let old_edit = self.edits.get(&old_solution).filter(|_| !instance.is_new);
        Some(Edit {
            before: old_edit.map_or(latest, |(before, _)| before).clone(),
            latest: latest.clone(),
            has_moved: solution != old_solution,
            solution,
        })
    }

    /// The version that the instance runs from now on, and its index if that is not the latest.
    fn choose_version(
        &mut self,
        instance: &Entry<SeedInstance>,
        shelf: &mut Shelf,
        edit: &Edit,
        values: &Values,
    ) -> (Version, Option<usize>) {
        let Edit { before, latest, .. } = edit;
        if instance.was_shown || instance.is_new {
            let index = instance
                .row
                .as_ref()
                .and_then(|row| row.solution_version_index);
            let older = index.and_then(|index| self.older.get(index));
            shelf.note_wait(before, older);
        }
        if before.fingerprint == latest.fingerprint && shelf.waits.is_empty() {
            return (latest.clone(), None);
        }
        let running = self.recall(shelf, before).unwrap_or(before.clone());
        shelf.slots.extend(signatures(&running));
        let older = match self.recall(shelf, latest) {
            None if !edit.has_moved && before.fingerprint != latest.fingerprint => {
                Some(self.versions.add(shelf.part_of(edit, &running)))
            }
            recalled => recalled,
        };
        let older = older.filter(|older| !awaited_slots(older, latest, values).is_empty());

        let index_of = |older: &Version| self.versions.0.get_index_of(&older.fingerprint);
        let index = older.as_ref().and_then(index_of);
        // The index means nothing to the next merge, so a hidden instance needs the shelf.
        shelf.note_wait(latest, older.as_ref().filter(|_| !instance.is_shown));
        let waits = shelf.waits.iter();
        self.awaited.extend(waits.map(|(_, older)| older.clone()));
        let runs = older.unwrap_or(latest.clone());
        for signature in signatures(&runs) {
            shelf.slots.remove(&signature);
        }
        (runs, index)
    }

    /// What the instance waited on when its solution was last like this.
    fn recall(&self, shelf: &Shelf, solution: &Version) -> Option<Version> {
        let (_, older) = shelf
            .waits
            .iter()
            .find(|(known, _)| *known == solution.fingerprint)?;
        self.versions.get(older)
    }

    /// A copy that is on the shelf already says what is the instance's own.
    fn shelve_copies(&self, row: &mut SeedInstance, shelf: &mut Shelf) {
        let references = &self.references;
        for (solution, copy) in &mut shelf.copies {
            references.update(Solution::KIND, "", solution);
            references.update(Workflow::KIND, solution, &mut copy.source_workflow_id);
        }
        let solution = &row.solution_id;
        for mut copy in row.workflows.drain(..) {
            references.update(Workflow::KIND, solution, &mut copy.source_workflow_id);
            match shelf.place_of(solution, &copy.source_workflow_id) {
                Some(place) => {
                    let url = &mut shelf.copies[place].1.trigger_url;
                    *url = url.take().or(copy.trigger_url);
                }
                None => shelf.copies.push((solution.clone(), copy)),
            }
        }
    }
}

impl Shelf {
    fn note_wait(&mut self, solution: &Version, older: Option<&Version>) {
        self.waits
            .retain(|(known, _)| *known != solution.fingerprint);
        if let Some(older) = older {
            self.waits
                .push((solution.fingerprint.clone(), older.fingerprint.clone()));
        }
        if self.waits.len() > MOST_WAITS + 1 {
            self.waits.remove(1);
        }
    }

    fn place_of(&self, solution: &Id, source: &Id) -> Option<usize> {
        let mut copies = self.copies.iter();
        copies.position(|(known, copy)| known == solution && copy.source_workflow_id == *source)
    }

    /// The latest version, as far as the instance has had it. A slot that it has had in another type keeps that.
    fn part_of(&self, edit: &Edit, running: &Solution) -> Solution {
        let mut part = Solution::clone(&edit.latest);
        let had = |slot: &ConfigSlot| {
            let same = self.slots.contains(&config_signature(slot)).then_some(slot);
            same.or(running.config_slot(&slot.external_id)).cloned()
        };
        part.config_slots = part.config_slots.iter().filter_map(had).collect();
        part.auth_slots
            .retain(|slot| self.slots.contains(&auth_signature(slot)));
        part.workflows
            .retain(|source| self.place_of(&edit.solution, &source.id).is_some());
        part
    }

    /// The copies to show, with the seed's pins over them. Those that it shows as they are leave the shelf.
    fn show_copies(
        &mut self,
        edit: &Edit,
        pins: &[WorkflowInstance],
        runs: &Solution,
    ) -> Vec<WorkflowInstance> {
        let mut shown = Vec::new();
        for source in &runs.workflows {
            let place = self.place_of(&edit.solution, &source.id);
            let own = place.map(|place| &self.copies[place].1);
            let pin = pins.iter().find(|pin| pin.source_workflow_id == source.id);
            let Some(mut copy) = own.or(pin).cloned() else {
                continue;
            };
            if let Some(pin) = pin.filter(|pin| !pin.id.is_empty()) {
                copy.id = pin.id.clone();
            }
            let pinned_url = pin.and_then(|pin| pin.trigger_url.clone());
            copy.trigger_url = pinned_url.or(copy.trigger_url).filter(|_| source.webhook);
            // An upgrade through the API would take away a URL that the latest version has no webhook for.
            let newer = edit.latest.workflow(&source.id);
            let is_safe = copy.trigger_url.is_none() || newer.is_some_and(|newer| newer.webhook);
            if let Some(place) = place.filter(|_| is_safe && own == Some(&copy)) {
                self.copies.remove(place);
            }
            shown.push(copy);
        }
        shown
    }
}

/// Each slot's kind and external id. A config slot's kind is the type of its default.
fn signatures(solution: &Solution) -> impl Iterator<Item = String> {
    let auth = solution.auth_slots.iter().map(auth_signature);
    auth.chain(solution.config_slots.iter().map(config_signature))
}

fn auth_signature(slot: &AuthSlot) -> String {
    format!("auth {}", slot.external_id)
}

fn config_signature(slot: &ConfigSlot) -> String {
    format!("{} {}", type_name(&slot.parsed_default()), slot.external_id)
}

fn values(config: &[Entry<SeedConfigValue>], auth: &[Entry<SeedAuthValue>]) -> Values {
    let config = shown(config).flat_map(|entry| &entry.row);
    let auth = shown(auth).flat_map(|entry| &entry.row);
    Values {
        config: config.map(|row| (row.id().into(), row.text())).collect(),
        auth: auth
            .map(|row| (row.id().into(), row.auth_id.clone()))
            .collect(),
    }
}

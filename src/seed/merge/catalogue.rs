//! Merges services, solutions and connectors. Users refer to these, and these keep what users still need,
//! so the users are merged between [`Merge::open_catalogue`] and [`Merge::close_catalogue`].

use super::Merge;
use super::entry::{Entry, differ, items, present, set, shown};
use super::lists::{ENVIRONMENTS, List, SERVICES, SOLUTIONS, WORKFLOWS};
use crate::seed::mistake::Mistake;
use crate::tray::json::Value;
use crate::tray::solutions::SlotIds;

pub struct Catalogue {
    /// Each with its environments, if the seed lists it.
    services: Vec<(Entry, Option<Vec<Entry>>)>,
    solutions: Vec<Entry>,
}

impl Merge {
    pub fn open_catalogue(&mut self, account: &mut Entry) -> Result<Catalogue, Mistake> {
        let mut services = Vec::new();
        for mut service in self.open(&SERVICES, account) {
            let environments = self.open_parts(&ENVIRONMENTS, &mut service);
            let mut listed = environments.iter().flatten();
            if let Some(first) = listed.find(|entry| entry.listed_at == Some(0)) {
                self.first_environments
                    .insert(service.id().into(), first.id().into());
            }
            services.push((service, environments));
        }
        self.follow_connectors(account);
        let mut solutions = self.line_up(&SOLUTIONS, account);
        for solution in present(&mut solutions) {
            self.follow_solution(solution)?;
        }
        Ok(Catalogue {
            services,
            solutions,
        })
    }

    pub fn close_catalogue(&mut self, mut catalogue: Catalogue, account: &mut Entry) {
        self.keep_used(&mut catalogue.solutions, "", "an instance runs it");
        for entry in shown(&catalogue.solutions).chain([&*account]) {
            self.references.note_use(&entry.row);
        }
        let mut services = Vec::new();
        for (mut service, environments) in catalogue.services {
            if let Some(mut environments) = environments {
                self.keep_used(
                    &mut environments,
                    service.id(),
                    "an authentication is for it",
                );
                self.close(&ENVIRONMENTS, environments, &mut service);
            }
            services.push(service);
        }
        let reason = "an authentication, a solution or a connector names it";
        self.keep_used(&mut services, "", reason);
        self.close(&SERVICES, services, account);
        self.close(&SOLUTIONS, catalogue.solutions, account);
    }

    /// The parts of a service or a solution are in the seed's order. One that the seed drops stays whole.
    fn open_parts(&mut self, list: &'static List, owner: &mut Entry) -> Option<Vec<Entry>> {
        let count = owner.wanted.get(list.key)?.as_array()?.len();
        let mut parts = self.open(list, owner);
        for part in &mut parts {
            part.place = part.listed_at.unwrap_or(count + part.place);
        }
        Some(parts)
    }

    /// Each list of connectors is one field. A seed that lists none leaves what the first merge found.
    fn follow_connectors(&mut self, account: &mut Entry) {
        let keys = account.list.fields.iter().copied();
        if self.is_first {
            let found = |key| (key, account.row[key].clone());
            let unlisted = keys
                .clone()
                .filter(|key| items(&account.wanted, key).is_empty());
            account.memory.original = Some(Box::new(unlisted.map(found).collect()));
            account.taken = keys.clone().map(found).collect();
        }
        for copy in account.copies() {
            self.references.repoint(copy);
        }
        let original = account.memory.original.as_deref().unwrap_or(&Value::Null);
        for key in keys {
            if items(&account.wanted, key).is_empty() && !original[key].is_null() {
                set(&mut account.wanted, key, original[key].clone());
            }
        }
        self.follow(account, None);
    }

    fn follow_solution(&mut self, solution: &mut Entry) -> Result<(), Mistake> {
        let before = self.versions.add_row(&solution.row)?;
        self.follow(solution, None);
        let label = solution.label();
        if differ("workflows", &solution.row, &solution.taken) {
            // The API has published other workflows, and they all stay.
            if solution.listed_at.is_some() {
                let phrase = || format!("workflows of {label}, which the API changed");
                self.report.kept.add(phrase);
            }
        } else if let Some(workflows) = self.open_parts(&WORKFLOWS, solution) {
            self.close(&WORKFLOWS, workflows, solution);
            let written = solution.row["workflows"].clone();
            set(&mut solution.taken, "workflows", written);
        }
        let after = self.versions.add_row(&solution.row)?;
        let [old, new] = [&before, &after].map(|version| SlotIds::of(&[version]));
        let dropped = old.config.difference(&new.config);
        for id in dropped.chain(old.auth.difference(&new.auth)) {
            let phrase = || format!("the slot {id:?} of {label}");
            self.report.hidden.add(phrase);
        }
        self.edits.insert(solution.id().into(), (before, after));
        Ok(())
    }

    /// Shows the dropped entries that a shown row refers to.
    pub fn keep_used(&mut self, entries: &mut [Entry], owner: &str, reason: &str) {
        for entry in entries {
            if self.references.is_used(entry, owner) {
                self.keep(entry, reason);
            }
        }
    }
}

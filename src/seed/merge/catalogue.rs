//! Merges services, solutions and connectors. Users refer to these, and these keep what users still need,
//! so the users are merged in the middle.

use super::Merge;
use super::entry::Entry;
use super::items::{Item, Owns, is_same};
use crate::seed::format::Document;
use crate::seed::mistake::Mistake;
use crate::tray::services::{Environment, Service};
use crate::tray::solutions::{SlotIds, Solution, Workflow};

impl Merge {
    pub fn merge_account(&mut self, account: &mut Entry<Document>) -> Result<(), Mistake> {
        let mut services: Vec<Entry<Service>> = self.open(account)?;
        let mut environments = Vec::new();
        for service in &mut services {
            let parts = self.open_parts::<Environment>(service)?;
            let mut listed = parts.iter().flatten();
            if let Some(first) = listed.find(|entry| entry.listed_at == Some(0)) {
                self.first_environments
                    .insert(service.id().into(), first.id().into());
            }
            environments.push(parts);
        }
        self.follow_connectors(account);
        let mut solutions = self.line_up(account)?;
        for solution in &mut solutions {
            self.follow_solution(solution)?;
        }

        self.merge_users(account)?;

        self.keep_used(&mut solutions, "", "an instance runs it");
        for solution in &mut solutions {
            self.references.note_use(solution);
        }
        self.references.note_use(account);
        let reason = "an authentication, a solution or a connector names it";
        self.keep_used(&mut services, "", reason);
        for (service, environments) in services.iter_mut().zip(environments) {
            if let Some(mut environments) = environments {
                let reason = "an authentication is for it";
                self.keep_used(&mut environments, service.id(), reason);
                self.close(environments, service);
            }
        }
        self.close(services, account);
        self.close(solutions, account);
        Ok(())
    }

    /// The parts of a service or a solution are in the seed's order. One that the seed drops stays whole.
    fn open_parts<T: Item>(
        &mut self,
        owner: &mut Entry<impl Owns<T>>,
    ) -> Result<Option<Vec<Entry<T>>>, Mistake> {
        let Some(count) = owner.wanted.as_mut().map(|wanted| wanted.list().len()) else {
            return Ok(None);
        };
        let mut parts = self.open(owner)?;
        for part in &mut parts {
            part.place = part.listed_at.unwrap_or(count + part.place);
        }
        Ok(Some(parts))
    }

    /// Each list of connectors is one field. A seed that lists none leaves what the first merge found.
    fn follow_connectors(&mut self, account: &mut Entry<Document>) -> Option<()> {
        if self.is_first {
            let listed = account.wanted.as_ref()?;
            let mut found = account.row.as_ref()?.bare();
            account.taken = Some(found.clone());
            found.connectors.retain(|_| listed.connectors.is_empty());
            found
                .connector_versions
                .retain(|_| listed.connector_versions.is_empty());
            account.original = Some(found.into());
        }
        for copy in account.copies() {
            self.references.repoint(copy);
        }
        let wanted = account.wanted.as_mut()?;
        for field in Document::FIELDS {
            if (field.is_same)(wanted, &Document::default()) {
                (field.copy)(wanted, account.original.as_ref()?);
            }
        }
        self.follow(account, String::new)
    }

    fn follow_solution(&mut self, solution: &mut Entry<Solution>) -> Result<(), Mistake> {
        let Some(before) = solution.row.clone().map(|row| self.versions.add(row)) else {
            return Ok(());
        };
        self.follow(solution, String::new);
        let label = solution.label();
        let taken = solution.taken.as_ref();
        if taken.is_some_and(|taken| !is_same(&taken.workflows, &before.workflows)) {
            // The API has published other workflows, and they all stay.
            if solution.listed_at.is_some() {
                let phrase = || format!("workflows of {label}, which the API changed");
                self.report.kept.add(phrase);
            }
        } else if let Some(workflows) = self.open_parts::<Workflow>(solution)? {
            self.close(workflows, solution);
            if let (Some(row), Some(taken)) = (&solution.row, &mut solution.taken) {
                taken.workflows.clone_from(&row.workflows);
            }
        }
        let after = solution.row.clone().map(|row| self.versions.add(row));
        let after = after.unwrap_or(before.clone());
        let [old, new] = [&before, &after].map(|version| SlotIds::of(&[version]));
        let dropped = old.config.difference(&new.config);
        for id in dropped.chain(old.auth.difference(&new.auth)) {
            let phrase = || format!("the slot {id:?} of {label}");
            self.report.hidden.add(phrase);
        }
        self.edits.insert(solution.id().into(), (before, after));
        Ok(())
    }
}

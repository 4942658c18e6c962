//! Merges services, solutions and connectors.

use std::mem::take;

use ahash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use super::entries::{
    Entry, Fields, Item, Remembered, Renamed, Role, all_copies, follow_fields, is_same, line_up,
    settle, use_order_of_seed,
};
use super::versions::{Edit, Version};
use super::{Memory, Merge};
use crate::seed::catalogue::Solution;
use crate::seed::export;
use crate::seed::format::{Document, SeedAuthentication};
use crate::seed::load_catalogue::with_defaults;
use crate::tray::catalogue::{Environment, Service, Workflow};
use crate::tray::ids::Id;

macro_rules! catalogue_items {
    ($($type:ty: $kind:literal by $name:ident,)*) => {$(
        impl Item for $type {
            const KIND: &str = $kind;
            const ROLE: Role = Role::Catalogue;

            fn id(&self) -> &str {
                &self.id
            }

            fn set_id(&mut self, id: &Id) {
                self.id = id.clone();
            }

            fn listed_name(&self) -> &str {
                &self.$name
            }
        }
    )*};
}

catalogue_items! {
    Service: "service" by name,
    Environment: "environment" by title,
    Solution: "solution" by title,
    Workflow: "workflow" by name,
}

type ServiceEntry = Entry<Service, Vec<Remembered<Environment>>>;
type SolutionEntry = Entry<Solution, Vec<Remembered<Workflow>>>;

/// The memory of a list that is replaced as a whole.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Section<T> {
    taken: Vec<T>,
    /// What the account had at its first merge, if that seed listed none.
    original: Vec<T>,
}

impl<T> Default for Section<T> {
    fn default() -> Self {
        Self {
            taken: Vec::new(),
            original: Vec::new(),
        }
    }
}

impl<T: Clone + Serialize> Section<T> {
    fn follow(&mut self, name: &str, rows: &mut Vec<T>, listed: &Vec<T>, merge: &mut Merge) {
        if merge.is_first {
            self.taken.clone_from(rows);
            self.original
                .extend(rows.iter().filter(|_| listed.is_empty()).cloned());
        }
        let wanted = if listed.is_empty() {
            &self.original
        } else {
            listed
        };
        let mut fields = Fields::default();
        fields.follow(name, rows, &mut self.taken, wanted);
        if !fields.changed.is_empty() {
            merge.report.changed.add(|| format!("replaced the {name}"));
        }
        if !fields.kept.is_empty() {
            merge
                .report
                .kept
                .add(|| format!("the {name}, which the API changed"));
        }
    }
}

/// The catalogue in the middle of a merge: it follows the seed, and waits to hear what users need.
pub struct Catalogue {
    services: Vec<ServiceEntry>,
    /// Those of each of the services, if the seed lists it.
    environments: Vec<Option<Vec<Entry<Environment>>>>,
    solutions: Vec<SolutionEntry>,
    renamed_services: Renamed,
    /// By the service's new id: its renamed environments, and its first one.
    service_parts: HashMap<Id, (Renamed, Option<Id>)>,
    pub renamed_solutions: Renamed,
    /// By the solution's new id.
    pub edits: HashMap<Id, Edit>,
}

impl Catalogue {
    pub fn follow(
        seed: &Document,
        document: &mut Document,
        memory: &mut Memory,
        merge: &mut Merge,
    ) -> Self {
        let listed = seed.services.iter().cloned().map(with_defaults).collect();
        let mut services = line_up(
            take(&mut document.services),
            take(&mut memory.services),
            listed,
            merge,
        );
        let renamed_services = Renamed::among(&services);
        let mut service_parts = HashMap::default();
        let mut environments = Vec::new();
        for service in &mut services {
            let lined_up = line_up_environments(service, merge);
            if let Some(lined_up) = &lined_up {
                let first = lined_up.iter().find(|entry| entry.listed_at == Some(0));
                let parts = (
                    Renamed::among(lined_up),
                    first.map(|entry| entry.identity.id.clone()),
                );
                service_parts.insert(service.identity.id.clone(), parts);
            }
            environments.push(lined_up);
        }

        let slots = all_copies(&mut document.solutions, &mut memory.solutions)
            .flat_map(|solution| &mut solution.auth_slots)
            .map(|slot| &mut slot.service_id);
        let Section { taken, original } = &mut memory.connector_versions;
        let connectors = [&mut document.connector_versions, taken, original]
            .into_iter()
            .flatten();
        for id in slots
            .chain(connectors.map(|connector| &mut connector.service_id))
            .flatten()
        {
            renamed_services.apply(id);
        }
        memory.connectors.follow(
            "connectors",
            &mut document.connectors,
            &seed.connectors,
            merge,
        );
        let described = &mut document.connector_versions;
        memory.connector_versions.follow(
            "connectorVersions",
            described,
            &seed.connector_versions,
            merge,
        );

        // As the account would write them, so that equal solutions read the same.
        let listed = seed
            .solutions
            .iter()
            .map(|solution| export::solution(&solution.clone().into()));
        let rows = take(&mut document.solutions);
        let mut solutions = line_up(rows, take(&mut memory.solutions), listed.collect(), merge);
        let edits = solutions.iter_mut().filter_map(|entry| {
            let edit = follow_solution(entry, merge)?;
            Some((entry.identity.id.clone(), edit))
        });
        Self {
            edits: edits.collect(),
            renamed_solutions: Renamed::among(&solutions),
            services,
            environments,
            solutions,
            renamed_services,
            service_parts,
        }
    }

    /// Points an authentication of the account's at the ids that its service now has.
    pub fn repoint(&self, authentication: &mut SeedAuthentication) {
        self.renamed_services.apply(&mut authentication.service_id);
        let parts = self.service_parts.get(&authentication.service_id);
        if let Some((renamed, _)) = parts
            && let Some(id) = &mut authentication.service_environment_id
        {
            renamed.apply(id);
        }
    }

    pub fn first_environment(&self, service: &Id) -> Option<Id> {
        self.service_parts.get(service)?.1.clone()
    }

    /// `document` has the users as they are to be.
    pub fn keep_what_is_used(&mut self, document: &Document, merge: &mut Merge) {
        let instances = document
            .users
            .iter()
            .flat_map(|user| &user.solution_instances);
        let run: HashSet<_> = instances.map(|instance| &instance.solution_id).collect();
        for solution in &mut self.solutions {
            if run.contains(&solution.identity.id) {
                solution.keep("an instance runs it", merge);
            }
        }

        let owned = document.users.iter().flat_map(|user| &user.authentications);
        let connected: HashSet<_> = owned
            .chain(&document.authentications)
            .map(|used| (&used.service_id, used.service_environment_id.as_ref()))
            .collect();
        let services: HashSet<_> = connected.iter().map(|(service, _)| *service).collect();
        let shown = self.solutions.iter().filter(|entry| entry.is_shown);
        let slots = shown
            .flat_map(|entry| &entry.row)
            .flat_map(|solution| &solution.auth_slots);
        let connectors = document
            .connector_versions
            .iter()
            .flat_map(|connector| &connector.service_id);
        let named: HashSet<_> = slots
            .flat_map(|slot| &slot.service_id)
            .chain(connectors)
            .collect();
        for (service, environments) in self.services.iter_mut().zip(&mut self.environments) {
            let id = service.identity.id.clone();
            if services.contains(&id) {
                service.keep("an authentication is for it", merge);
            } else if named.contains(&id) {
                service.keep("a solution or a connector names it", merge);
            }
            for environment in environments.iter_mut().flatten() {
                if connected.contains(&(&id, Some(&environment.identity.id))) {
                    environment.keep("an authentication is for it", merge);
                }
            }
        }
    }

    pub fn settle(mut self, document: &mut Document, memory: &mut Memory, merge: &mut Merge) {
        for (service, environments) in self.services.iter_mut().zip(self.environments) {
            let Some(environments) = environments else {
                continue;
            };
            let owner = owner_of(service);
            let (shown, remembered) = settle(environments, owner.as_deref(), merge);
            service.parts = remembered;
            // Authentications rely on the result, and only a whole new state could have changed the row.
            service.taken.clone_from(&service.row);
            if let Some(wanted) = &mut service.wanted {
                wanted.environments = shown;
            }
            service.follow(merge, |fields, row, taken, wanted| {
                follow_fields!(fields, row, taken, wanted: name "name", title "title", version "version",
                    icon "icon", auth_type "authType", environments "environments");
            });
        }
        (document.services, memory.services) = settle(self.services, Some(""), merge);
        (document.solutions, memory.solutions) = settle(self.solutions, Some(""), merge);
    }
}

/// The parts of an entry that comes or goes as a whole need no words of their own.
pub fn owner_of<T: Item, P>(entry: &Entry<T, P>) -> Option<String> {
    let row = entry
        .row
        .as_ref()
        .filter(|_| entry.was_shown && entry.is_shown)?;
    Some(format!(" of {}", row.label()))
}

/// The parts of a service or a solution are as the seed lists them, and in its order.
fn line_up_parts<T: Item>(
    rows: Vec<T>,
    memory: Vec<Remembered<T>>,
    listed: Vec<T>,
    merge: &mut Merge,
) -> Vec<Entry<T>> {
    let count = listed.len();
    let mut parts = line_up(rows, memory, listed, merge);
    use_order_of_seed(&mut parts, count);
    for part in parts.iter_mut().filter(|part| part.wanted.is_some()) {
        part.row.clone_from(&part.wanted);
    }
    parts
}

fn line_up_environments(
    service: &mut ServiceEntry,
    merge: &mut Merge,
) -> Option<Vec<Entry<Environment>>> {
    let listed = service.wanted.as_ref()?.environments.clone();
    let row = service.row.as_ref().filter(|_| !service.is_new());
    let rows = row.map(|row| row.environments.clone()).unwrap_or_default();
    Some(line_up_parts(rows, take(&mut service.parts), listed, merge))
}

fn follow_solution(entry: &mut SolutionEntry, merge: &mut Merge) -> Option<Edit> {
    let before = entry.row.clone()?;
    let renamed_workflows = resolve_workflows(entry, merge).unwrap_or_default();
    entry.follow(merge, |fields, row, taken, wanted| {
        follow_fields!(fields, row, taken, wanted: title "title", description "description", tags "tags",
            custom_fields "customFields", config_slots "configSlots", auth_slots "authSlots",
            workflows "workflows");
    });
    let before = Version::of(before);
    let after = Version::of(entry.row.clone()?);
    if let Some(owner) = owner_of(entry) {
        for slot in before.stored.slots().filter(|slot| !after.has(slot)) {
            merge
                .report
                .hidden
                .add(|| format!("the slot {:?}{owner}", slot.external_id));
        }
    }
    Some(Edit {
        before,
        after,
        renamed_workflows,
    })
}

/// Gives the wanted workflows their ids, unless the API has published others, which then stay.
fn resolve_workflows(entry: &mut SolutionEntry, merge: &mut Merge) -> Option<Renamed> {
    let is_new = entry.is_new();
    let owner = owner_of(entry);
    let rows = &entry.row.as_ref()?.workflows;
    let taken = &entry.taken.as_ref()?.workflows;
    let wanted = &mut entry.wanted.as_mut()?.workflows;
    if !is_same(rows, taken) {
        for (workflow, earlier) in wanted.iter_mut().zip(taken) {
            if workflow.id.is_empty() {
                workflow.id = earlier.id.clone();
            }
        }
        return None;
    }
    let rows = if is_new { Vec::new() } else { rows.clone() };
    let workflows = line_up_parts(rows, take(&mut entry.parts), take(wanted), merge);
    let renamed = Renamed::among(&workflows);
    (*wanted, entry.parts) = settle(workflows, owner.as_deref(), merge);
    Some(renamed)
}

//! Solution instances: an end user's configured copy of a solution.

use std::cell::LazyCell;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::clock::Time;
use super::ids::Id;
use super::paging::{Search, meets};
use super::refusal::{Refusal, refuse_empty};
use super::solutions::{ConfigSlot, SlotIds, Solution};
use super::table::{Row, Scope};
use super::{Caller, Data};

#[derive(Clone, Debug)]
pub struct Instance {
    pub id: Id,
    pub owner: Caller,
    pub name: String,
    pub enabled: bool,
    pub created: Time,
    pub values: Values,
    pub workflows: Vec<WorkflowInstance>,
    /// The version of the solution that the instance runs.
    pub version: Arc<Solution>,
    /// The solution as last published: the same `Arc` as `version`, unless an upgrade is waiting.
    pub latest: Arc<Solution>,
}

/// Slot values by external id, in the order in which they were first set.
#[derive(Clone, Debug, Default)]
pub struct Values {
    /// JSON text, exactly as it was sent.
    pub config: IndexMap<String, Option<String>>,
    pub auth: IndexMap<String, Id>,
}

/// An instance's copy of a workflow.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schema(as = SeedWorkflow)]
pub struct WorkflowInstance {
    #[serde(default)]
    pub id: Id,
    pub source_workflow_id: Id,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trigger_url: Option<String>,
    /// What the mock knows that URL by, once the instance is stored.
    #[serde(skip)]
    pub trigger_key: Option<Id>,
}

#[derive(Default)]
pub struct InstanceChange<'a> {
    pub name: Option<&'a str>,
    pub enabled: Option<bool>,
    pub values: Values,
    pub refuse_missing_values: bool,
    /// Fills slots of the latest version, and moves to it once it lacks nothing new.
    pub upgrades: bool,
}

pub struct InstanceCriteria<'a> {
    pub id: Option<&'a str>,
    pub name: Option<&'a str>,
    pub owner: Option<Caller>,
    pub solution_id: Option<&'a str>,
}

impl Row for Instance {
    type Id = Id;

    fn id(&self) -> &Id {
        &self.id
    }

    fn owner(&self) -> Option<&Caller> {
        Some(&self.owner)
    }
}

impl Values {
    pub fn config(&self, external_id: &str) -> Option<&str> {
        self.config.get(external_id)?.as_deref()
    }

    /// Whether a slot has neither a value nor a default.
    pub fn lacks(&self, slot: &ConfigSlot) -> bool {
        self.config(&slot.external_id).is_none() && slot.parsed_default().is_null()
    }

    fn lacking<'a>(&self, solution: &'a Solution) -> Vec<&'a str> {
        let config = solution.config_slots.iter().filter(|slot| self.lacks(slot));
        let auth = solution.auth_slots.iter().map(|slot| &*slot.external_id);
        let auth = auth.filter(|id| !self.auth.contains_key(*id));
        config.map(|slot| &*slot.external_id).chain(auth).collect()
    }
}

impl Data {
    /// Another user's instance does not exist.
    pub fn instance(&self, owner: &Caller, id: &str) -> Result<&Arc<Instance>, Refusal> {
        let missing = || Refusal::not_found("solution instance", id);
        match self.instances.get(id) {
            Some(found) if found.owner == *owner => Ok(found),
            Some(_) => Err(missing().hint("It belongs to another user; use its owner's token.")),
            None => Err(missing()),
        }
    }

    /// A user finds their own instances, and the master everybody's.
    pub fn search_instances<'a>(
        &'a self,
        caller: &'a Caller,
        wanted: &'a InstanceCriteria,
    ) -> Search<'a, Instance, impl Fn(&Instance) -> bool> {
        let scope = match (&wanted.id, caller, &wanted.owner) {
            (Some(id), ..) => Scope::One(Some(id)),
            (_, owner @ Caller::User(_), _) | (.., Some(owner)) => Scope::OwnedBy(owner),
            _ => Scope::All,
        };
        let matches = move |instance: &Instance| {
            (*caller == Caller::Master || *caller == instance.owner)
                && meets(wanted.owner.as_ref(), &instance.owner)
                && meets(wanted.name, &*instance.name)
                && meets(wanted.solution_id, &*instance.latest.id)
        };
        Search {
            table: &self.instances,
            caller,
            scope,
            matches,
        }
    }

    /// A disabled instance with no id, values or workflows yet.
    pub fn draft_instance(
        &self,
        owner: &Caller,
        solution_id: &str,
        name: &str,
    ) -> Result<Instance, Refusal> {
        self.check_owner(owner)?;
        refuse_empty("instanceName", name)?;
        let solution = self.solution(solution_id)?;
        Ok(Instance {
            id: Id::default(),
            owner: owner.clone(),
            name: name.into(),
            enabled: false,
            created: self.clock.now(),
            values: Values::default(),
            workflows: Vec::new(),
            version: solution.clone(),
            latest: solution.clone(),
        })
    }

    pub fn create_instance(
        &mut self,
        owner: &Caller,
        solution_id: &str,
        name: &str,
        values: Values,
    ) -> Result<Arc<Instance>, Refusal> {
        let mut instance = self.draft_instance(owner, solution_id, name)?;
        self.check_values(owner, &values, &instance.version)?;
        instance.values = values;
        Ok(self.add_instance(instance))
    }

    pub fn add_instance(&mut self, mut instance: Instance) -> Arc<Instance> {
        if instance.id.is_empty() {
            instance.id = self.instances.fresh_id(&mut self.ids);
        }
        instance.copy_workflows(&mut self.ids);
        self.store_instance(instance)
    }

    pub fn update_instance(
        &mut self,
        owner: &Caller,
        id: &str,
        change: InstanceChange,
    ) -> Result<Arc<Instance>, Refusal> {
        let mut instance = Instance::clone(self.instance(owner, id)?);
        let version = if change.upgrades {
            &instance.latest
        } else {
            &instance.version
        };
        self.check_values(owner, &change.values, version)?;
        instance.values.config.extend(change.values.config);
        instance.values.auth.extend(change.values.auth);
        instance.enabled = change.enabled.unwrap_or(instance.enabled);
        instance.name = change.name.map_or(instance.name, String::from);
        refuse_empty("instanceName", &instance.name)?;
        if change.refuse_missing_values && change.enabled == Some(true) {
            let lacking = instance.values.lacking(version).join(", ");
            if !lacking.is_empty() {
                let message = format!("Cannot enable an instance with missing values: {lacking}");
                return Err(Refusal::bad_argument(message));
            }
        }
        if change.upgrades {
            instance.upgrade_if_ready(&mut self.ids);
        }
        Ok(self.store_instance(instance))
    }

    pub fn remove_instance(&mut self, owner: &Caller, id: &str) -> Result<(), Refusal> {
        self.instance(owner, id)?;
        self.drop_instance(id);
        Ok(())
    }

    /// Every value must name a slot of this version, and every `authId` be the owner's.
    fn check_values(
        &self,
        owner: &Caller,
        values: &Values,
        version: &Solution,
    ) -> Result<(), Refusal> {
        let slots = LazyCell::new(|| SlotIds::of(&[version]));
        for id in values.config.keys() {
            slots.check_config(id)?;
        }
        for (slot, id) in &values.auth {
            slots.check_auth(slot)?;
            self.authentication(owner, id)?;
        }
        Ok(())
    }
}

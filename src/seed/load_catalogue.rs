//! Checks and loads a document's services and solutions.

use ahash::HashSet;

use super::catalogue::{AuthSlot, ConfigSlot, Environment, Service, Solution, Workflow};
use super::format::Document;
use super::mistake::{Mistake, each, unique};
use crate::limits;
use crate::tray::Data;
use crate::tray::catalogue as stored;
use crate::tray::ids::{Id, Ids};
use crate::tray::json::Value;
use crate::tray::refusal::refuse_empty;

pub fn load(document: &Document, data: &mut Data) -> Result<(), Mistake> {
    each("services", &document.services, |service| {
        unique("id", &service.id, data.services.get(&service.id).is_some())?;
        refuse_empty("name", &service.name)?;
        let mut ids = HashSet::default();
        each_part("environments", &service.environments, |environment| {
            refuse_empty("title", &environment.title)?;
            unique("id", &environment.id, !ids.insert(&environment.id))
        })?;
        data.services.put(completed(service, &mut data.ids));
        Ok(())
    })?;
    each("solutions", &document.solutions, |solution| {
        let seen = data.solutions.get(&solution.id).is_some();
        unique("id", &solution.id, seen)?;
        data.publish(checked(solution, data)?);
        Ok(())
    })?;
    let responses = document.connectors.iter().cloned();
    data.connectors
        .extend(responses.map(|it| stored::ConnectorResponse {
            connector: it.connector,
            operation: it.operation,
            version: it.version,
            input: it.input,
            output: it.output,
        }));
    Ok(())
}

pub fn checked(solution: &Solution, data: &Data) -> Result<stored::Solution, Mistake> {
    refuse_empty("title", &solution.title).map_err(|it| Mistake::from(it).at("title"))?;
    // One name space for both kinds of slot, since the wizard's messages use the id alone.
    let mut slot_ids = HashSet::default();
    let mut check_slot = |id| {
        refuse_empty("externalId", id)?;
        unique("externalId", id, !slot_ids.insert(id))
    };
    each_part("configSlots", &solution.config_slots, |slot| {
        check_slot(&slot.external_id)
    })?;
    each_part("authSlots", &solution.auth_slots, |slot| {
        check_slot(&slot.external_id)?;
        let service = slot.service_id.as_ref().map(|id| data.service(id));
        (service.transpose().map(drop)).map_err(|it| Mistake::from(it).at("serviceId"))
    })?;
    let mut ids = HashSet::default();
    each_part("workflows", &solution.workflows, |workflow| {
        unique("id", &workflow.id, !ids.insert(&workflow.id))
    })?;
    Ok(solution.clone().into())
}

impl From<Solution> for stored::Solution {
    fn from(seed: Solution) -> Self {
        let config = |slot: ConfigSlot| stored::Slot {
            external_id: slot.external_id,
            title: slot.title,
            is_auth: false,
            hidden: slot.hidden,
            default_value: slot.default_value,
            service_id: None,
        };
        let auth = |slot: AuthSlot| stored::Slot {
            external_id: slot.external_id,
            title: slot.title,
            is_auth: true,
            hidden: slot.hidden,
            default_value: Value::Null,
            service_id: slot.service_id,
        };
        let workflow = |Workflow { id, name, webhook }| stored::Workflow { id, name, webhook };
        let fields = seed.custom_fields.into_iter();
        Self {
            id: seed.id,
            title: seed.title,
            description: seed.description,
            tags: seed.tags,
            custom_fields: fields.map(|it| (it.key, it.value)).collect(),
            config_slots: seed.config_slots.into_iter().map(config).collect(),
            auth_slots: seed.auth_slots.into_iter().map(auth).collect(),
            workflows: seed.workflows.into_iter().map(workflow).collect(),
        }
    }
}

fn each_part<'a, T>(
    key: &'static str,
    parts: &'a [T],
    check: impl FnMut(&'a T) -> Result<(), Mistake>,
) -> Result<(), Mistake> {
    if parts.len() > limits::PARTS {
        let cause = format!("the list is over the limit of {} items", limits::PARTS);
        return Err(Mistake::new(cause).in_item(key, limits::PARTS));
    }
    each(key, parts, check)
}

/// The service with its defaults filled in.
fn completed(seed: &Service, ids: &mut Ids) -> stored::Service {
    let mut or_new = |id: &Id| {
        if id.is_empty() {
            ids.uuid()
        } else {
            id.clone()
        }
    };
    let or = |text: &str, default: &str| String::from(if text.is_empty() { default } else { text });
    let production = seed.environments.is_empty().then(|| Environment {
        id: Id::default(),
        title: "Production".into(),
        name: String::new(),
    });
    let id = or_new(&seed.id);
    let environments = seed.environments.iter().chain(&production);
    let environments = environments.map(|it| stored::Environment {
        id: or_new(&it.id),
        title: it.title.clone(),
        name: or(&it.name, &it.title),
    });
    stored::Service {
        id,
        name: seed.name.clone(),
        title: or(&seed.title, &seed.name),
        version: or(&seed.version, "1"),
        icon: seed.icon.clone(),
        auth_type: or(&seed.auth_type, "oauth"),
        environments: environments.collect(),
    }
}

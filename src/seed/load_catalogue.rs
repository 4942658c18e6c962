//! Checks and loads a document's services and solutions.

use std::sync::Arc;

use ahash::HashSet;

use super::format::Document;
use super::mistake::{Mistake, each, unique};
use crate::limits;
use crate::tray::Data;
use crate::tray::catalogue::{Environment, Service, Solution};
use crate::tray::ids::{Id, Ids};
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
        check_solution(solution, data)?;
        data.publish(solution.clone());
        Ok(())
    })?;
    data.connectors.clone_from(&document.connectors);
    Ok(())
}

pub fn check_solution(solution: &Solution, data: &Data) -> Result<(), Mistake> {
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
    })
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

/// The service with its defaults filled in. One that leaves nothing out is shared, not copied.
fn completed(service: &Arc<Service>, ids: &mut Ids) -> Arc<Service> {
    let texts = [
        &*service.id,
        &service.title,
        &service.version,
        &service.auth_type,
    ];
    let is_whole = |it: &Environment| !it.id.is_empty() && !it.name.is_empty();
    let environments = &service.environments;
    if !texts.contains(&"") && !environments.is_empty() && environments.iter().all(is_whole) {
        return service.clone();
    }

    let mut fill_id = |id: &mut Id| {
        if id.is_empty() {
            *id = ids.uuid();
        }
    };
    let fill = |text: &mut String, default: &str| {
        if text.is_empty() {
            text.push_str(default);
        }
    };
    let mut service = Service::clone(service);
    fill_id(&mut service.id);
    fill(&mut service.title, &service.name);
    fill(&mut service.version, "1");
    fill(&mut service.auth_type, "oauth");
    if service.environments.is_empty() {
        service.environments.push(Environment {
            id: Id::default(),
            title: "Production".into(),
            name: String::new(),
        });
    }
    for environment in &mut service.environments {
        fill_id(&mut environment.id);
        fill(&mut environment.name, &environment.title);
    }
    Arc::new(service)
}

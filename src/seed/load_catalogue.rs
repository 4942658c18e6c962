//! Checks and loads a document's services, solutions and connectors.

use ahash::HashSet;

use super::format::Document;
use super::mistake::{Mistake, each, shallow, under, unique, unused_id};
use crate::limits;
use crate::tray::Data;
use crate::tray::connector_versions::ConnectorVersion;
use crate::tray::headers;
use crate::tray::ids::Id;
use crate::tray::refusal::refuse_empty;
use crate::tray::schemas::Schema;
use crate::tray::services::{Environment, Service};
use crate::tray::solutions::{Solution, Workflow};

pub fn load(document: &Document, data: &mut Data) -> Result<(), Mistake> {
    each("services", &document.services, |service| {
        unused_id(&data.services, &service.id)?;
        refuse_empty("name", &service.name)?;
        let mut ids = HashSet::default();
        each_part("environments", &service.environments, |environment| {
            refuse_empty("title", &environment.title)?;
            shallow_schema("userDataSchema", &environment.user_data_schema)?;
            shallow_schema("credentialsSchema", &environment.credentials_schema)?;
            unique("id", &environment.id, !ids.insert(&environment.id))
        })?;
        let mut service = with_defaults(service.clone());
        data.ids.fill(&mut service.id);
        for environment in &mut service.environments {
            data.ids.fill(&mut environment.id);
        }
        data.services.put(service);
        Ok(())
    })?;
    each("solutions", &document.solutions, |solution| {
        unused_id(&data.solutions, &solution.id)?;
        check_solution(solution, data)?;
        data.publish(solution.clone());
        Ok(())
    })?;
    each("connectors", &document.connectors, |entry| {
        shallow("input", entry.input.as_deref())?;
        shallow("output", Some(&entry.output))
    })?;
    let mut versions = HashSet::default();
    let described = &document.connector_versions;
    each_part("connectorVersions", described, |connector| {
        let is_new = versions.insert((&connector.name, &connector.version));
        unique("version", &connector.version, !is_new)?;
        check_connector(connector, data)
    })?;
    data.connectors = document.connectors.clone();
    data.connector_versions = described.clone();
    Ok(())
}

fn check_connector(connector: &ConnectorVersion, data: &Data) -> Result<(), Mistake> {
    refuse_empty("name", &connector.name)?;
    refuse_empty("version", &connector.version)?;
    check_service(connector.service_id.as_ref(), data)?;
    let mut names = HashSet::default();
    each_part("operations", &connector.operations, |operation| {
        refuse_empty("name", &operation.name)?;
        unique("name", &operation.name, !names.insert(&operation.name))?;
        shallow_schema("inputSchema", &operation.input_schema)?;
        shallow("outputSchema", operation.output_schema.as_deref())
    })
}

fn shallow_schema(key: &str, schema: &Option<Schema>) -> Result<(), Mistake> {
    shallow(key, schema.as_ref().map(|schema| &*schema.declared))
}

fn check_service(id: Option<&Id>, data: &Data) -> Result<(), Mistake> {
    let service = id.map(|id| data.service(id));
    service.transpose().map(drop).map_err(under("serviceId"))
}

pub fn check_solution(solution: &Solution, data: &Data) -> Result<(), Mistake> {
    refuse_empty("title", &solution.title).map_err(under("title"))?;
    // One name space for both kinds of slot, since the wizard's messages use the id alone.
    let mut slot_ids = HashSet::default();
    let mut check_slot = |id| {
        refuse_empty("externalId", id)?;
        unique("externalId", id, !slot_ids.insert(id))
    };
    each_part("configSlots", &solution.config_slots, |slot| {
        if slot.raw_default_value.is_some() && !slot.default_value.is_null() {
            return Err(Mistake::new(
                "give either defaultValue or rawDefaultValue, not both",
            ));
        }
        shallow("defaultValue", Some(&slot.default_value))?;
        check_slot(&slot.external_id)
    })?;
    each_part("authSlots", &solution.auth_slots, |slot| {
        check_slot(&slot.external_id)?;
        check_service(slot.service_id.as_ref(), data)
    })?;
    let mut ids = HashSet::default();
    each_part("workflows", &solution.workflows, |workflow| {
        unique("id", &workflow.id, !ids.insert(&workflow.id))?;
        check_reply(workflow).map_err(under("reply"))
    })
}

fn check_reply(workflow: &Workflow) -> Result<(), Mistake> {
    let Some(reply) = &workflow.reply else {
        return Ok(());
    };
    if !workflow.webhook {
        return Err(Mistake::new(
            "only a workflow with `webhook: true` has a reply",
        ));
    }
    if !(200..600).contains(&reply.status) {
        return Err(Mistake::new("must be from 200 to 599").at("status"));
    }
    headers::check(&reply.headers).map_err(|cause| Mistake::new(cause).at("headers"))?;
    shallow("body", reply.body.as_ref())
}

fn each_part<'a, T>(
    key: &str,
    parts: &'a [T],
    check: impl FnMut(&'a T) -> Result<(), Mistake>,
) -> Result<(), Mistake> {
    if parts.len() > limits::PARTS {
        let cause = format!("the list is over the limit of {} items", limits::PARTS);
        return Err(Mistake::new(cause).in_item(key, limits::PARTS));
    }
    each(key, parts, check)
}

/// The service with every default but its ids.
pub fn with_defaults(mut service: Service) -> Service {
    fn fill(text: &mut String, default: &str) {
        if text.is_empty() {
            *text = default.into();
        }
    }
    fill(&mut service.title, &service.name);
    fill(&mut service.version, "1");
    fill(&mut service.auth_type, "oauth");
    if service.environments.is_empty() {
        service.environments.push(Environment::default());
    }
    for environment in &mut service.environments {
        fill(&mut environment.title, "Production");
        fill(&mut environment.name, &environment.title);
    }
    service
}

/// What the document's schemas cannot check.
pub fn schema_warnings(document: &Document) -> Vec<String> {
    const MOST: usize = 20;
    let mut schemas = Vec::new();
    for service in &document.services {
        for environment in &service.environments {
            for schema in [
                &environment.user_data_schema,
                &environment.credentials_schema,
            ] {
                schemas.push((&service.name, &environment.title, schema));
            }
        }
    }
    for connector in &document.connector_versions {
        for operation in &connector.operations {
            schemas.push((&connector.name, &operation.name, &operation.input_schema));
        }
    }
    let mut warnings = schemas.into_iter().flat_map(|(owner, part, schema)| {
        let warnings = schema.iter().flat_map(|schema| schema.warnings());
        warnings.map(move |warning| format!("in {part:?} of {owner:?}, {warning}"))
    });
    let mut shown: Vec<_> = warnings.by_ref().take(MOST).collect();
    if let more @ 1.. = warnings.count() {
        shown.push(format!("{more} more parts of schemas are not checked"));
    }
    shown
}

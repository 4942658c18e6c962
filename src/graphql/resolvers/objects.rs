//! The types whose fields take no arguments and cannot fail. `__typename` is filled in already.

use chrono::SecondsFormat;

use super::cell::Cell;
use crate::tray::authentications::Authentication;
use crate::tray::instances::{Instance, WorkflowInstance};
use crate::tray::solutions::{ConfigSlot, Solution, Workflow};
use crate::tray::triggers::UrlForm;
use crate::tray::users::User;

/// For a type whose fields are all text.
fn texts(cell: Cell, known: &[(&str, &str)]) {
    for (field, cell) in cell.fields() {
        let found = known.iter().find(|(name, _)| *name == field);
        cell.text_or_null(found.map(|(_, text)| text));
    }
}

pub fn user(user: &User, cell: Cell) {
    for (field, cell) in cell.fields() {
        match field {
            "id" => cell.text(&user.id),
            "name" => cell.text(&user.name),
            "externalUserId" => cell.text(&user.external_user_id),
            "isTestUser" => cell.flag(user.is_test_user),
            _ => {}
        }
    }
}

pub fn details(id: &str, name: &str, cell: Cell) {
    let email = &format!("{id}@tray-mock.invalid");
    texts(cell, &[("username", id), ("email", email), ("name", name)]);
}

pub fn solution(solution: &Solution, cell: Cell) {
    for (field, cell) in cell.fields() {
        match field {
            "id" => cell.text(&solution.id),
            "title" => cell.text(&solution.title),
            "description" => cell.text_or_null(solution.description.as_ref()),
            "tags" => cell.list(solution.tags.iter(), |tag, cell| cell.text(tag)),
            "customFields" => cell.list(solution.custom_fields.iter(), |one, cell| {
                texts(cell, &[("key", &one.key), ("value", &one.value)]);
            }),
            "configSlots" => cell.list(solution.config_slots.iter(), config_slot),
            "authSlots" => cell.list(solution.auth_slots.iter(), |slot, cell| {
                let id = &slot.external_id;
                texts(cell, &[("externalId", id), ("title", &slot.title)]);
            }),
            _ => {}
        }
    }
}

fn config_slot(slot: &ConfigSlot, cell: Cell) {
    for (field, cell) in cell.fields() {
        match field {
            "externalId" => cell.text(&slot.external_id),
            "title" => cell.text(&slot.title),
            "defaultValue" => cell.text(&slot.default_text()),
            _ => {}
        }
    }
}

pub fn instance(instance: &Instance, urls: &UrlForm, cell: Cell) {
    let created = instance.created;
    for (field, cell) in cell.fields() {
        match field {
            "id" => cell.text(&instance.id),
            "solution" => solution(&instance.latest, cell),
            "name" => cell.text(&instance.name),
            "enabled" => cell.flag(instance.enabled),
            "authValues" => cell.list(instance.values.auth.iter(), |(slot, id), cell| {
                texts(cell, &[("externalId", slot), ("authId", id)]);
            }),
            "configValues" => cell.list(instance.values.config.iter(), |value, cell| match value {
                (slot, Some(text)) => texts(cell, &[("externalId", slot), ("value", text)]),
                (slot, None) => texts(cell, &[("externalId", slot)]),
            }),
            "workflows" => workflows(instance, urls, cell),
            "solutionVersionFlags" => version_flags(instance, cell),
            "created" => cell.text(&created.to_rfc3339_opts(SecondsFormat::Micros, true)),
            "owner" => cell.text(instance.owner.username()),
            _ => {}
        }
    }
}

fn version_flags(instance: &Instance, cell: Cell) {
    let awaits = |is_hidden| instance.awaited_slots().contains(&is_hidden);
    for (field, cell) in cell.fields() {
        match field {
            "hasNewerVersion" => cell.flag(instance.has_newer_version()),
            "requiresUserInputToUpdateVersion" => cell.flag(awaits(false)),
            "requiresSystemInputToUpdateVersion" => cell.flag(awaits(true)),
            _ => {}
        }
    }
}

fn workflows(instance: &Instance, urls: &UrlForm, cell: Cell) {
    // An instance has one copy of each workflow of its version, in the same order.
    let pairs = instance.workflows.iter().zip(&instance.version.workflows);
    for (_, edges) in cell.fields().filter(|(field, _)| *field == "edges") {
        edges.list(pairs.clone(), |(copy, source), edge| {
            for (_, node) in edge.fields().filter(|(field, _)| *field == "node") {
                workflow(copy, source, urls, node);
            }
        });
    }
}

fn workflow(copy: &WorkflowInstance, source: &Workflow, urls: &UrlForm, cell: Cell) {
    for (field, cell) in cell.fields() {
        match field {
            "id" => cell.text(&copy.id),
            "sourceWorkflowId" => cell.text(&source.id),
            "sourceWorkflowName" => cell.text(&source.name),
            "triggerUrl" => cell.text_or_null(copy.trigger_url_as(urls)),
            _ => {}
        }
    }
}

pub fn authentication(stored: &Authentication, cell: Cell) {
    let service = [
        ("id", &*stored.service.id),
        ("name", &stored.service.name),
        ("version", &stored.service.version),
        ("title", &stored.service.title),
        ("icon", &stored.service.icon),
    ];
    let environment = [
        ("id", &*stored.environment.id),
        ("name", &stored.environment.name),
        ("title", &stored.environment.title),
    ];
    for (field, cell) in cell.fields() {
        match field {
            "id" => cell.text(&stored.id),
            "name" => cell.text(&stored.name),
            "customFields" => {
                cell.text_or_null(stored.custom_fields.as_ref().map(ToString::to_string));
            }
            "service" => texts(cell, &service),
            "serviceEnvironment" => texts(cell, &environment),
            _ => {}
        }
    }
}

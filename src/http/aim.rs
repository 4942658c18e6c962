//! Refuses a fault, or a search of the journal, that no request could ever match. A test that relied
//! on one would pass without proving anything.

use apollo_compiler::Node;
use apollo_compiler::schema::InputValueDefinition;
use serde_json::Value;

use super::rest;
use crate::error::Error;
use crate::graphql::check::SCHEMA;
use crate::store::faults::Fault;
use crate::tray::Caller;
use crate::tray::root_fields::{check_caller, check_root_field};

type Keys = Vec<&'static Node<InputValueDefinition>>;

pub fn check_field(field: &str) -> Result<(), Error> {
    if is_rest_route(field) {
        rest::check_route_name(field)
    } else {
        check_root_field(field)
    }
}

pub fn check_fault(fault: &Fault) -> Result<(), Error> {
    let Some(field) = &fault.field else {
        return Ok(());
    };
    check_field(field)?;
    if is_rest_route(field) {
        return Ok(());
    }
    if let Some(user) = &fault.user_id
        && let Err(cause) = check_caller(&Caller::User(user.as_str().into()), field)
    {
        return Err(Error::invalid(format!(
            "userId matches a user's token, but {cause} To match an id in its input, use where"
        )));
    }
    match &fault.input {
        Some(wanted) => check_keys(wanted, field, &keys_of_field(field)),
        None => Ok(()),
    }
}

fn is_rest_route(field: &str) -> bool {
    field.contains('/')
}

/// Those of its `input` argument, or else its arguments.
fn keys_of_field(field: &str) -> Keys {
    let in_root = |root| SCHEMA.type_field(root, field).ok();
    let Some(field) = in_root("Query").or_else(|| in_root("Mutation")) else {
        return Vec::new();
    };
    match field.argument_by_name("input") {
        Some(input) => keys_under(input),
        None => field.arguments.iter().collect(),
    }
}

fn keys_under(key: &InputValueDefinition) -> Keys {
    match SCHEMA.get_input_object(key.ty.inner_named_type()) {
        Some(object) => object.fields.values().map(|field| &field.node).collect(),
        None => Vec::new(),
    }
}

fn check_keys(wanted: &Value, owner: &str, known: &Keys) -> Result<(), Error> {
    for item in wanted.as_array().into_iter().flatten() {
        check_keys(item, owner, known)?;
    }
    for (name, value) in wanted.as_object().into_iter().flatten() {
        let Some(key) = known.iter().find(|key| key.name == name.as_str()) else {
            let names: Vec<_> = known.iter().map(|key| key.name.as_str()).collect();
            let taken = match names.as_slice() {
                [] => "no keys".into(),
                names => names.join(", "),
            };
            let message = format!("in where, {owner} has no key {name:?}; it takes {taken}");
            return Err(Error::invalid(message));
        };
        check_keys(value, name, &keys_under(key))?;
    }
    Ok(())
}

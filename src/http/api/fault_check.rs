//! Refuses a fault, or a search of the journal, that no request could ever match. A test that relied
//! on one would pass without proving anything.

use apollo_compiler::ast::Type;
use apollo_compiler::schema::InputValueDefinition;
use serde_json::Value;

use super::rest;
use crate::error::Error;
use crate::graphql::check::SCHEMA;
use crate::store::faults::{Failure, Fault, TRIGGER, TrayFailure};
use crate::tray::root_fields::{check_caller, check_root_field};
use crate::tray::{Caller, Data};

/// The keys of an input, each with its type.
type Keys = Vec<(&'static str, Type)>;

pub fn check_field(field: &str) -> Result<(), Error> {
    if field == TRIGGER {
        Err(Error::invalid(
            "the journal has no requests to trigger URLs; the deliveries have them",
        ))
    } else if is_rest_route(field) {
        rest::keys_of_route(field).map(drop)
    } else {
        check_root_field(field)
    }
}

pub fn check_fault(fault: &Fault, data: &Data) -> Result<(), Error> {
    let keys = match fault.field.as_deref() {
        None => None,
        Some(TRIGGER) => check_trigger_fault(fault).map(|()| None)?,
        Some(route) if is_rest_route(route) => Some((route, rest::keys_of_route(route)?)),
        Some(field) => {
            check_root_field(field)?;
            if let Some(user) = &fault.user_id
                && let Err(cause) = check_caller(&Caller::User(user.as_str().into()), field)
            {
                return Err(Error::invalid(format!(
                    "userId matches a user's token, but {cause} To match an id in its input, use where"
                )));
            }
            Some((field, keys_of_field(field)))
        }
    };
    if let Some((field, keys)) = keys
        && let Some(wanted) = &fault.input
    {
        check_keys(wanted, field, &keys)?;
    }
    fault.user_id.iter().try_for_each(|id| check_user(id, data))
}

fn is_rest_route(field: &str) -> bool {
    field.contains('/')
}

fn check_trigger_fault(fault: &Fault) -> Result<(), Error> {
    if fault.input.is_some() {
        return Err(Error::invalid(
            "a fault on trigger takes no where; narrow it with userId or skip",
        ));
    }
    if let Some(Failure::Tray(TrayFailure::Code(_))) = fault.failure() {
        return Err(Error::invalid(
            "that error is GraphQL's; a trigger takes a status, rate_limit or internal",
        ));
    }
    Ok(())
}

/// An id of Tray's form passes, since with an id seed a test can know one before its user exists.
fn check_user(id: &str, data: &Data) -> Result<(), Error> {
    if data.users.get(id).is_some() {
        return Ok(());
    }
    match data.user_by_external_id(id) {
        Some(user) => Err(Error::invalid(format!(
            "userId takes Tray's id, and that is an externalUserId; use {}",
            user.id
        ))),
        None if uuid::Uuid::try_parse(id).is_ok() => Ok(()),
        None => Err(Error::invalid(format!(
            "{id:?} is no user's id; add the user first, or match an externalUserId with where"
        ))),
    }
}

fn key(input: &'static InputValueDefinition) -> (&'static str, Type) {
    (input.name.as_str(), Type::clone(&input.ty))
}

/// Those of its `input` argument, or else its arguments.
fn keys_of_field(field: &str) -> Keys {
    let in_root = |root| SCHEMA.type_field(root, field).ok();
    let Some(field) = in_root("Query").or_else(|| in_root("Mutation")) else {
        return Vec::new();
    };
    match field.argument_by_name("input") {
        Some(input) => keys_of_type(&input.ty),
        None => field
            .arguments
            .iter()
            .map(|argument| key(argument))
            .collect(),
    }
}

fn keys_of_type(ty: &Type) -> Keys {
    let object = SCHEMA.get_input_object(ty.inner_named_type());
    let fields = object.into_iter().flat_map(|object| object.fields.values());
    fields.map(|field| key(field)).collect()
}

fn check_keys(wanted: &Value, owner: &str, known: &Keys) -> Result<(), Error> {
    for (name, value) in wanted.as_object().into_iter().flatten() {
        let Some((_, ty)) = known.iter().find(|(key, _)| key == name) else {
            let names: Vec<_> = known.iter().map(|(key, _)| *key).collect();
            let taken = match names.as_slice() {
                [] => "no keys".into(),
                names => names.join(", "),
            };
            let message = format!("in where, {owner} has no key {name:?}; it takes {taken}");
            return Err(Error::invalid(message));
        };
        check_value(value, name, ty)?;
    }
    Ok(())
}

fn check_value(wanted: &Value, name: &str, ty: &Type) -> Result<(), Error> {
    let (fits, expected) = match (wanted, ty.inner_named_type().as_str()) {
        (Value::Null, _) => (!ty.is_non_null(), "a value, and is never null"),
        (Value::Array(items), _) if ty.is_list() || items.len() == 1 => {
            return items
                .iter()
                .try_for_each(|item| check_value(item, name, ty.item_type()));
        }
        (_, "Json") => return Ok(()),
        (_, "String" | "ID") => (wanted.is_string(), "a string"),
        (_, "Boolean") => (wanted.is_boolean(), "true or false"),
        (_, "Int") => (
            wanted.as_f64().is_some_and(|number| number.fract() == 0.0),
            "a whole number",
        ),
        (Value::Object(_), _) => return check_keys(wanted, name, &keys_of_type(ty)),
        _ => (false, "an object"),
    };
    if fits {
        return Ok(());
    }
    Err(Error::invalid(format!(
        "in where, {name} takes {expected}, so the fault could never fire"
    )))
}

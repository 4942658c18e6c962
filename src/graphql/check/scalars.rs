//! What is said about a value of the wrong type, whether it is a literal or a variable.

use std::fmt::Display;

use crate::log::shorten;

/// In graphql-js's words, where it has any.
pub fn mismatch(expected: &str, found: impl Display) -> String {
    let found = found.to_string();
    let found = shorten(&found);
    match expected {
        "Int" if found.parse::<i128>().is_ok() => {
            format!("Int cannot represent non 32-bit signed integer value: {found}")
        }
        "Int" => format!("Int cannot represent non-integer value: {found}"),
        "String" => format!("String cannot represent a non string value: {found}"),
        "Boolean" => format!("Boolean cannot represent a non boolean value: {found}"),
        "ID" => format!("ID cannot represent a non-string and non-integer value: {found}"),
        // The value is left out, since it may be an authentication's secret.
        "Json" => {
            "Json values travel as strings: stringify this one, as JSON.stringify does".into()
        }
        _ => format!("Expected value of type \"{expected}\", found {found}."),
    }
}

pub fn unknown_field(ty: &str, field: &str) -> String {
    format!(
        "Field \"{}\" is not defined by type \"{ty}\".",
        shorten(field)
    )
}

pub fn missing_field(ty: &str, field: &str, field_type: impl Display) -> String {
    format!("Field \"{ty}.{field}\" of required type \"{field_type}\" was not provided.")
}

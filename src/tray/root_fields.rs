//! The root fields, and who may call each. One that is not listed here is closed to everybody.

use super::Caller;
use crate::error::Error;

enum Token {
    Master,
    User,
    Either,
}

const ROOT_FIELDS: &[(&str, Token)] = &[
    ("viewer", Token::Either),
    ("users", Token::Master),
    ("createExternalUser", Token::Master),
    ("authorize", Token::Master),
    ("generateAuthorizationCode", Token::Master),
    ("updateExternalUser", Token::Master),
    ("removeExternalUser", Token::Master),
    ("createSolutionInstance", Token::User),
    ("updateSolutionInstance", Token::User),
    ("upgradeSolutionInstance", Token::User),
    ("removeSolutionInstance", Token::User),
    ("createUserAuthentication", Token::Either),
    ("removeAuthentication", Token::Either),
    ("callConnector", Token::Either),
    ("__schema", Token::Either),
    ("__type", Token::Either),
    ("__typename", Token::Either),
];

fn token_for(field: &str) -> Option<&'static Token> {
    let (_, token) = ROOT_FIELDS.iter().find(|(name, _)| *name == field)?;
    Some(token)
}

pub fn is_root_field(name: &str) -> bool {
    token_for(name).is_some()
}

/// Refuses the wrong kind of token for a root field. The error is a hint.
pub fn check_caller(caller: &Caller, field: &str) -> Result<(), String> {
    let problem = match (token_for(field), caller) {
        (Some(Token::Either), _)
        | (Some(Token::Master), Caller::Master)
        | (Some(Token::User), Caller::User(_)) => return Ok(()),
        (Some(Token::Master), _) => "needs the master token, not a user's",
        (Some(Token::User), _) => "needs a user's token, which `authorize` mints",
        (None, _) => "is open to no token, which is a bug in tray-mock",
    };
    Err(format!("`{field}` {problem}."))
}

/// Refuses a name that no request could select, and lists the ones that it could.
pub fn check_root_field(field: &str) -> Result<(), Error> {
    if is_root_field(field) {
        return Ok(());
    }
    let names = ROOT_FIELDS.iter().map(|(name, _)| *name);
    let names: Vec<_> = names.filter(|name| !name.starts_with("__")).collect();
    let message = format!(
        "{field:?} is no root field; use one of {}",
        names.join(", ")
    );
    Err(Error::invalid(message))
}

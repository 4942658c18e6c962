//! Each option's twin in the environment.

use std::env;

use clap::builder::BoolishValueParser;
use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, ArgAction};

/// The variable's name for an option such as `id-seed`.
fn name(option: &str) -> String {
    format!("TRAY_MOCK_{}", option.replace('-', "_").to_uppercase())
}

/// Kubernetes sets this for a Service named tray-mock.
pub fn is_service_link() -> bool {
    env::var("TRAY_MOCK_PORT").is_ok_and(|value| value.starts_with("tcp://"))
}

pub fn with_twin(option: Arg) -> Arg {
    let Some(long) = option.get_long() else {
        return option;
    };
    let name = name(long);
    // Compose writes `${UNSET}` as an empty variable.
    let is_empty = env::var_os(&name).is_some_and(|value| value.is_empty());
    if is_empty || (long == "port" && is_service_link()) {
        return option;
    }
    match option.get_action() {
        ArgAction::SetTrue => option.env(name).value_parser(BoolishValueParser::new()),
        _ => option.env(name),
    }
}

/// The end of an error's message, which names the variable if that set the option at fault.
pub fn blame(option: &str) -> String {
    let name = name(option);
    let flag = format!("--{option}");
    let is_typed =
        env::args_os().any(|word| word.to_string_lossy().split('=').next() == Some(&flag));
    match env::var_os(&name) {
        Some(value) if !value.is_empty() && !is_typed => format!(" (set by {name})"),
        _ => String::new(),
    }
}

/// Left to itself, clap blames the option for a bad variable.
pub fn with_blame(error: clap::Error) -> clap::Error {
    let usage = error
        .get(ContextKind::InvalidArg)
        .map(ToString::to_string)
        .unwrap_or_default();
    let option = usage.trim_start_matches('-').split([' ', '[']).next();
    let blame = blame(option.unwrap_or_default());
    if blame.is_empty() {
        return error;
    }
    let message = format!("the value of {usage} is not valid{blame}\n");
    clap::Error::raw(ErrorKind::InvalidValue, message)
}

//! Each option's twin in the environment. Left to itself, clap blames the option for a bad one.

use std::env;

use clap::builder::BoolishValueParser;
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};

/// The options whose values came from variables.
#[derive(Default)]
pub struct Variables {
    options: Vec<Arg>,
}

fn name(option: &Arg) -> String {
    format!("TRAY_MOCK_{}", option.get_id().as_str().to_uppercase())
}

/// Kubernetes sets this for a Service named tray-mock.
pub fn is_service_link() -> bool {
    env::var("TRAY_MOCK_PORT").is_ok_and(|value| value.starts_with("tcp://"))
}

/// `None` if the variable is set to something that the option cannot take.
fn try_twin(option: &Arg) -> Option<Arg> {
    let name = name(option);
    let option = option.clone();
    let twinned = match (env::var_os(&name), option.get_action()) {
        // Compose writes `${UNSET}` as an empty variable.
        (Some(value), _) if value.is_empty() => return Some(option),
        _ if option.get_id() == "port" && is_service_link() => return Some(option),
        (_, ArgAction::SetTrue) => option.env(name).value_parser(BoolishValueParser::new()),
        _ => option.env(name),
    };
    let alone = Command::new("")
        .arg(twinned.clone())
        .try_get_matches_from([""]);
    alone.is_ok().then_some(twinned)
}

pub fn with_twin(option: Arg) -> Arg {
    if option.is_positional() {
        option
    } else {
        try_twin(&option).unwrap_or(option)
    }
}

impl Variables {
    /// Fails on a bad variable that no option overrides.
    pub fn read(command: &Command, matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut options = Vec::new();
        for option in command.get_arguments().filter(|arg| !arg.is_positional()) {
            match matches.value_source(option.get_id().as_str()) {
                Some(ValueSource::CommandLine) => {}
                Some(ValueSource::EnvVariable) => options.push(option.clone()),
                _ if option.get_env().is_none() && try_twin(option).is_none() => {
                    return Err(bad_variable(option));
                }
                _ => {}
            }
        }
        Ok(Self { options })
    }

    /// A start-up error, with the variable that set the option at fault.
    pub fn blame(&self, error: &tray_mock::Error) -> String {
        let is_at_fault = |option: &&Arg| option.get_long() == error.option();
        match self.options.iter().find(is_at_fault) {
            Some(option) => format!("{error} (set by {})", name(option)),
            None => error.to_string(),
        }
    }
}

fn bad_variable(option: &Arg) -> clap::Error {
    let name = name(option);
    let wanted = match option.get_action() {
        ArgAction::SetTrue => "true or false".into(),
        _ => format!("a value for --{}", option.get_long().unwrap_or_default()),
    };
    let value = if option.get_id() == "master_token" {
        "…".into()
    } else {
        env::var_os(&name).unwrap_or_default()
    };
    let message = format!("{name} is {value:?}, which is not {wanted}\n");
    clap::Error::raw(ErrorKind::InvalidValue, message)
}

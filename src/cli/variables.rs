//! Each option's twin in the environment. Left to itself, clap blames the option for a bad one.

use std::env;

use clap::builder::BoolishValueParser;
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};

/// The variables that are in effect, each with the texts by which an error would refer to it.
#[derive(Default)]
pub struct Variables(Vec<(String, Vec<String>)>);

fn name(option: &Arg) -> String {
    format!("TRAY_MOCK_{}", option.get_id().as_str().to_uppercase())
}

/// Kubernetes sets this for a Service named tray-mock.
pub fn is_service_link() -> bool {
    env::var("TRAY_MOCK_PORT").is_ok_and(|value| value.starts_with("tcp://"))
}

/// `None` if the variable is set to something that the option cannot take.
fn try_twin(option: &Arg) -> Option<Arg> {
    let (name, option) = (name(option), option.clone());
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
    match option.is_positional() {
        true => option,
        false => try_twin(&option).unwrap_or(option),
    }
}

impl Variables {
    /// Fails on a bad variable that no option overrides.
    pub fn read(command: &Command, matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut found = Vec::new();
        for option in command.get_arguments().filter(|it| !it.is_positional()) {
            let (id, name) = (option.get_id().as_str(), name(option));
            match matches.value_source(id) {
                Some(ValueSource::CommandLine) => {}
                Some(ValueSource::EnvVariable) if id == "master_token" => {
                    found.push((name, vec!["master token".into()]));
                }
                Some(ValueSource::EnvVariable) if option.get_action().takes_values() => {
                    let values = matches.get_raw(id).into_iter().flatten();
                    let values = values.map(|it| it.to_string_lossy().trim().to_owned());
                    found.push((name, values.filter(|it| it.len() > 1).collect()));
                }
                _ if option.get_env().is_none() && try_twin(option).is_none() => {
                    let wanted = match option.get_action() {
                        ArgAction::SetTrue => "true or false".into(),
                        _ => format!("a value for --{}", id.replace('_', "-")),
                    };
                    let value = env::var_os(&name).unwrap_or_default();
                    let shown = if id == "master_token" {
                        "…".into()
                    } else {
                        value
                    };
                    let message = format!("{name} is {shown:?}, which is not {wanted}\n");
                    return Err(clap::Error::raw(ErrorKind::InvalidValue, message));
                }
                _ => {}
            }
        }
        Ok(Self(found))
    }

    /// Adds to a start-up error the variable that it is about.
    pub fn blame(&self, error: String) -> String {
        let mut variables = self.0.iter();
        match variables.find(|(_, texts)| texts.iter().any(|it| error.contains(it))) {
            Some((name, _)) => format!("{error} (set by {name})"),
            None => error,
        }
    }
}

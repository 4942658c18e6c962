//! The command line: a file for each subcommand.

mod compare;
mod health;
mod options;
mod output;
mod pull;
mod remote;
mod run;
mod serve;
mod signals;
mod variables;

use std::path::Path;
use std::process::ExitCode;

use crate::Seed;
use options::{Cli, Command, SeedCommand};
use output::{print, say};

type CliResult<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Runs the command line. Only the `tray-mock` binary should call this.
pub fn main() -> ExitCode {
    #[cfg(unix)]
    if let Some(failure) = run::launcher::launch() {
        return failure;
    }
    let cli = Cli::read().unwrap_or_else(|error| error.exit());
    dispatch(cli).unwrap_or_else(|error| {
        say(format!("error: {error}"));
        ExitCode::FAILURE
    })
}

fn dispatch(Cli { command, options }: Cli) -> CliResult<ExitCode> {
    match command {
        None => serve::serve(&options)?,
        Some(Command::Run {
            options,
            open,
            command,
        }) => return run::run(&options, open.as_ref(), &command),
        Some(Command::Compare(comparison)) => return Ok(compare::compare(&comparison)),
        Some(Command::Health) => health::check(&options)?,
        Some(Command::Schema) => print(crate::SCHEMA)?,
        Some(Command::Seed(SeedCommand::Example)) => print(Seed::EXAMPLE)?,
        Some(Command::Seed(SeedCommand::Check { file })) => check_seed(&file)?,
        Some(Command::Seed(SeedCommand::Pull { from })) => pull::pull(&from)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn check_seed(file: &Path) -> CliResult {
    for warning in Seed::from_file(file)?.warnings() {
        say(format!("warning: {warning}"));
    }
    Ok(print(&format!("{} is a valid seed\n", file.display()))?)
}

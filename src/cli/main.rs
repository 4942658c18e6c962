//! The `tray-mock` binary: a file for each subcommand.

mod compare;
mod health;
// The library's own list of Tray's hosts, which is no public API.
#[path = "../tray/hosts.rs"]
#[expect(dead_code, reason = "only the server needs the rest of it")]
mod hosts;
mod options;
#[path = "../outbound.rs"]
mod outbound;
mod output;
mod pull;
mod remote;
mod run;
mod serve;
mod signals;
mod variables;

use std::path::Path;
use std::process::ExitCode;

use options::{Cli, Command, SeedCommand};
use output::{print, say};
use tray_mock::Seed;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    #[cfg(unix)]
    if let Some(failure) = run::launcher::launch() {
        return failure;
    }
    dispatch(Cli::read()).unwrap_or_else(|error| {
        say(format!("error: {error}"));
        ExitCode::FAILURE
    })
}

fn dispatch(Cli { command, options }: Cli) -> Outcome<ExitCode> {
    match command {
        None => serve::serve(&options)?,
        Some(Command::Run {
            options,
            open,
            command,
        }) => return run::run(&options, open.as_ref(), &command),
        Some(Command::Compare(comparison)) => return Ok(compare::compare(&comparison)),
        Some(Command::Health) => health::check(&options)?,
        Some(Command::Schema) => print(tray_mock::SCHEMA)?,
        Some(Command::Seed(SeedCommand::Example)) => print(Seed::EXAMPLE)?,
        Some(Command::Seed(SeedCommand::Check { file })) => check_seed(&file)?,
        Some(Command::Seed(SeedCommand::Pull { from })) => pull::pull(&from)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn check_seed(file: &Path) -> Outcome {
    for warning in Seed::from_file(file)?.warnings() {
        say(format!("warning: {warning}"));
    }
    Ok(print(&format!("{} is a valid seed\n", file.display()))?)
}

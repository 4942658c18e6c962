//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::BoolishValueParser;
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{ArgAction, ArgMatches, Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use reqwest::Url;

use crate::cli::output::say;
use crate::cli::variables;
use crate::outbound::web_url;
use crate::store::account::Settings;
use crate::{Builder, TrayMock};

/// A local, stateful mock of Tray's Embedded GraphQL user API (unofficial)
#[derive(Parser)]
#[command(version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub enum Command {
    /// Serve on a free port while a command runs, and end with its status
    Run {
        #[command(flatten)]
        options: Box<Options>,
        /// With --intercept: once this URL answers, open it in a throwaway Chrome profile that takes
        /// the mock for Tray
        #[arg(long, value_name = "URL", value_parser = web_url)]
        open: Option<Url>,
        /// It finds the mock in TRAY_MOCK_URL, TRAY_MOCK_GRAPHQL_URL and TRAY_MOCK_MASTER_TOKEN
        #[arg(required = true, trailing_var_arg = true, value_name = "COMMAND")]
        command: Vec<OsString>,
    },
    /// List where the mock differs from the account whose master token is in TRAY_MASTER_TOKEN
    ///
    /// Exits with 0 if nowhere, 1 if somewhere, and 2 if it could not tell.
    Compare(Comparison),
    /// Exit with 0 if the server at --host and --port is well
    Health,
    /// Print the GraphQL schema
    Schema,
    /// Work with seed files
    #[command(subcommand)]
    Seed(SeedCommand),
}

#[derive(Subcommand)]
pub enum SeedCommand {
    /// Print a commented seed to start from
    Example,
    /// Report the first mistake in a seed file, if there is one
    Check { file: PathBuf },
    /// Print a seed of the solutions of the account whose master token is in TRAY_MASTER_TOKEN
    Pull {
        /// The account's GraphQL URL
        #[arg(long, value_name = "URL")]
        from: String,
    },
}

#[derive(Args)]
pub struct Comparison {
    /// The account's GraphQL URL
    #[arg(long, value_name = "URL")]
    pub with: String,
    /// Also try the rules for users, tokens and codes, on test users that are removed afterwards
    #[arg(long)]
    pub write: bool,
    /// An earlier --json report; what it lists does not count as a difference
    #[arg(long, value_name = "FILE")]
    pub baseline: Option<PathBuf>,
    /// Print the report as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Options {
    /// The address to listen on; 127.0.0.1 and 0.0.0.0 also listen on ::1
    #[arg(long, default_value = "127.0.0.1", global = true)]
    pub host: String,
    /// The port to listen on; 0 picks a free one
    #[arg(long, default_value_t = 8729, global = true)]
    pub port: u16,
    /// The default account's master token
    #[arg(long, value_name = "TOKEN", hide_env_values = true)]
    #[arg(default_value = TrayMock::DEFAULT_MASTER_TOKEN)]
    master_token: String,
    /// Print the ready message as one line of JSON
    #[arg(long)]
    pub json: bool,
    /// Log no line per request
    #[arg(long)]
    pub quiet: bool,
    /// Send CORS headers to this origin; repeat it, or separate origins with commas
    #[arg(long, value_name = "ORIGIN", value_delimiter = ',')]
    allow_origin: Vec<String>,
    /// Make a user a test user unless isTestUser says otherwise
    #[arg(long)]
    test_users_by_default: bool,
    /// The starting state, in YAML or JSON [default: a small catalogue and no users]
    #[arg(long, value_name = "FILE")]
    seed: Option<PathBuf>,
    /// Merge each edit of the seed into the default account
    #[arg(long)]
    watch: bool,
    /// Keep the default account in this file; each start merges the seed into it
    #[arg(long, value_name = "FILE")]
    state_file: Option<PathBuf>,
    /// Make ids, tokens and codes repeatable
    #[arg(long, value_name = "N")]
    id_seed: Option<u64>,
    /// Enforce Tray's 30 requests a second, by the account's clock
    #[arg(long)]
    rate_limit: bool,
    /// Stop when stdin closes, so that the server cannot outlive a killed test runner
    #[arg(long)]
    pub stop_on_eof: bool,
    /// Answer HTTPS too, under a CA that is made once and kept in this folder
    #[arg(long, value_name = "DIR")]
    pub tls_dir: Option<PathBuf>,
    /// One more host name for HTTPS; repeat it, or separate names with commas
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    tls_name: Vec<String>,
    /// Also act as an HTTPS proxy, for Tray's hosts only
    #[arg(long)]
    pub intercept: bool,
    /// With false, each triggerUrl is on Tray's real domain and not on the mock
    #[arg(long, value_name = "BOOL", action = ArgAction::Set, value_parser = BoolishValueParser::new())]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(default_value_t = true, hide_possible_values = true)]
    local_triggers: bool,
    /// Where the expiring-auth message goes
    #[arg(long, value_name = "URL", hide_env_values = true)]
    expiring_auth_url: Option<String>,
}

impl Cli {
    pub fn read() -> Result<Self, clap::Error> {
        let command = Self::command()
            .mut_args(variables::with_twin)
            .mut_subcommand("run", |run| {
                let port_help = "The port to listen on [default: a free one]";
                run.mut_args(variables::with_twin)
                    .mut_arg("port", |port| port.hide_default_value(true).help(port_help))
                    .mut_arg("quiet", |quiet| {
                        quiet.help("Print neither the dashboard's URL nor unmatched requests")
                    })
            });
        let matches = command
            .clone()
            .try_get_matches()
            .map_err(variables::with_blame)?;
        if variables::is_service_link() {
            say("warning: TRAY_MOCK_PORT holds a Kubernetes Service's address, so it is ignored");
        }
        let mut cli = Self::from_arg_matches(&matches)?;
        if let Some(Command::Run { options, .. }) = &mut cli.command
            && let Some((_, after)) = matches.subcommand()
        {
            refuse_options_before_run(&command, &matches)?;
            if after.value_source("port") == Some(ValueSource::DefaultValue) {
                options.port = 0;
            }
        }
        Ok(cli)
    }
}

/// Options before `run` would be accepted and have no effect, and a lost `--intercept` lets calls reach Tray.
fn refuse_options_before_run(
    command: &clap::Command,
    given: &ArgMatches,
) -> Result<(), clap::Error> {
    let mut options = command.get_arguments().filter(|arg| !arg.is_global_set());
    let typed = Some(ValueSource::CommandLine);
    let Some(option) = options.find(|arg| given.value_source(arg.get_id().as_str()) == typed)
    else {
        return Ok(());
    };
    let message = format!(
        "put --{} after `run`\n",
        option.get_long().unwrap_or_default()
    );
    Err(clap::Error::raw(ErrorKind::ArgumentConflict, message))
}

impl Options {
    pub fn builder(&self) -> Builder {
        let builder = Builder {
            host: Some(self.host.clone()),
            port: self.port,
            logs_requests: !self.quiet,
            origins: self.allow_origin.clone(),
            seed_file: self.seed.clone(),
            watch: self.watch,
            state_file: self.state_file.clone(),
            tls_dir: self.tls_dir.clone(),
            intercept: self.intercept,
            expiring_auth_url: self.expiring_auth_url.clone(),
            settings: Settings {
                id_seed: self.id_seed,
                rate_limit: self.rate_limit,
                test_users_by_default: self.test_users_by_default,
                local_triggers: self.local_triggers,
            },
            ..TrayMock::builder().master_token(&self.master_token)
        };
        self.tls_name.iter().fold(builder, Builder::tls_name)
    }
}

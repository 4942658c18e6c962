//! The command line.

use std::path::PathBuf;

use clap::builder::BoolishValueParser;
use clap::{Args, Parser, Subcommand};
use tray_mock::{Builder, TrayMock};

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
}

#[derive(Args)]
pub struct Options {
    /// The address to listen on; 127.0.0.1 and 0.0.0.0 also listen on ::1
    #[arg(
        long,
        env = "TRAY_MOCK_HOST",
        default_value = "127.0.0.1",
        global = true
    )]
    pub host: String,
    /// The port to listen on; 0 picks a free one
    #[arg(long, env = "TRAY_MOCK_PORT", default_value_t = 8729, global = true)]
    pub port: u16,
    /// The default account's master token
    #[arg(
        long,
        env = "TRAY_MOCK_MASTER_TOKEN",
        value_name = "TOKEN",
        hide_env_values = true
    )]
    #[arg(default_value = TrayMock::DEFAULT_MASTER_TOKEN)]
    master_token: String,
    /// Print the ready message as one line of JSON
    #[arg(long, env = "TRAY_MOCK_JSON", value_parser = BoolishValueParser::new())]
    pub json: bool,
    /// Log no line per request
    #[arg(long, env = "TRAY_MOCK_QUIET", value_parser = BoolishValueParser::new())]
    quiet: bool,
    /// Send CORS headers to this origin; repeat it, or separate origins with commas
    #[arg(
        long,
        env = "TRAY_MOCK_ALLOW_ORIGIN",
        value_name = "ORIGIN",
        value_delimiter = ','
    )]
    allow_origin: Vec<String>,
    /// Make a user a test user unless isTestUser says otherwise
    #[arg(long, env = "TRAY_MOCK_TEST_USERS_BY_DEFAULT", value_parser = BoolishValueParser::new())]
    test_users_by_default: bool,
    /// The starting state, in YAML or JSON [default: a small catalogue and no users]
    #[arg(long, env = "TRAY_MOCK_SEED", value_name = "FILE")]
    seed: Option<PathBuf>,
    /// Keep the default account in this file; once it exists, it wins over the seed
    #[arg(long, env = "TRAY_MOCK_STATE_FILE", value_name = "FILE")]
    state_file: Option<PathBuf>,
    /// Make ids, tokens and codes repeatable
    #[arg(long, env = "TRAY_MOCK_ID_SEED", value_name = "N")]
    id_seed: Option<u64>,
    /// Enforce Tray's 30 requests a second, by the account's clock
    #[arg(long, env = "TRAY_MOCK_RATE_LIMIT", value_parser = BoolishValueParser::new())]
    rate_limit: bool,
}

impl Cli {
    /// An empty variable counts as unset, since Compose writes `${UNSET}` as one.
    pub fn read() -> Self {
        use clap::{CommandFactory, FromArgMatches};
        let command =
            Self::command().mut_args(|option| match option.get_env().and_then(std::env::var_os) {
                Some(value) if value.is_empty() => option.env(None),
                _ => option,
            });
        Self::from_arg_matches(&command.get_matches()).unwrap_or_else(|error| error.exit())
    }
}

impl Options {
    pub fn builder(&self) -> Builder {
        let mut builder = TrayMock::builder()
            .host(&self.host)
            .port(self.port)
            .master_token(&self.master_token)
            .quiet(self.quiet)
            .test_users_by_default(self.test_users_by_default)
            .rate_limit(self.rate_limit);
        builder = self
            .allow_origin
            .iter()
            .fold(builder, Builder::allow_origin);
        builder = self.seed.iter().fold(builder, Builder::seed_file);
        builder = self.state_file.iter().fold(builder, Builder::state_file);
        self.id_seed.into_iter().fold(builder, Builder::id_seed)
    }
}

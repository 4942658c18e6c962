//! A local, stateful mock of Tray's Embedded GraphQL user API. It is unofficial, and was not checked
//! against the live service.
//!
//! Start a [`TrayMock`], give your code its URL and master token, and steer it through the methods
//! of [`MockAccount`].
//!
//! ```
//! # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! use tray_mock::{Fault, TrayMock};
//!
//! let tray = TrayMock::start().await;
//! tray.add_fault(Fault::status(500))?;
//!
//! # let client = reqwest::Client::builder().no_proxy().build()?;
//! let query = serde_json::json!({"query": "{ viewer { details { name } } }"});
//! let send = || client.post(tray.graphql_url()).bearer_auth(tray.master_token()).json(&query).send();
//! assert_eq!(send().await?.status(), 500);
//! assert_eq!(send().await?.status(), 200);
//! # Ok(()) }
//! ```
//!
//! # A map of the source
//!
//! Each layer imports only from those below it.
//!
//! | Module | Job |
//! |---|---|
//! | `cli` | The binary: options, signals and subcommands |
//! | `handle` | The public types that start and steer a server |
//! | `net` | Sockets: listening, connections, timeouts, TLS and the proxy |
//! | `http` | The router and its middleware; `/graphql`, REST, triggers, the control API, pages |
//! | `graphql` | Checks a request as graphql-js would, and runs it on async-graphql |
//! | `store` | Accounts, found by any token or code, with their faults, journal and state file |
//! | `seed` | The format of seeds and states, to and from `tray` |
//! | `tray` | Tray's rules over plain data |
//! | `error`, `limits`, `log`, `outbound`, `background` | The mock's own error, every bound, stderr, help for requests of our own, and threads |

mod background;
#[cfg(feature = "cli")]
pub mod cli;
mod error;
mod graphql;
mod handle;
mod http;
mod limits;
mod log;
mod net;
#[cfg(feature = "webhook")]
mod outbound;
mod seed;
mod store;
mod tray;

pub use error::{Error, ErrorKind};
pub use graphql::SCHEMA;
pub use handle::{Authentication, Builder, MockAccount, SolutionInstance, TrayMock, User};
pub use seed::Seed;
pub use store::NewAccount;
pub use store::deliveries::{Deliveries, Delivery};
pub use store::faults::Fault;
pub use store::journal::{RecordedRequest, RecordedRequests, RestRequest};
pub use store::unmatched::{UnmatchedRequest, UnmatchedRequests};
pub use tray::clock::ClockReading;
pub use tray::refusal::ErrorCode;

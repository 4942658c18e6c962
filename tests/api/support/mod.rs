//! What every test uses: a server with a frozen clock, and actors that talk to it.

mod actor;
mod deadline;
mod dev_stack;
mod held;
mod process;
pub mod remote;
mod reply;
pub mod tls;

use std::ops::Deref;
use std::time::Duration;

pub use actor::Actor;
pub use deadline::{DEADLINE, eventually, in_time, in_time_blocking};
pub use dev_stack::DevStack;
#[cfg(unix)]
pub use process::let_children_hear_hang_up;
pub use process::{Process, binary, finish};
pub use reply::Reply;
pub use serde_json::{Value, json};
pub use tray_mock::{Builder, Fault, Seed, TrayMock};

pub const START: &str = "2030-01-01T00:00:00Z";
pub const VIEWER: &str = "{ viewer { details { username } } }";
pub const CREATE_USER: &str = "mutation ($input: CreateExternalUserInput!) { \
    createExternalUser(input: $input) { userId } }";

// From the built-in catalogue.
pub const LEADS: &str = "50100000-0000-4000-8000-000000000001";
pub const DIGEST: &str = "50100000-0000-4000-8000-000000000002";
pub const SLACK: &str = "5e41c000-0000-4000-8000-000000000001";
pub const SLACK_PRODUCTION: &str = "e4710000-0000-4000-8000-000000000001";
pub const SLACK_SLOT: &str = "external_slack_authentication";

pub const MICROSECOND: Duration = Duration::from_micros(1);
pub const FIVE_MINUTES: Duration = Duration::from_secs(5 * 60);
pub const TWO_DAYS: Duration = Duration::from_secs(2 * 24 * 3600);

/// Dereferences to the holder of the default master token.
pub struct TestApp {
    pub tray: TrayMock,
    master: Actor,
}

impl TestApp {
    pub async fn start() -> Self {
        Self::with(TrayMock::builder()).await
    }

    pub async fn seeded(seed: &str) -> Self {
        Self::with(TrayMock::builder().seed(Seed::parse(seed).unwrap())).await
    }

    pub async fn with(builder: Builder) -> Self {
        let tray = builder.start().await.unwrap();
        let master = Actor::new(tray.url(), tray.master_token());
        master.freeze().await;
        Self { tray, master }
    }
}

impl Deref for TestApp {
    type Target = Actor;

    fn deref(&self) -> &Actor {
        &self.master
    }
}

pub fn text(value: &Value) -> String {
    value
        .as_str()
        .unwrap_or_else(|| panic!("{value} is no text"))
        .into()
}

/// One field of each item of a list, by JSON pointer.
pub fn pluck(list: &Value, pointer: &str) -> Value {
    let items = list
        .as_array()
        .unwrap_or_else(|| panic!("{list} is no list"));
    items
        .iter()
        .map(|item| item.pointer(pointer).cloned().unwrap_or_default())
        .collect()
}

#[track_caller]
pub fn assert_has(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "expected {part:?} in: {text:.600}");
}

pub fn is_hex(text: &str, length: usize) -> bool {
    text.len() == length
        && text
            .bytes()
            .all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

pub fn is_uuid_v4(text: &str) -> bool {
    let groups: Vec<_> = text.split('-').collect();
    groups.len() == 5
        && groups
            .iter()
            .zip([8, 4, 4, 4, 12])
            .all(|(group, length)| is_hex(group, length))
        && groups[2].starts_with('4')
        && groups[3].starts_with(['8', '9', 'a', 'b'])
}

/// Serves a stand-in on loopback until the test ends, and returns its URL.
pub async fn serve(app: axum::Router) -> String {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, app).into_future());
    url
}

/// Makes `count` requests at once, each on its own connection.
pub async fn at_once<T>(count: usize, request: impl AsyncFn(usize) -> T) -> Vec<T> {
    futures_util::future::join_all((0..count).map(|index| request(index))).await
}

/// The same cases on every run.
pub fn seeded_cases(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(8729),
        failure_persistence: None,
        ..Default::default()
    }
}

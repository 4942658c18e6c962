//! Long work in one account holds up no other. benches/bystander.js measures the waits.

use std::cell::Cell;

use crate::support::*;

/// The server has no more threads than this for ordinary requests.
const WORKERS: usize = 4;

async fn large_account() -> TestApp {
    let instances = vec![json!({"name": "I", "solutionId": "s"}); 15_000];
    let user = json!({"name": "U", "externalUserId": "u", "solutionInstances": instances});
    let seed = json!({"solutions": [{"id": "s", "title": "S"}], "users": [user]});
    TestApp::seeded(&seed.to_string()).await
}

/// Work that took up every thread would let through only the few requests that came before it.
async fn assert_runs_aside(app: &Actor, work: impl AsyncFn()) {
    let bystander = app.new_account(json!({"seed": {}})).await;
    let has_ended = Cell::new(false);
    let long = at_once(WORKERS, async |_| {
        work().await;
        has_ended.set(true);
    });
    let small = async {
        for _ in 0..10 {
            bystander.send(VIEWER).await.root();
        }
        assert!(!has_ended.get());
    };
    tokio::join!(long, small);
}

#[tokio::test]
async fn search_of_many_rows_runs_aside() {
    let app = large_account().await;
    let search =
        |n| format!(r#"a{n}: solutionInstances(criteria: {{name: "x"}}) {{ totalCount }} "#);
    let query = format!(
        "{{ viewer {{ {} }} }}",
        (0..100).map(search).collect::<String>()
    );
    assert_runs_aside(&app, async || drop(app.send(&query).await.root())).await;
}

#[tokio::test]
async fn loading_a_large_seed_runs_aside_though_its_account_was_emptied() {
    let app = large_account().await;
    app.tray.set_state(&Seed::default()).unwrap();
    assert_runs_aside(&app, async || drop(app.new_account(json!({})).await)).await;
}

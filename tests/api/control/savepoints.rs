//! A test's savepoint, and its report.

use crate::support::*;

async fn open(app: &Actor, settings: Value) {
    app.control("POST", "savepoint", settings).await.is(204);
}

async fn close(app: &Actor) {
    app.control("DELETE", "savepoint", json!({})).await.is(204);
}

#[tokio::test]
async fn closing_puts_back_data_tokens_clock_faults_and_history() {
    let app = TestApp::seeded(Seed::EXAMPLE).await;
    let earlier = app.new_user("of-a-wider-hook").await;
    app.fault(json!({"field": "callConnector", "status": 500}))
        .await;
    let snapshot = async || {
        json!([
            app.state().await,
            app.journal().await,
            app.get("faults").await.body
        ])
    };
    let before = snapshot().await;

    let mut minted = Vec::new();
    for _ in 0..2 {
        open(&app, json!({})).await;
        assert_eq!(app.journal().await, json!([]));
        assert_eq!((app.tray.faults().len(), app.tray.notices().len()), (1, 0));
        earlier.send(VIEWER).await.root();
        minted.push(app.new_user("of-the-test").await);
        app.remove(&earlier.id).await.root();
        app.advance(FIVE_MINUTES).await;
        app.fault(json!({"status": 500, "times": null})).await;
        close(&app).await;
        assert_eq!(snapshot().await, before);
    }
    assert_ne!(minted[0].token, minted[1].token);
    assert_has(minted[1].send(VIEWER).await.is(403).hint(), "earlier test");
    earlier.send(VIEWER).await.root();
}

#[tokio::test]
async fn ids_repeat_in_each_test_with_an_id_seed() {
    for (builder, settings) in [
        (TrayMock::builder().id_seed(1), json!({})),
        (TrayMock::builder(), json!({"idSeed": 1})),
    ] {
        let app = TestApp::with(builder).await;
        open(&app, settings.clone()).await;
        let first = app.create("a").await;
        // As after a test that was cut off.
        open(&app, settings).await;
        assert_eq!(app.create("a").await, first);
    }
}

#[tokio::test]
async fn own_seed_token_and_settings_hold_only_inside() {
    let app = TestApp::start().await;
    app.create("outer").await;
    let own =
        json!({"seed": Seed::EXAMPLE, "masterToken": "own-token", "testUsersByDefault": true});
    open(&app, own).await;
    app.reset().await;
    let id = app.bearing("own-token").create("a").await;
    assert_eq!(app.external_ids().await, json!(["customer-1", "a"]));
    assert!(app.tray.users()[1].is_test_user && app.tray.users()[1].id == id);
    close(&app).await;

    app.create("a").await;
    assert_eq!(app.external_ids().await, json!(["outer", "a"]));
    assert!(!app.tray.users()[1].is_test_user);
    for token in ["own-token", "customer-1-token"] {
        app.bearing(token).send(VIEWER).await.is(403);
        app.new_account(json!({"masterToken": token})).await;
    }
}

#[tokio::test]
async fn request_that_outlives_its_test_leaves_nothing_behind() {
    let app = TestApp::start().await;
    open(&app, json!({})).await;
    app.fault(json!({"delayMs": 200})).await;
    let end_test = async {
        eventually("it waits", async || app.journal().await != json!([])).await;
        close(&app).await;
    };
    tokio::join!(app.try_create("late"), end_test);
    assert_eq!(app.external_ids().await, json!([]));
}

#[tokio::test]
async fn state_file_never_holds_a_tests_work() {
    let stack = DevStack::new("{}");
    let server = stack.start(&[]);
    server.master.create("kept").await;
    open(&server.master, json!({})).await;
    server.master.create("of-the-test").await;
    server.close_stdin();
    assert_eq!(
        stack.start(&[]).master.external_ids().await,
        json!(["kept"])
    );
}

#[tokio::test]
async fn report_has_inputs_refused_deliveries_and_only_its_own_unmatched_requests() {
    let app = TestApp::start().await;
    Reply::to(app.anonymous("GET", "/earlier")).await;
    let account = app.tray.create_account(Default::default()).unwrap();
    assert_has(account.report(), "None. Does the code use");
    app.send(VIEWER).await;
    assert_has(&account.notices()[0], "the default account did");

    let master = app.bearing(account.master_token());
    let user = master.new_user("\u{1b}[2J").await;
    user.new_instance(LEADS).await;
    let url = &account.users()[0].solution_instances[0].trigger_urls[0];
    Reply::to(Actor::new(url, "").anonymous("POST", "/lead").body("sent")).await;
    Reply::to(app.anonymous("GET", "/later")).await;
    let report = account.report();
    for part in [
        "  createExternalUser  token=master  200\n      {\"externalUserId\":\"\\u001b[2J\"",
        "trigger URLs:\n  POST /lead  404\n      \"sent\"\n      The instance is disabled",
        "  GET /later  404",
    ] {
        assert_has(&report, part);
    }
    assert!(!report.contains("/earlier") && account.notices().is_empty());
}

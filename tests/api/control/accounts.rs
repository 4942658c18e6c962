use crate::support::*;

#[tokio::test]
async fn sixty_four_accounts_run_the_lifecycle_at_once_unseen_by_each_other() {
    let app = TestApp::start().await;
    let journals = at_once(64, async |index| {
        let account = app.new_account(json!({"idSeed": 1})).await;
        // Half of them share an external id, which would clash if they shared anything.
        crate::pages::forms::connect_an_integration(&account, &format!("customer-{}", index % 2))
            .await;
        let journal = pluck(&account.journal().await, "/fields");
        account
            .control("DELETE", "account", json!({}))
            .await
            .is(204);
        journal
    })
    .await;
    assert!(
        journals
            .iter()
            .all(|journal| *journal == journals[0] && journal[0] == json!(["users"]))
    );
    assert_eq!(app.journal().await, json!([]));
}

#[tokio::test]
async fn clock_faults_codes_and_reset_stay_in_their_account() {
    let app = TestApp::start().await;
    let other = app.new_account(json!({})).await;
    let user = other.new_user("a").await;
    let code = other.code_for(&user.id).await;
    app.redeem(&code).await.is(404);
    assert_eq!(app.remove(&user.id).await.failure(), "user_does_not_exist");

    app.advance(TWO_DAYS).await;
    app.reset().await;
    app.fault(json!({"status": 500})).await;
    user.send(VIEWER).await.root();
    other.redeem(&code).await.is(200);
}

#[tokio::test]
async fn settings_that_are_left_out_follow_the_servers() {
    let builder = TrayMock::builder().seed(Seed::parse(Seed::EXAMPLE).unwrap());
    let app = TestApp::with(builder.test_users_by_default(true)).await;
    let heir = app.new_account(json!({})).await;
    heir.create("a").await;
    assert_eq!(
        pluck(&heir.state().await["users"], "/isTestUser"),
        json!([true, true])
    );
    // A token belongs to one account, so the seeded user has another here.
    let tokens = pluck(&heir.state().await["users"], "/accessTokens/0/token");
    assert!(is_hex(&text(&tokens[0]), 64) && tokens[1].is_null());

    let seed = json!({"users": [{"name": "B", "externalUserId": "b"}]});
    let own = app
        .new_account(json!({"masterToken": "mine", "seed": seed, "testUsersByDefault": false}))
        .await;
    own.reset().await;
    assert_eq!(own.token, "mine");
    assert_eq!(
        pluck(&own.state().await["users"], "/isTestUser"),
        json!([false])
    );
}

#[tokio::test]
async fn mistaken_account_is_refused() {
    let app = TestApp::start().await;
    let create = async |actor: &Actor, settings| actor.control("POST", "accounts", settings).await;
    let user = app.new_user("a").await;
    for taken in [&app.token, &user.token] {
        create(&app, json!({"masterToken": taken})).await.is_error(
            409,
            "token_taken",
            "another account",
        );
    }
    create(&app, json!({"masterToken": "a b"}))
        .await
        .is_error(400, "invalid_request", "no spaces");
    create(&app, json!({"idseed": 1}))
        .await
        .is_error(400, "invalid_request", "`idseed`");
    create(&app, json!({"seed": {"user": []}}))
        .await
        .is_error(400, "invalid_request", "`user`");
    create(&app.new_account(json!({})).await, json!({}))
        .await
        .is_error(403, "forbidden", "default account");
    app.control("DELETE", "account", json!({}))
        .await
        .is_error(403, "default_account", "reset");
}

#[tokio::test]
async fn deleted_account_frees_its_tokens() {
    let app = TestApp::start().await;
    let account = app.new_account(json!({"masterToken": "mine"})).await;
    let user = account.new_user("a").await;
    account
        .control("DELETE", "account", json!({}))
        .await
        .is(204);
    for gone in [&account, &user] {
        gone.send(VIEWER).await.is(403);
        let successor = app.new_account(json!({"masterToken": gone.token})).await;
        assert_eq!(successor.external_ids().await, json!([]));
    }
}

async fn secrets_of_a_run(account: &Actor) -> [String; 4] {
    let user = account.new_user("a").await;
    [
        user.new_instance(LEADS).await,
        account.code_for(&user.id).await,
        user.id,
        user.token,
    ]
}

#[tokio::test]
async fn id_seed_repeats_after_a_reset_whatever_other_accounts_do() {
    let app = TestApp::with(TrayMock::builder().id_seed(7)).await;
    let first = secrets_of_a_run(&app).await;
    app.reset().await;
    let others = secrets_of_a_run(&app.new_account(json!({"masterToken": "other"})).await).await;
    assert_eq!(secrets_of_a_run(&app).await, first);
    assert!(others.iter().all(|secret| !first.contains(secret)));

    let unseeded = TestApp::start().await;
    let before = secrets_of_a_run(&unseeded).await;
    unseeded.reset().await;
    assert_ne!(secrets_of_a_run(&unseeded).await, before);
}

/// Users keep snapshots of seeded ids, so a change here breaks their tests.
#[tokio::test]
async fn seeded_responses_can_be_snapshot() {
    let app = TestApp::with(TrayMock::builder().id_seed(7)).await;
    secrets_of_a_run(&app).await;
    app.fault(json!({"error": "internal"})).await;
    let failure = app.send(VIEWER).await.in_order();
    let state = app.get("state").await.in_order();
    let both = serde_json_bytes::Value::Array(vec![state["users"].clone(), failure]);
    insta::assert_snapshot!("seeded", format!("{both:#}"));
}

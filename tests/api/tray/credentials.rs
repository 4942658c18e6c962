use crate::support::*;

const DENIED: &str = "User is not authorized to access this resource with an explicit deny";

#[tokio::test]
async fn request_without_a_usable_bearer_is_401() {
    let app = TestApp::start().await;
    let request = || {
        app.anonymous("POST", "/graphql")
            .json(&json!({"query": VIEWER}))
    };
    let with = |header: &str| request().header("authorization", header);
    for request in [
        request(),
        with("Bearer"),
        with("Bearer  "),
        with("Basic YTpi"),
        with(&app.token),
    ] {
        let reply = Reply::to(request).await.is(401);
        assert_eq!(reply.body, json!({"message": "Unauthorized"}));
        assert_has(reply.hint(), "Authorization: Bearer");
    }
    Reply::to(with(&format!("bEARER {}", app.token)))
        .await
        .root();
}

#[tokio::test]
async fn unknown_token_is_403_and_a_code_is_no_token() {
    let app = TestApp::start().await;
    let code = app.code_for(&app.create("a").await).await;
    for token in ["nonsense", &code] {
        let reply = app.bearing(token).send(VIEWER).await.is(403);
        assert_eq!(reply.body, json!({"message": DENIED}));
        assert_has(reply.hint(), "unknown");
    }
}

#[tokio::test]
async fn access_token_dies_at_two_days_and_the_hint_says_when() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    assert!(is_hex(&user.token, 64));

    app.advance(TWO_DAYS - MICROSECOND).await;
    user.send(VIEWER).await.root();

    app.advance(MICROSECOND).await;
    let reply = user.send(VIEWER).await.is(403);
    assert_eq!(reply.body, json!({"message": DENIED}));
    assert_has(reply.hint(), "expired at 2030-01-03T00:00:00.000Z");
}

#[tokio::test]
async fn new_token_leaves_older_ones_valid() {
    let app = TestApp::start().await;
    let older = app.new_user("a").await;
    app.advance(FIVE_MINUTES).await;
    let newer = app.authorize(&older.id).await;
    older.send(VIEWER).await.root();

    app.advance(TWO_DAYS - FIVE_MINUTES).await;
    older.send(VIEWER).await.is(403);
    newer.send(VIEWER).await.root();
}

#[tokio::test]
async fn code_works_once_and_dies_at_five_minutes() {
    let app = TestApp::start().await;
    let id = app.create("a").await;
    let (early, late) = (app.code_for(&id).await, app.code_for(&id).await);
    assert!(is_hex(&early, 40));

    app.advance(FIVE_MINUTES - MICROSECOND).await;
    assert_eq!(app.redeem(&early).await.is(200).body, json!({"userId": id}));
    app.redeem(&early)
        .await
        .is_error(410, "code_used", "already used");

    app.advance(MICROSECOND).await;
    app.redeem(&late)
        .await
        .is_error(410, "code_expired", "2030-01-01T00:05:00.000Z");
    app.redeem("nonsense")
        .await
        .is_error(404, "code_unknown", "unknown");
    app.redeem(&app.authorize(&id).await.token)
        .await
        .is_error(404, "code_unknown", "unknown");
}

#[tokio::test]
async fn one_of_many_simultaneous_redemptions_wins() {
    let app = TestApp::start().await;
    let code = app.code_for(&app.create("a").await).await;
    let mut statuses = at_once(50, async |_| app.redeem(&code).await.status).await;
    statuses.sort();
    assert_eq!((statuses[0], &statuses[1..]), (200, &[410; 49][..]));
}

#[tokio::test]
async fn each_root_field_takes_only_its_kind_of_token() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    assert_has(
        user.send("{ users { edges { cursor } } }")
            .await
            .is(403)
            .hint(),
        "master token",
    );
    user.try_create("b").await.is(403);
    for field in [
        "authorize",
        "generateAuthorizationCode",
        "updateExternalUser",
        "removeExternalUser",
    ] {
        let reply = user
            .mutate(field, json!({"userId": user.id}), "clientMutationId")
            .await;
        assert_eq!(reply.is(403).body, json!({"message": DENIED}));
    }

    let instance = user.new_instance(LEADS).await;
    assert_has(
        app.try_instance(LEADS, "I").await.is(403).hint(),
        "user's token",
    );
    for verb in ["update", "upgrade", "remove"] {
        app.change_instance(verb, &instance, json!({}))
            .await
            .is(403);
    }
    for either in [&*app, &user] {
        either.send(VIEWER).await.root();
        either
            .send("{ __schema { queryType { name } } }")
            .await
            .root();
    }
}

#[tokio::test]
async fn wrong_token_for_one_field_runs_none_of_them() {
    let app = TestApp::start().await;
    let query = r#"mutation ($skip: Boolean!) {
        createExternalUser(input: {name: "A", externalUserId: "a"}) { userId }
        ...Hidden @skip(if: $skip)
    }
    fragment Hidden on Mutation {
        authorize: removeSolutionInstance(input: {solutionInstanceId: "x"}) { clientMutationId }
    }"#;
    app.send_with(query, json!({"skip": false})).await.is(403);
    assert_eq!(app.external_ids().await, json!([]));
    app.send_with(query, json!({"skip": true})).await.root();
}

#[tokio::test]
async fn used_code_is_no_token_either() {
    let app = TestApp::start().await;
    let code = app.code_for(&app.create("a").await).await;
    app.redeem(&code).await.is(200);
    assert_has(
        app.bearing(&code).send(VIEWER).await.is(403).hint(),
        "unknown",
    );
}

#[tokio::test]
async fn token_that_ran_out_unnoticed_is_not_listed_and_reads_as_expired_after_a_removal() {
    let app = TestApp::start().await;
    let tokens = json!([{"token": "old", "expiresAt": START}]);
    let user = json!({"id": "u", "name": "A", "externalUserId": "a", "accessTokens": tokens});
    app.control("PUT", "state", json!({"users": [user]}))
        .await
        .is(204);
    assert!(!app.state().await["users"].to_string().contains("\"old\""));
    app.remove("u").await.root();
    assert_has(
        app.bearing("old").send(VIEWER).await.is(403).hint(),
        "expired",
    );
}

#[tokio::test]
async fn repeatable_generator_passes_over_a_token_that_was_imported() {
    let app = TestApp::with(TrayMock::builder().id_seed(1)).await;
    let users = json!([
        {"id": "a", "name": "A", "externalUserId": "a"},
        {"id": "b", "name": "B", "externalUserId": "b"},
    ]);
    let load = async |state| app.control("PUT", "state", state).await.is(204);
    load(json!({"users": users})).await;
    let (first, state) = (app.authorize("a").await, app.state().await);
    app.reset().await;
    load(state).await;
    assert_ne!(app.authorize("b").await.token, first.token);
    assert_eq!(first.send(VIEWER).await.root()["details"]["username"], "a");
}

#[tokio::test]
async fn the_10001st_dead_token_makes_the_oldest_unknown() {
    let app = TestApp::start().await;
    let tokens: Vec<_> = (0..=10_000)
        .map(|number| json!({"token": format!("token-{number}")}))
        .collect();
    let user = json!({"name": "A", "externalUserId": "a", "accessTokens": tokens});
    app.control("POST", "users", user).await.is(201);
    app.advance(TWO_DAYS).await;
    assert_has(
        app.bearing("token-0").send(VIEWER).await.hint(),
        "is unknown",
    );
    assert_has(
        app.bearing("token-1").send(VIEWER).await.hint(),
        "expired at",
    );
}

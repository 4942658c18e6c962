use crate::support::*;

#[tokio::test]
async fn state_moves_to_another_server_with_live_tokens_and_codes() {
    let app = TestApp::seeded(Seed::EXAMPLE).await;
    let (one, two) = (app.new_user("a").await, app.new_user("b").await);
    let instance = two.new_instance(LEADS).await;
    one.new_instance(DIGEST).await;
    app.new_authentication().await;
    let values = [
        ("external_channel", "not JSON"),
        ("external_min_score", "1.50"),
    ];
    let values = values.map(|(id, value)| json!({"externalId": id, "value": value}));
    two.change_instance("update", &instance, json!({"configValues": values}))
        .await
        .root();
    let (live, spent) = (app.code_for(&one.id).await, app.code_for(&one.id).await);
    app.redeem(&spent).await.is(200);
    app.advance(FIVE_MINUTES / 5).await;

    let copy = TestApp::seeded("").await;
    copy.control("PUT", "state", app.state().await)
        .await
        .is(204);
    assert_eq!(copy.state().await, app.state().await);
    let all = "id created configValues { value } workflows { edges { node { id triggerUrl } } }";
    assert_eq!(
        copy.nodes("solutionInstances", all)
            .await
            .to_string()
            .replace(&copy.url, &app.url),
        app.nodes("solutionInstances", all).await.to_string()
    );

    copy.redeem(&live).await.is(200);
    copy.redeem(&spent).await.is(404);
    copy.advance(TWO_DAYS - FIVE_MINUTES / 5 - MICROSECOND)
        .await;
    copy.bearing(&one.token).send(VIEWER).await.root();
    copy.advance(MICROSECOND).await;
    copy.bearing(&one.token).send(VIEWER).await.is(403);
}

#[tokio::test]
async fn bad_document_changes_nothing() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let other = app.new_account(json!({})).await;
    let before = app.state().await;
    let with_token =
        |id, token| json!({"name": "N", "externalUserId": id, "accessTokens": [{"token": token}]});
    let put = async |users| app.control("PUT", "state", json!({"users": users})).await;
    put([with_token("x", "t1"), with_token("x", "t2")])
        .await
        .is_error(400, "invalid_seed", "duplicate");
    put([with_token("x", "t1"), with_token("y", &other.token)])
        .await
        .is_error(409, "token_taken", "another account");
    Reply::to(app.request("PUT", "/_mock/state"))
        .await
        .is_error(400, "invalid_request", "empty");

    assert_eq!(app.state().await, before);
    user.send(VIEWER).await.root();
    app.bearing("t1").send(VIEWER).await.is(403);
}

#[tokio::test]
async fn repeatable_ids_never_collide_with_imported_ones() {
    let app = TestApp::with(TrayMock::builder().id_seed(1)).await;
    let first = app.new_user("a").await;
    let saved = app.tray.state();
    app.reset().await;
    app.tray.set_state(&saved).unwrap();
    let second = app.new_user("b").await;
    assert!(second.id != first.id && second.token != first.token);
    assert_eq!(app.external_ids().await, json!(["a", "b"]));
}

#[tokio::test]
async fn null_does_not_wipe_the_account() {
    let app = TestApp::start().await;
    app.create("a").await;
    app.control("PUT", "state", Value::Null)
        .await
        .is_error(400, "invalid_request", "send {}");
    assert_eq!(app.external_ids().await, json!(["a"]));
}

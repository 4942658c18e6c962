//! A token or a code that a client put in the wrong place is kept nowhere.

use crate::support::*;

#[tokio::test]
async fn secret_in_a_path_reaches_no_log_hint_or_list() {
    let server = Process::start(&["--stop-on-eof", "--master-token", "marked+master"]);
    let master = &server.master;
    let user = master.new_user("a").await;
    let code = master.code_for(&user.id).await;
    let of_tray = "5".repeat(64);
    let mut written = String::new();
    for path in [
        format!("/external/solutions/p/configure/ID%3Fcode%3D{code}"),
        format!("/graphql{}", user.token),
        format!("/graphql{of_tray}"),
        "/graphql/marked+master/x".into(),
        "/graphql/marked%2Bmaster".into(),
        "/graphql&token=marked+master".into(),
        "/core/v1/marked+master".into(),
    ] {
        written += Reply::to(master.anonymous("GET", &path)).await.hint();
    }
    written += &master.get("unmatched").await.text;
    written += &server.close_stdin().1;
    for secret in [&code, &user.token, &of_tray, "marked"] {
        assert!(!written.contains(secret), "{secret} in {written}");
    }
}

#[tokio::test]
async fn journal_and_deliveries_mask_known_secrets_and_keep_a_hash() {
    let app = TestApp::start().await;
    let instances = json!([{"name": "I", "solutionId": LEADS, "enabled": true}]);
    let tokens =
        json!([{"token": "chosen\"token"}, {"token": "12345678"}, {"token": "in/base+64=="}]);
    let owner = json!({"name": "A", "externalUserId": "a", "solutionInstances": instances, "accessTokens": tokens});
    let owner = app.tray.add_user(owner.to_string()).unwrap();
    let (token, code) = (
        app.authorize(&owner.id).await.token,
        app.code_for(&owner.id).await,
    );
    let trigger = owner.solution_instances[0].trigger_urls[0].replace(&app.url, "");
    app.tray.clear_requests();
    for secret in [&token, &code, &app.token, "12345678"] {
        app.remove(secret).await;
        let inline = format!(
            "mutation {{ authorize(input: {{userId: \"x {secret}\"}}) {{ accessToken }} }}"
        );
        app.send_with(&inline, json!({secret: 1})).await;
        let path = format!("/core/v1/authentications/{secret}");
        Reply::to(app.request("PUT", &path).json(&json!({"name": secret}))).await;
        let delivery = app.anonymous("POST", &format!("{trigger}/{secret}?code={secret}"));
        Reply::to(delivery.header("x-state", secret).json(&json!([secret]))).await;
    }
    app.send_with(
        VIEWER,
        json!({"a": "chosen\"token", "n": 12345678, "b": "Bearer in/base+64=="}),
    )
    .await;
    app.create(&format!("cafe{code}")).await;
    let kept = app.get("requests").await.text + &app.get("deliveries").await.text;
    for secret in [&token, &code, &app.token, "12345678", "chosen", "base+64"] {
        assert!(!kept.contains(secret), "{secret} in {kept}");
    }
    assert_eq!(
        app.journal().await[0]["inputs"],
        json!([{"userId": "[redacted]"}])
    );

    let hash = "ab".repeat(32);
    app.create(&hash).await;
    let created = app.get("requests?last=1").await.body;
    assert_eq!(created["requests"][0]["inputs"][0]["externalUserId"], hash);
}

#[tokio::test]
async fn name_with_xxxx_in_it_is_no_placeholder() {
    let app = TestApp::start().await;
    assert_eq!(app.try_create("ACME-XXXX-7").await.hint(), "");
}

#[tokio::test]
async fn chosen_token_is_masked_only_as_a_whole_word() {
    let app = TestApp::start().await;
    app.new_account(json!({"masterToken": "customer"})).await;
    let kept = [
        "customer-1",
        "customers",
        "my_customer",
        "customer@example.com",
    ];
    for id in kept.iter().chain(&["customer", "the customer."]) {
        app.create(id).await;
    }
    let listed = pluck(&app.journal().await, "/inputs/0/externalUserId");
    let expected = [&kept[..], &["[redacted]", "the [redacted]."]].concat();
    assert_eq!(listed, json!(expected));
    assert_has(app.try_create("customer-1").await.hint(), "userId is");
}

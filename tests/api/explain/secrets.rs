//! No log line or hint holds a whole token or code.

use crate::support::*;

const TOKEN: &str = "marked.token-of-a-user";
const CODE: &str = "marked-code";

#[tokio::test]
async fn no_refusal_repeats_a_token_or_a_code() {
    let server = Process::start(&["--stop-on-eof", "--master-token", "marked-master"]);
    let master = &server.master;
    let holder = |id| {
        json!({
            "name": "A", "externalUserId": id,
            "accessTokens": [{"token": TOKEN}], "authorizationCodes": [{"code": CODE}],
        })
    };
    master.control("POST", "users", holder("a")).await.is(201);
    let other = master.new_account(json!({})).await;
    let dropped = other.new_user("a").await.token;
    other.reset().await;
    let twice = json!([{"token": "marked-twice"}, {"token": "marked-twice"}]);
    let stranger = master.bearing("marked-stranger");

    let mut replies = vec![
        master.control("POST", "users", holder("b")).await,
        other.control("POST", "users", holder("b")).await,
        other
            .control("PUT", "state", json!({"users": [holder("b")]}))
            .await,
        master
            .control(
                "POST",
                "accounts",
                json!({"seed": {"users": [holder("b")]}}),
            )
            .await,
        master
            .control(
                "POST",
                "users",
                json!({"name": "C", "externalUserId": "c", "accessTokens": twice}),
            )
            .await,
        stranger.send(VIEWER).await,
        Reply::to(stranger.request("POST", "/graphql/marked-stranger")).await,
    ];
    for secret in [TOKEN, CODE, &master.token, &other.token, &dropped] {
        replies.extend([
            master
                .control(
                    "POST",
                    "accounts",
                    json!({"masterToken": secret, "idSeed": secret}),
                )
                .await,
            master
                .control("POST", "faults", json!({"field": secret, "status": 500}))
                .await,
            master.remove(secret).await,
            master
                .send(&format!("{{ users(first: {secret:?}) {{ __typename }} }}"))
                .await,
            master.get(&format!("users?after={secret}")).await,
            Reply::to(master.request("GET", &format!("/core/v1/authentications/{secret}"))).await,
            Reply::to(master.anonymous(
                "GET",
                &format!("/external/solutions/p/configure/{secret}?code={CODE}"),
            ))
            .await,
            Reply::to(master.anonymous("GET", &format!("/external/auth/create/p&code={secret}")))
                .await,
            Reply::to(master.anonymous("GET", &format!("/nowhere/{secret}"))).await,
        ]);
    }
    let mut written = pluck(&master.journal().await, "/hint").to_string();
    for reply in &replies {
        assert_ne!(reply.hint(), "", "{}", reply.text);
        written += &format!("\n{}", reply.hint());
    }
    let (_, log) = server.close_stdin();
    assert_eq!(log.lines().count(), replies.len() + 2);
    for line in written.lines().chain(log.lines()) {
        for secret in ["marked", &other.token, &dropped] {
            assert!(!line.contains(secret), "{line}");
        }
    }
}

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

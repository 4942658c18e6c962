//! `POST /_mock/users`, and users as typed values.

use crate::support::*;

fn owner() -> Value {
    json!({
        "name": "A",
        "externalUserId": "a",
        "authorizationCodes": [{"code": "a-code"}],
        "authentications": [{"id": "mine", "name": "Slack", "serviceId": SLACK}],
        "solutionInstances": [{
            "id": "first", "name": "Leads", "solutionId": LEADS, "enabled": true,
            "configValues": [{"externalId": "external_min_score", "value": 7}],
            "authValues": [{"externalId": SLACK_SLOT, "authId": "mine"}],
        }],
    })
}

#[tokio::test]
async fn user_is_added_with_a_token_past_faults_and_the_journal() {
    // So that the reply has the trigger URL as the state has it.
    let app = TestApp::with(TrayMock::builder().local_triggers(false)).await;
    app.fault(json!({"status": 500})).await;
    let added = app.control("POST", "users", owner()).await.is(201).body;
    assert_eq!(app.journal().await, json!([]));
    assert_eq!(app.tray.faults().len(), 1);
    app.tray.clear_faults();

    let mut saved = app.state().await["users"][0].clone();
    saved["solutionInstances"][0]
        .as_object_mut()
        .unwrap()
        .remove("order");
    assert_eq!(added, saved);
    let user = app.bearing(&text(&added["accessTokens"][0]["token"]));
    assert_eq!(
        user.instance("id enabled").await,
        json!({"id": "first", "enabled": true})
    );

    let pinned = json!({"name": "B", "externalUserId": "b", "accessTokens": [{"token": "b"}]});
    let added = app.control("POST", "users", pinned).await.is(201).body;
    assert_eq!(pluck(&added["accessTokens"], "/token"), json!(["b"]));
}

#[tokio::test]
async fn user_with_a_mistake_or_a_clash_leaves_no_trace() {
    let app = TestApp::start().await;
    app.control("POST", "users", owner()).await.is(201);
    app.new_account(json!({"masterToken": "taken"})).await;
    let before = app.state().await;
    let good = json!({"name": "B", "externalUserId": "b", "accessTokens": [{"token": "b"}]});
    for (key, value, status, cause) in [
        (
            "externalUserId",
            json!("a"),
            400,
            "duplicate externalUserId",
        ),
        ("id", before["users"][0]["id"].clone(), 400, "duplicate id"),
        ("name", json!(""), 400, "name must not be empty"),
        ("nmae", json!("B"), 400, "unknown field"),
        (
            "authorizationCodes",
            json!([{"code": "a-code"}]),
            400,
            "duplicate code",
        ),
        (
            "authorizationCodes",
            json!([{"code": "taken"}]),
            409,
            "another account",
        ),
        (
            "authentications",
            owner()["authentications"].take(),
            400,
            "duplicate id",
        ),
        (
            "solutionInstances",
            json!([{"id": "first", "name": "N", "solutionId": LEADS}]),
            400,
            "duplicate id",
        ),
        (
            "solutionInstances",
            json!([{"name": "N", "solutionId": "none"}]),
            400,
            "solutionInstances[0].solutionId",
        ),
    ] {
        let mut user = good.clone();
        user[key] = value;
        assert_has(
            app.control("POST", "users", user).await.is(status).hint(),
            cause,
        );
        assert_eq!(app.state().await, before);
    }
    app.control("POST", "users", good).await.is(201);
}

#[tokio::test]
async fn whole_lifts_the_cap_on_what_a_user_owns() {
    let app = TestApp::start().await;
    let tokens = (0..21)
        .map(|it| json!({"token": format!("t{it}")}))
        .collect::<Vec<_>>();
    let user = json!({"name": "A", "externalUserId": "a", "accessTokens": tokens});
    app.control("POST", "users", user).await.is(201);
    for (path, count) in [("users", 20), ("users?whole=true", 21)] {
        let page = app.get(path).await.body;
        assert_eq!(
            page["users"][0]["accessTokens"].as_array().unwrap().len(),
            count
        );
    }
}

#[test]
fn handle_adds_and_reads_users_with_no_runtime() {
    let tray = TrayMock::start_blocking();
    let user = tray.add_user(owner().to_string()).unwrap();
    assert_eq!(
        (&*user.external_user_id, &*user.authorization_codes[0]),
        ("a", "a-code")
    );
    assert_eq!(
        user.authentications[0].service_environment_id,
        SLACK_PRODUCTION
    );
    let instance = &user.solution_instances[0];
    assert!(instance.enabled && instance.solution_id == LEADS);
    assert_eq!(instance.config_values["external_min_score"], 7);
    assert_eq!(instance.auth_values[SLACK_SLOT], "mine");
    assert!(is_hex(user.access_token().unwrap(), 64));

    tray.advance_clock(TWO_DAYS).unwrap();
    assert_eq!(tray.users()[0].access_token(), None);
    let failed = TrayMock::builder().master_token("a b").start_blocking();
    assert_has(failed.unwrap_err(), "master token");
}

#[test]
fn deleted_accounts_handle_says_so() {
    let tray = TrayMock::start_blocking();
    let account = tray.create_account(Default::default()).unwrap();
    let copy = account.clone();
    assert!(!copy.is_deleted());
    account.delete().unwrap();
    assert!(copy.is_deleted() && !tray.is_deleted());
    for result in [
        copy.reset(),
        copy.add_user(owner().to_string()).map(drop),
        copy.freeze_clock().map(drop),
        copy.redeem_code("any").map(drop),
        copy.add_fault(Fault::internal()),
        copy.requests_for("users").map(drop),
        copy.set_state(&Seed::default()),
        copy.publish_solution("id", "title: T"),
    ] {
        assert_eq!(
            result.unwrap_err().kind(),
            tray_mock::ErrorKind::AccountDeleted
        );
    }
}

#[tokio::test]
async fn dead_token_or_code_can_be_chosen_again() {
    let app = TestApp::start().await;
    let add = async |id| {
        let user = json!({
            "id": id, "name": "A", "externalUserId": id,
            "accessTokens": [{"token": "chosen"}], "authorizationCodes": [{"code": "c"}],
        });
        app.control("POST", "users", user).await.is(201);
        let viewer = app.bearing("chosen").send(VIEWER).await.root();
        assert_eq!(viewer["details"]["username"], id);
        app.redeem("c").await.is(200);
    };
    add("a").await;
    app.remove("a").await.root();
    add("a").await;
    app.advance(TWO_DAYS).await;
    add("b").await;
}

#[tokio::test]
async fn controls_mint_for_a_user_and_remove_them_past_faults_and_the_journal() {
    let app = TestApp::start().await;
    let id = app
        .tray
        .add_user("{name: A, externalUserId: a}")
        .unwrap()
        .id;
    app.fault(json!({"status": 500})).await;
    let call = async |method, end| {
        app.control(method, &format!("users/{id}{end}"), json!({}))
            .await
    };
    let token = call("POST", "/tokens").await.is(201).body["token"].take();
    assert_eq!(token, app.tray.users()[0].access_tokens[1]);
    let code = text(&call("POST", "/codes").await.is(201).body["code"]);
    assert_eq!(app.tray.redeem_code(&code).unwrap(), id);
    call("DELETE", "").await.is(204);
    for (method, end) in [("DELETE", ""), ("POST", "/tokens"), ("POST", "/codes")] {
        call(method, end).await.is_error(404, "not_found", "user");
    }
    assert_eq!(app.journal().await, json!([]));
    assert_eq!(app.tray.faults().len(), 1);
}

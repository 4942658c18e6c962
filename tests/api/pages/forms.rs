//! The wizard and the auth dialog, as the server sees them. tests/node drives them in a browser.

use crate::support::*;

async fn load(app: &Actor, path: &str, code: &str) -> Reply {
    let joint = if path.contains('?') { '&' } else { '?' };
    Reply::to(app.anonymous("GET", &format!("/external/{path}{joint}code={code}"))).await
}

fn wizard(instance: &str) -> String {
    format!("solutions/any partner/configure/{instance}")
}

pub async fn open_wizard(app: &Actor, user: &str, instance: &str) -> Reply {
    load(app, &wizard(instance), &app.code_for(user).await)
        .await
        .is(200)
}

pub async fn submit(app: &Actor, page: &Reply, what: &str, form: Value) -> Reply {
    let key = page
        .text
        .split("data-key=\"")
        .nth(1)
        .unwrap()
        .split('"')
        .next()
        .unwrap();
    Reply::to(
        app.bearing(key)
            .request("POST", &format!("/external/submit/{what}"))
            .json(&form),
    )
    .await
}

fn slack(name: &str) -> Value {
    json!({"name": name, "serviceId": SLACK, "environmentId": SLACK_PRODUCTION})
}

/// From finding the user to deleting them.
pub async fn connect_an_integration(app: &Actor, external_id: &str) {
    assert_eq!(app.external_ids().await, json!([]));
    let user = app.new_user(external_id).await;
    let solution = text(&user.nodes("solutions", "id").await[0]["id"]);
    let instance = user.new_instance(&solution).await;

    let page = open_wizard(app, &user.id, &instance).await;
    let form = json!({"config": [["external_channel", "\"#a\""]], "newAuth": [[SLACK_SLOT, slack(external_id)]]});
    submit(app, &page, "wizard", form).await.is(200);
    let auth = user.nodes("authentications", "id name").await[0].clone();
    assert_eq!(auth["name"], external_id);
    assert_eq!(
        user.instance("enabled configValues { value } authValues { authId }")
            .await,
        json!({"enabled": false, "configValues": [{"value": "\"#a\""}], "authValues": [{"authId": auth["id"]}]})
    );

    user.change_instance("update", &instance, json!({"enabled": true}))
        .await
        .root();
    assert_eq!(
        app.nodes("solutionInstances", "id enabled").await,
        json!([{"id": instance, "enabled": true}])
    );
    assert_eq!(app.external_ids().await, json!([external_id]));

    app.remove(&user.id).await.root();
    assert_eq!(app.nodes("solutionInstances", "id").await, json!([]));
    user.send(VIEWER).await.is(403);
}

#[tokio::test]
async fn app_can_run_its_whole_flow() {
    connect_an_integration(&*TestApp::start().await, "customer-1").await;
}

#[tokio::test]
async fn loading_spends_the_code_and_head_does_not() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let path = wizard(&user.new_instance(LEADS).await) + "?unknown=ignored";
    let code = app.code_for(&user.id).await;
    Reply::to(app.anonymous("HEAD", &format!("/external/{path}&code={code}")))
        .await
        .is(200);

    let pages = at_once(20, async |_| load(&app, &path, &code).await).await;
    let refused: Vec<_> = pages.iter().filter(|page| page.status != 200).collect();
    assert_eq!(refused.len(), 19);
    assert!(
        refused
            .iter()
            .all(|page| page.status == 403 && page.text.contains("already used"))
    );
}

#[tokio::test]
async fn dead_or_foreign_code_gets_a_page_that_says_which() {
    let app = TestApp::start().await;
    let (user, other) = (app.new_user("a").await, app.create("b").await);
    let (instance, auth) = (
        user.new_instance(LEADS).await,
        user.new_authentication().await,
    );
    let expired = app.code_for(&user.id).await;
    app.advance(FIVE_MINUTES).await;
    let foreign = app.code_for(&other).await;
    let slot = format!("auth/create/p/{instance}/{SLACK_SLOT}");
    for path in [wizard(&instance), slot, format!("auth/edit/p/{auth}")] {
        for (code, reason) in [
            (&*expired, "expired"),
            (&foreign, "foreign"),
            ("", "unknown"),
            (&user.token, "unknown"),
        ] {
            assert_has(
                load(&app, &path, code).await.is(403).text,
                &format!("data-reason=\"{reason}\""),
            );
        }
    }
    load(&app, &wizard("nothing"), &foreign).await.is(404);
    app.redeem(&foreign).await.is(200);
}

#[tokio::test]
async fn page_can_be_submitted_for_an_hour() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let instance = user.new_instance(DIGEST).await;
    let early = open_wizard(&app, &user.id, &instance).await;
    let late = open_wizard(&app, &user.id, &instance).await;
    app.advance(12 * FIVE_MINUTES - MICROSECOND).await;
    submit(&app, &early, "wizard", json!({})).await.is(200);
    app.advance(MICROSECOND).await;
    submit(&app, &late, "wizard", json!({})).await.is(403);
}

#[tokio::test]
async fn id_seed_does_not_make_a_pages_key_repeat() {
    let app = TestApp::with(TrayMock::builder().id_seed(1)).await;
    let open = async || {
        app.reset().await;
        let user = app.new_user("a").await;
        open_wizard(&app, &user.id, &user.new_instance(DIGEST).await).await
    };
    let (before, after) = (open().await, open().await);
    submit(&app, &before, "wizard", json!({})).await.is(403);
    submit(&app, &after, "wizard", json!({})).await.is(200);
}

#[tokio::test]
async fn only_the_page_that_spent_the_code_can_submit_and_only_once() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let instance = user.new_instance(DIGEST).await;
    for token in ["", &app.token, &user.token, &app.code_for(&user.id).await] {
        Reply::to(
            app.bearing(token)
                .request("POST", "/external/submit/wizard"),
        )
        .await
        .is(403);
    }

    let page = open_wizard(&app, &user.id, &instance).await;
    assert!(!page.text.contains("external_tenant"));
    submit(&app, &page, "dialog", slack("Other form"))
        .await
        .is(403);
    submit(
        &app,
        &page,
        "wizard",
        json!({"config": [["external_tenant", "1"]]}),
    )
    .await
    .is(404);
    // The code's five minutes do not hurry the person who opened the page.
    app.advance(2 * FIVE_MINUTES).await;
    submit(&app, &page, "wizard", json!({})).await.is(200);
    submit(&app, &page, "wizard", json!({})).await.is(200);
    let other = json!({"config": [["external_recipient", "1"]]});
    submit(&app, &page, "wizard", other).await.is(403);

    let cancelled = open_wizard(&app, &user.id, &instance).await;
    submit(&app, &cancelled, "cancel", json!({})).await.is(200);
    submit(&app, &cancelled, "wizard", json!({})).await.is(403);
}

#[tokio::test]
async fn refused_form_saves_nothing() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let page = open_wizard(&app, &user.id, &user.new_instance(LEADS).await).await;
    let form = json!({"newAuth": [[SLACK_SLOT, slack("Good")], ["external_salesforce_authentication", slack("")]]});
    submit(&app, &page, "wizard", form)
        .await
        .is_error(400, "invalid_request", "name");
    assert_eq!(user.nodes("authentications", "id").await, json!([]));
}

#[tokio::test]
async fn dialog_creates_fills_a_slot_and_edits() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let instance = user.new_instance(LEADS).await;
    let save = async |path: String, form| {
        let page = load(&app, &path, &app.code_for(&user.id).await)
            .await
            .is(200);
        submit(&app, &page, "dialog", form).await.is(200).body
    };
    let saved = save(
        format!("auth/create/p/{instance}/{SLACK_SLOT}?scopes[]=read&scopes%5B%5D=write"),
        slack("Old"),
    )
    .await;
    assert_eq!(saved["authType"], "oauth");
    assert_eq!(
        user.instance("authValues { authId }").await["authValues"][0]["authId"],
        saved["authId"]
    );

    assert_eq!(
        save(
            format!("auth/edit/p/{}", text(&saved["authId"])),
            json!({"name": "New"})
        )
        .await,
        saved
    );
    let stored = &app.state().await["users"][0]["authentications"][0];
    assert_eq!(
        (&stored["name"], &stored["scopes"]),
        (&json!("New"), &json!(["read", "write"]))
    );
}

#[tokio::test]
async fn names_and_values_stay_text() {
    let evil = "\"'><script>x</script>";
    let app = TestApp::seeded(
        &json!({
            "services": [{"id": evil, "name": evil}],
            "solutions": [{
                "id": "s",
                "title": evil,
                "configSlots": [{"externalId": evil, "title": evil, "defaultValue": [evil]}],
                "authSlots": [{"externalId": format!("a{evil}"), "title": evil}],
            }],
            "users": [{
                "id": "u", "name": evil, "externalUserId": "a",
                "authentications": [{"name": evil, "serviceId": evil}],
                "solutionInstances": [{"id": "i", "name": evil, "solutionId": "s"}],
            }],
        })
        .to_string(),
    )
    .await;
    for path in [
        wizard("i"),
        wizard("%3Cscript%3Ex"),
        "auth/create/p?scopes[]=%3Cscript%3Ex".into(),
    ] {
        let page = load(&app, &path, &app.code_for("u").await).await;
        assert_has(&page.text, "script&#62;x");
        assert!(!page.text.contains("<script>x"));
        assert_has(page.header("content-security-policy"), "default-src 'self'");
    }
}

#[tokio::test]
async fn wizard_does_not_finish_while_a_required_slot_is_empty() {
    let app = TestApp::start().await;
    let solution = json!({
        "title": "S",
        "configSlots": [
            {"externalId": "region", "title": "R", "required": true},
            {"externalId": "limit", "title": "L", "required": true, "defaultValue": 5},
            {"externalId": "tenant", "title": "T", "required": true, "hidden": true},
            {"externalId": "note", "title": "N"},
        ],
        "authSlots": [{"externalId": "login", "title": "L", "required": true}],
    });
    app.control("PUT", "solutions/s", solution).await.is(201);
    let user = app.new_user("a").await;
    let page = open_wizard(&app, &user.id, &user.new_instance("s").await).await;
    let before = app.state().await;
    let form =
        |region| json!({"config": [["region", region]], "newAuth": [["login", slack("Mine")]]});
    for (form, slot) in [
        (form("\"\""), "region"),
        (json!({"config": [["region", "1"]]}), "login"),
    ] {
        let cause = format!("{slot:?} is required");
        submit(&app, &page, "wizard", form)
            .await
            .is_error(400, "invalid_request", &cause);
    }
    assert_eq!(app.state().await, before);
    submit(&app, &page, "wizard", form("\"eu\"")).await.is(200);
}

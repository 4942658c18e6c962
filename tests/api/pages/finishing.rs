//! Finishing the wizard and the auth dialog without a browser.

use crate::support::*;

const SEED: &str = "
services: [{id: slack, name: slack, title: Slack}, {id: crm, name: crm}]
solutions:
  - id: s
    title: S
    configSlots:
      - {externalId: channel, title: T, required: true}
      - {externalId: score, title: T, defaultValue: 50}
      - {externalId: tenant, title: T, hidden: true, defaultValue: t}
    authSlots: [{externalId: account, title: T, serviceId: slack}]
users:
  - id: u
    name: U
    externalUserId: u
    accessTokens: [{token: token-of-u, expiresAt: '2100-01-01T00:00:00Z'}]
    authentications:
      - {id: team, name: Team, serviceId: slack}
      - {id: other, name: Other, serviceId: crm}
      - {id: secret, name: Secret, serviceId: slack, hidden: true}
    solutionInstances: [{id: i, name: I, solutionId: s}]
  - {id: v, name: V, externalUserId: v}
";
const WIZARD: &str = "/external/solutions/my%20partner/configure/i";

/// Nothing answers at this host, which the mock must not ask.
async fn url(app: &Actor, path: &str, user: &str) -> String {
    format!(
        "https://embedded.invalid{path}?show=[1, 2]&code={}#top",
        app.code_for(user).await
    )
}

async fn finish(app: &Actor, url: &str, mut choices: Value) -> Reply {
    choices["url"] = url.into();
    app.control("POST", "pages/finish", choices).await
}

#[tokio::test]
async fn wizard_saves_choices_and_shown_defaults_so_that_enabling_works() {
    let app = TestApp::seeded(SEED).await;
    let url = url(&app, WIZARD, "u").await;
    let choices = json!({"config": {"channel": "#a"}, "auth": {"account": {"name": "New"}}});
    let instance = finish(&app, &url, choices.clone()).await.is(200).body;
    assert_eq!(
        instance["configValues"],
        json!([{"externalId": "channel", "value": "#a"}, {"externalId": "score", "value": 50}])
    );
    let made = &app.tray.users()[0].authentications[3];
    assert_eq!((&*made.name, &*made.service_id), ("New", "slack"));
    assert_eq!(instance["authValues"][0]["authId"], made.id);
    let enable = json!({"enabled": true, "errorOnEnablingWithMissingValues": true});
    let user = app.bearing("token-of-u");
    user.change_instance("update", "i", enable).await.root();
    finish(&app, &url, choices)
        .await
        .is_error(410, "code_used", "already used");
}

#[tokio::test]
async fn what_fails_in_a_browser_fails_here_and_saves_nothing() {
    let app = TestApp::seeded(SEED).await;
    let with = |key: &str, value| json!({"config": {"channel": "#a"}, key: value});
    let good = with("auth", json!({"account": "team"}));
    let wrong_path = WIZARD.replace("configure", "config");
    for (path, user, choices, status, cause) in [
        (&*wrong_path, "u", good.clone(), 404, "no page"),
        (WIZARD, "v", good.clone(), 403, "another user"),
        (WIZARD, "u", json!({}), 400, "\"channel\" is required"),
        (
            WIZARD,
            "u",
            with("config", json!({"tenant": "x"})),
            404,
            "\"tenant\"",
        ),
        (
            WIZARD,
            "u",
            with("auth", json!({"account": "other"})),
            400,
            "does not offer",
        ),
        (
            WIZARD,
            "u",
            with("auth", json!({"account": "secret"})),
            400,
            "does not offer",
        ),
        (WIZARD, "u", with("name", json!("N")), 400, "auth dialog"),
    ] {
        let refused = finish(&app, &url(&app, path, user).await, choices).await;
        assert_has(refused.is(status).hint(), cause);
    }
    let late = url(&app, WIZARD, "u").await;
    let stranger = app.new_account(json!({})).await;
    finish(&stranger, &late, good.clone()).await.is(404);
    app.advance(FIVE_MINUTES).await;
    finish(&app, &late, good.clone()).await.is(410);
    assert_has(finish(&app, WIZARD, good).await.hint(), "no `code`");
    assert!(
        app.tray.users()[0].solution_instances[0]
            .config_values
            .is_empty()
    );
}

#[tokio::test]
async fn dialog_makes_attaches_or_renames_an_authentication_also_from_rust() {
    let app = TestApp::seeded(SEED).await;
    let for_slot = url(&app, "/external/auth/create/p/i/account", "u").await;
    let id = finish(&app, &for_slot, json!({})).await.is(200).body["authId"].take();
    let user = app.tray.users().remove(0);
    assert_eq!(user.solution_instances[0].auth_values["account"], id);
    assert_eq!(user.authentications[3].name, "Slack");

    let edit = url(&app, "/external/auth/edit/p/team/", "u").await;
    assert_eq!(
        app.tray.finish_auth_dialog(&edit, Some("Renamed")).unwrap(),
        "team"
    );
    assert_eq!(app.tray.users()[0].authentications[0].name, "Renamed");
    let wizard = url(&app, WIZARD, "u").await;
    assert!(app.tray.finish_auth_dialog(&wizard, None).is_err());
    let instance = app
        .tray
        .finish_wizard(&wizard, "{config: {channel: x}, auth: {account: null}}");
    let instance = instance.unwrap();
    assert!(instance.config_values["channel"] == "x" && instance.auth_values.is_empty());
}

#[tokio::test]
async fn slot_of_a_new_type_needs_an_upgrade_with_a_value_of_that_type() {
    let app = TestApp::seeded(SEED).await;
    let user = app.bearing("token-of-u");
    let score = |value| json!({"configValues": [{"externalId": "score", "value": value}]});
    let is_waiting = async || {
        let flags = "solutionVersionFlags { hasNewerVersion requiresUserInputToUpdateVersion }";
        let flags = user.instance(flags).await["solutionVersionFlags"].take();
        assert_eq!(
            flags["hasNewerVersion"],
            flags["requiresUserInputToUpdateVersion"]
        );
        flags["hasNewerVersion"] == true
    };
    let publish = |default| {
        let solution = format!(
            "{{title: S, configSlots: [{{externalId: score, title: T, defaultValue: {default}}}]}}"
        );
        app.tray.publish_solution("s", solution).unwrap();
    };
    user.change_instance("update", "i", score("7")).await.root();
    publish("1.5");
    assert!(!is_waiting().await);
    publish("high");
    assert!(is_waiting().await);
    user.change_instance("upgrade", "i", score("\"low\""))
        .await
        .root();
    assert!(!is_waiting().await);

    publish("true");
    assert!(is_waiting().await);
    let instance = finish(&app, &url(&app, WIZARD, "u").await, json!({})).await;
    assert_eq!(instance.is(200).body["configValues"][0]["value"], true);
    assert!(!is_waiting().await);
}

#[tokio::test]
async fn required_slot_that_the_app_emptied_does_not_get_its_default_back() {
    let seed = SEED.replace("required: true", "required: true, defaultValue: c");
    let emptied = "solutionId: s, configValues: [{externalId: channel}]";
    let app = TestApp::seeded(&seed.replace("solutionId: s", emptied)).await;
    let refused = finish(&app, &url(&app, WIZARD, "u").await, json!({})).await;
    refused.is_error(400, "invalid_request", "is required");
}

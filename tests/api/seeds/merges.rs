//! What a merge does with each kind of edit. `merge_undo` tries them in random combinations.

use std::fs;

use crate::pages::forms::{open_wizard, submit};
use crate::support::*;

const CATALOGUE: &str = "
services: [{id: slack, name: slack, environments: [{id: live, title: Live}]}]
solutions:
  - id: leads
    title: Leads
    configSlots: [{externalId: channel, title: Channel}]
    authSlots: [{externalId: account, title: Account}]
    workflows: [{name: Post, webhook: true}]
";
const ANN: &str = "users:
  - name: Ann
    externalUserId: ann
    accessTokens: [{token: token-of-ann, expiresAt: '2100-01-01T00:00:00Z'}]
    authorizationCodes: [{code: code-of-ann, expiresAt: '2100-01-01T00:00:00Z'}]
    authentications: [{id: team, name: Team, serviceId: slack}]
    solutionInstances:
      - {name: Alerts, solutionId: leads, configValues: [{externalId: channel, value: one}]}
";
const VALUES: &str = "configValues { value } authValues { externalId }";
const URLS: &str = "workflows { edges { node { triggerUrl } } }";

/// A user of the API's, with an enabled instance that they filled in through the wizard.
async fn customer(app: &Actor) -> Actor {
    let user = app.new_user("customer").await;
    let solution = text(&user.nodes("solutions", "id").await[0]["id"]);
    let instance = user.new_instance(&solution).await;
    let account = json!({"name": "Mine", "serviceId": "slack", "environmentId": "live"});
    let form = json!({"config": [["channel", "1"]], "newAuth": [["account", account]]});
    let page = open_wizard(app, &user.id, &instance).await;
    submit(app, &page, "wizard", form).await.is(200);
    let enabled = user.change_instance("update", &instance, json!({"enabled": true}));
    enabled.await.root();
    user
}

async fn rename(app: &Actor, id: &str, mut input: Value) {
    input["userId"] = id.into();
    let renamed = app.mutate("updateExternalUser", input, "user { id }");
    renamed.await.root();
}

#[tokio::test]
async fn dropped_slots_and_workflows_are_out_of_sight_until_the_seed_has_them_again() {
    let cut_off = &CATALOGUE[..CATALOGUE.find("    configSlots").unwrap()];
    for (edit, values, workflows) in [
        (CATALOGUE.replace("channel", "chanel"), [0, 1], 1),
        (CATALOGUE.replace("Post", "Send"), [1, 1], 1),
        (CATALOGUE.replace(", webhook: true", ""), [1, 1], 1),
        (cut_off.into(), [0, 0], 0),
    ] {
        let stack = DevStack::new("");
        let app = stack.restart(CATALOGUE).await;
        let tokens = [customer(&app).await.token];
        let before = app.answers(&tokens).await;
        let url = &app.tray.users()[0].solution_instances[0].trigger_urls[0];
        let trigger = url.replace(&app.url, "");
        drop(app);

        let app = stack.restart(&edit).await;
        let shown = app.instance(&format!("{VALUES} {URLS}")).await;
        let count = |list: &Value| list.as_array().unwrap().len();
        let counts = ["configValues", "authValues"].map(|key| count(&shown[key]));
        assert_eq!(counts, values, "{edit}");
        assert_eq!(count(&shown["workflows"]["edges"]), workflows, "{edit}");
        let status = if edit.contains("Post, webhook") {
            200
        } else {
            404
        };
        Reply::to(app.anonymous("POST", &trigger)).await.is(status);
        drop(app);

        let app = stack.restart(CATALOGUE).await;
        assert_eq!(app.answers(&tokens).await, before, "{edit}");
        Reply::to(app.anonymous("POST", &trigger)).await.is(200);
    }
}

#[tokio::test]
async fn value_survives_a_wizard_that_ran_while_its_slot_was_mistyped() {
    let stack = DevStack::new("");
    let user = customer(&*stack.restart(CATALOGUE).await).await;
    let app = stack.restart(&CATALOGUE.replace("channel", "typo")).await;
    let instance = text(&app.instance("id").await["id"]);
    let page = open_wizard(&app, &user.id, &instance).await;
    submit(&app, &page, "wizard", json!({"config": [["typo", "2"]]}))
        .await
        .is(200);
    drop(app);
    let shown = stack.restart(CATALOGUE).await.instance(VALUES).await;
    assert_eq!(shown["configValues"], json!([{"value": "1"}]));
}

#[tokio::test]
async fn instance_out_of_sight_keeps_its_trigger_url_though_its_solution_is_replaced_away() {
    let stack = DevStack::new("");
    let whole = format!("{CATALOGUE}{ANN}").replace("{name: Post", "{id: post, name: Post");
    let tokens = ["token-of-ann".to_owned()];
    let before = stack.restart(&whole).await.answers(&tokens).await;
    let app = stack.restart(&whole.replace(ANN, "")).await;
    app.tray.set_state(&Seed::parse("{}").unwrap()).unwrap();
    drop(app);
    drop(stack.restart("{}").await);

    let after = stack.restart(&whole).await.answers(&tokens).await;
    let urls = |answers: &Value| {
        let instances = &answers[1]["solutionInstances"]["edges"];
        pluck(instances, "/node/workflows/edges/0/node/triggerUrl")
    };
    assert!(urls(&before)[0].is_string());
    assert_eq!(urls(&after), urls(&before));
}

#[tokio::test]
async fn publishing_keeps_trays_rule_that_a_dropped_value_is_gone() {
    let stack = DevStack::new("");
    let app = stack.restart(CATALOGUE).await;
    customer(&app).await;
    let whole = app.state().await["solutions"][0].to_string();
    app.tray.publish_solution("leads", "title: Leads").unwrap();
    app.tray.publish_solution("leads", whole).unwrap();
    drop(app);
    let shown = stack.restart(CATALOGUE).await.instance(VALUES).await;
    assert_eq!(shown["configValues"], json!([]));
}

#[tokio::test]
async fn what_the_api_did_to_a_seeded_user_outlasts_restarts() {
    let seed = format!("{CATALOGUE}{ANN}  - {{name: Bob, externalUserId: bob}}");
    let stack = DevStack::new("");
    let app = stack.restart(&seed).await;
    let [ann, bob] = app.tray.users().try_into().unwrap();
    rename(&app, &ann.id, json!({"externalUserId": "anne"})).await;
    app.remove(&bob.id).await.root();
    app.redeem("code-of-ann").await.is(200);
    drop(app);

    for name in ["Anna", "Annie"] {
        let app = stack.restart(&seed.replace("Ann", name)).await;
        assert_eq!(app.external_ids().await, json!(["anne"]));
        assert_eq!(app.tray.users()[0].name, name);
        let viewer = app.bearing("token-of-ann").send(VIEWER).await.root();
        assert_eq!(viewer["details"]["username"], ann.id);
        app.redeem("code-of-ann").await.is(404);
    }
}

#[tokio::test]
async fn edit_of_a_seeded_user_applies_but_for_fields_that_the_api_changed() {
    let seed = format!("{CATALOGUE}{ANN}");
    let stack = DevStack::new("");
    let app = stack.restart(&seed).await;
    let before = app.tray.users().remove(0);
    rename(&app, &before.id, json!({"name": "Of the API"})).await;
    drop(app);

    let edited = seed.replace("Ann", "Anna").replace("one", "two");
    fs::write(&stack.seed, edited.replace("Alerts", "News")).unwrap();
    let server = stack.start(&[]);
    let user = &server.master.state().await["users"][0];
    let instance = &user["solutionInstances"][0];
    assert_eq!(user["name"], "Of the API");
    assert_eq!(instance["id"], before.solution_instances[0].id);
    assert_eq!(instance["name"], "News");
    assert_eq!(instance["configValues"][0]["value"], "two");
    let (_, log) = server.close_stdin();
    assert_has(&log, r#"changed name of the instance "News""#);
    assert_has(
        &log,
        r#"value of the config slot "channel" of the instance "News""#,
    );
    assert_has(&log, r#"kept name of the user "ann", which the API"#);
}

#[tokio::test]
async fn entry_that_gets_an_id_or_another_id_is_the_same_entry() {
    let without = CATALOGUE.replace("id: leads\n    ", "");
    let stack = DevStack::new("");
    let app = stack.restart(&without).await;
    let tokens = [customer(&app).await.token];
    let before = app.answers(&tokens).await;
    drop(app);
    for id in ["leads", "laeds", "leads"] {
        let app = stack.restart(&CATALOGUE.replace("leads", id)).await;
        assert_eq!(app.nodes("solutions", "id").await, json!([{"id": id}]));
        let shown = app.instance("solution { id } configValues { value }").await;
        let expected = json!({"solution": {"id": id}, "configValues": [{"value": "1"}]});
        assert_eq!(shown, expected);
    }
    assert_eq!(stack.restart(&without).await.answers(&tokens).await, before);
}

#[tokio::test]
async fn dropped_entry_goes_unless_something_of_the_apis_depends_on_it() {
    let seed =
        format!("{CATALOGUE}  - {{title: Unused}}\n{ANN}  - {{name: Bob, externalUserId: bob}}");
    let stack = DevStack::new("");
    let app = stack.restart(&seed).await;
    customer(&app).await;
    let bob = app.authorize(&app.tray.users()[1].id).await;
    let tokens = ["token-of-ann".into(), bob.token];
    let before = app.answers(&tokens).await;
    drop(app);

    fs::write(&stack.seed, "{}").unwrap();
    let server = stack.start(&[]);
    let master = &server.master;
    assert_eq!(master.external_ids().await, json!(["bob", "customer"]));
    let titles = master.nodes("solutions", "title").await;
    assert_eq!(titles, json!([{"title": "Leads"}]));
    master.bearing("token-of-ann").send(VIEWER).await.is(403);
    let last = master.get("health").await.body["lastMerge"].take();
    assert_has(&last["hidden"], r#"the solution \"Unused\""#);
    let (_, log) = server.close_stdin();
    for phrase in [
        r#"kept the user "bob", since the API gave them a token"#,
        r#"the solution "Leads", since an instance runs it"#,
        r#"the service "slack", since"#,
        r#"the user "ann""#,
    ] {
        assert_has(&log, phrase);
    }
    assert!(!log.contains("-of-ann"), "{log}");
    assert_eq!(stack.restart(&seed).await.answers(&tokens).await, before);
}

#[tokio::test]
async fn external_id_that_the_api_has_taken_is_never_doubled() {
    let stack = DevStack::new("");
    let seed = "users: [{id: u, name: A, externalUserId: a}]";
    stack.restart(seed).await.create("taken").await;
    let app = stack.restart(&seed.replace("Id: a", "Id: taken")).await;
    let error = app.get("health").await.body["seedError"].take();
    assert_has(&error, "line 1");
    assert_has(&error, "belongs to another user");
    drop(app);

    let again = stack.restart("{}").await.create("a").await;
    let app = stack.restart(seed).await;
    assert_eq!(app.external_ids().await, json!(["taken", "a"]));
    assert_eq!(app.tray.users()[1].id, again);
    assert_has(
        &app.get("health").await.body["lastMerge"]["hidden"],
        "externalUserId",
    );
}

#[tokio::test]
async fn first_merge_of_a_released_state_file_changes_nothing() {
    let saved = include_str!("../../fixtures/state-v1-with-seed.json");
    let seed = include_str!("../../fixtures/state-v1-with-seed.yaml");
    let mut expected: Value = serde_json::from_str(saved).unwrap();
    expected.as_object_mut().unwrap().remove("restarts");
    // A seed that has lost entries since removes none of them either.
    for seed in [seed, "{}"] {
        let stack = DevStack::new(seed);
        fs::create_dir(stack.state.parent().unwrap()).unwrap();
        fs::write(&stack.state, saved).unwrap();
        for _ in 0..2 {
            let server = stack.start(&[]);
            assert_eq!(server.master.state().await, expected);
            let (_, log) = server.close_stdin();
            assert!(log.contains("merged") && !log.contains("error"), "{log}");
        }
    }
}

#[tokio::test]
async fn state_file_holds_an_older_version_once_however_many_instances_wait() {
    let seed = CATALOGUE.replace("Channel", "Marked");
    let stack = DevStack::new("");
    let app = stack.restart(&seed).await;
    let user = app.new_user("a").await;
    for _ in 0..20 {
        user.new_instance("leads").await;
    }
    drop(app);
    let newer = CATALOGUE.replace("Channel}", "Channel}, {externalId: new, title: New}");
    drop(stack.restart(&newer.replace("Channel", "Marked")).await);
    let app = stack.restart(&newer).await;
    let flags = "solutionVersionFlags { hasNewerVersion }";
    let waiting = pluck(
        &app.nodes("solutionInstances", flags).await,
        "/solutionVersionFlags/hasNewerVersion",
    );
    assert_eq!(waiting, json!([true; 20].as_slice()));
    drop(app);
    // The seed's slot, its copy in the memory, and the one that the instances run.
    let file = fs::read_to_string(&stack.state).unwrap();
    assert_eq!(file.matches("Channel").count(), 3);
    // That is for a return to the seed before.
    assert_eq!(file.matches("Marked").count(), 1);
}

#[tokio::test]
async fn damaged_memory_refuses_the_merge() {
    let seed = format!("{CATALOGUE}{ANN}");
    let stack = DevStack::new("");
    drop(stack.restart(&seed).await);
    drop(stack.restart(CATALOGUE).await);
    let saved: Value = serde_json::from_slice(&fs::read(&stack.state).unwrap()).unwrap();
    let ann = "/seedMemory/account/parts/user/0";
    for path in ["/taken", "/hidden/1", "/parts/instance/0/hidden/1"] {
        let mut damaged = saved.clone();
        *damaged.pointer_mut(&format!("{ann}{path}")).unwrap() = json!("[5]");
        fs::write(&stack.state, damaged.to_string()).unwrap();
        let app = stack.restart(&seed).await;
        let error = app.get("health").await.body["seedError"].take();
        assert_has(error, "seedMemory is damaged");
        assert_eq!(app.tray.users(), []);
    }
}

/// That file's last seed had another id for the solution, no slots, no workflow and no user.
#[tokio::test]
async fn saved_memory_brings_back_what_it_holds() {
    let stack = DevStack::new("");
    fs::create_dir(stack.state.parent().unwrap()).unwrap();
    let saved = include_str!("../../fixtures/state-v1-with-memory.json");
    fs::write(&stack.state, saved).unwrap();
    let app = stack.restart(&format!("{CATALOGUE}{ANN}")).await;
    let [ann] = app.tray.users().try_into().unwrap();
    assert_eq!(ann.id, "0bb8858b-3c20-48d1-beac-9b77e184c7e7");
    let instance = &ann.solution_instances[0];
    assert_eq!(instance.solution_id, "leads");
    assert_eq!(instance.config_values["channel"], "one");
    assert_has(
        &instance.trigger_urls[0],
        "c000b4d8-3430-4149-909c-b836c94ceb2c",
    );
}

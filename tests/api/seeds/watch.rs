//! `--watch`: the default account follows the seed file.

use std::fs;

use crate::pages::forms::{open_wizard, submit};
use crate::support::*;

const FIRST: &str = "
services: [{name: slack}]
solutions: [{title: Leads, workflows: [{name: Post, webhook: true}]}]
connectors: [{connector: slack, operation: list, output: 1}]
users: [{name: A, externalUserId: a, accessTokens: [{token: token-of-a}]}]
";

fn with_solution(title: &str) -> String {
    FIRST.replace("true}]}]", &format!("true}}]}}, {{title: {title}}}]"))
}

async fn until_titles(master: &Actor, titles: Value) {
    let has_them = async || pluck(&master.state().await["solutions"], "/title") == titles;
    eventually("the edit is merged", has_them).await;
}

async fn seed_error(master: &Actor) -> Value {
    master.get("health").await.is(200).body["seedError"].take()
}

#[tokio::test]
async fn edit_in_place_or_by_rename_is_merged_and_logged_and_a_reset_uses_it() {
    let stack = DevStack::new(FIRST);
    let server = stack.start(&["--watch"]);
    let master = &server.master;
    master.create("of-the-api").await;
    let before = master.state().await;

    fs::write(&stack.seed, with_solution("In place")).unwrap();
    until_titles(master, json!(["Leads", "In place"])).await;
    let draft = stack.seed.with_extension("new");
    fs::write(&draft, with_solution("Renamed")).unwrap();
    fs::remove_file(&stack.seed).unwrap();
    fs::rename(draft, &stack.seed).unwrap();
    until_titles(master, json!(["Leads", "Renamed"])).await;

    let after = master.state().await;
    assert_eq!(after["services"], before["services"]);
    assert_eq!(after["solutions"][0], before["solutions"][0]);
    assert_eq!(
        pluck(&after["users"], "/id"),
        pluck(&before["users"], "/id")
    );
    let newest = json!(["Leads", "Renamed"]);
    until_titles(&master.new_account(json!({})).await, newest.clone()).await;
    master.reset().await;
    until_titles(master, newest).await;

    let (_, log) = server.close_stdin();
    let merges: Vec<_> = log.lines().filter(|line| line.contains("merged")).collect();
    assert_eq!(merges.len(), 2, "{log}");
    assert_has(merges[1], r#"added the solution "Renamed""#);
}

#[tokio::test]
async fn broken_empty_or_missing_seed_changes_nothing_and_shows_until_it_is_mended() {
    let stack = DevStack::new(FIRST);
    let server = stack.start(&["--watch"]);
    let master = &server.master;
    let before = master.state().await;
    for (text, cause) in [
        (Some(with_solution("New") + "usrs: []"), "seed.yaml: line 6"),
        (Some(String::new()), "is empty"),
        (None, "cannot read"),
    ] {
        match text {
            Some(text) => fs::write(&stack.seed, text).unwrap(),
            None => fs::remove_file(&stack.seed).unwrap(),
        }
        let is_shown = async || seed_error(master).await.to_string().contains(cause);
        eventually("the mistake shows", is_shown).await;
        assert_eq!(master.state().await, before);
    }
    assert_eq!(seed_error(&master.bearing("stranger")).await, Value::Null);
    master.reset().await;
    until_titles(master, json!(["Leads"])).await;

    fs::write(&stack.seed, FIRST).unwrap();
    eventually("it is gone", async || seed_error(master).await.is_null()).await;
    assert_has(server.close_stdin().1, "unknown field `usrs`");
}

#[tokio::test]
async fn edit_that_clashes_with_the_server_is_refused_whole_with_its_line() {
    let stack = DevStack::new(FIRST);
    let server = stack.start(&["--watch"]);
    let master = &server.master;
    master.new_account(json!({"masterToken": "taken"})).await;
    let before = master.state().await;
    let clash = with_solution("New").replace("token-of-a", "taken");
    fs::write(&stack.seed, clash).unwrap();
    eventually("it shows", async || !seed_error(master).await.is_null()).await;
    assert_has(seed_error(master).await, "seed.yaml: line 5");
    assert_has(seed_error(master).await, "belongs to another account");
    assert_eq!(master.state().await, before);
}

#[tokio::test]
async fn start_up_merges_over_the_state_file_and_renews_a_dead_token() {
    let stack = DevStack::new(FIRST);
    let server = stack.start(&[]);
    server.master.create("of-the-api").await;
    server.master.advance(TWO_DAYS).await;
    let clock = server.master.state().await["clock"].take();
    server.close_stdin();

    let second = "{name: B, externalUserId: b, accessTokens: [{token: token-of-b}]}]";
    let edited = with_solution("New").replace("a}]}]", &format!("a}}]}}, {second}"));
    fs::write(&stack.seed, edited.replace("output: 1", "output: 2")).unwrap();
    let server = stack.start(&["--watch"]);
    let master = &server.master;
    let state = master.state().await;
    assert_eq!(
        pluck(&state["solutions"], "/title"),
        json!(["Leads", "New"])
    );
    assert_eq!(state["connectors"][0]["output"], 2);
    assert_eq!(state["clock"], clock);
    assert_eq!(master.external_ids().await, json!(["a", "of-the-api", "b"]));
    master.bearing("token-of-a").send(VIEWER).await.root();

    let test = master
        .new_account(json!({"borrowSeededTokens": true}))
        .await;
    master.bearing("token-of-b").send(VIEWER).await.root();
    assert_eq!(pluck(&test.journal().await, "/caller"), json!(["user"]));
}

#[tokio::test]
async fn token_that_an_edit_drops_stays_with_its_borrower_and_is_then_free() {
    let stack = DevStack::new(FIRST);
    let server = stack.start(&["--watch"]);
    let master = &server.master;
    let test = master
        .new_account(json!({"borrowSeededTokens": true}))
        .await;
    let without_token = with_solution("New").replace("{token: token-of-a}", "");
    fs::write(&stack.seed, without_token).unwrap();
    until_titles(master, json!(["Leads", "New"])).await;
    master.bearing("token-of-a").send(VIEWER).await.root();

    test.control("DELETE", "account", json!({})).await.is(204);
    master.bearing("token-of-a").send(VIEWER).await.is(403);
    master
        .new_account(json!({"masterToken": "token-of-a"}))
        .await;
}

#[tokio::test]
async fn open_page_and_what_is_known_of_dead_codes_outlast_a_merge() {
    let stack = DevStack::new(FIRST);
    let server = stack.start(&["--watch"]);
    let master = &server.master;
    let user = master.new_user("b").await;
    let instance = user
        .new_instance(&text(&user.nodes("solutions", "id").await[0]["id"]))
        .await;
    let page = open_wizard(master, &user.id, &instance).await;
    let code = master.code_for(&user.id).await;
    master.redeem(&code).await.is(200);

    fs::write(&stack.seed, with_solution("New")).unwrap();
    until_titles(master, json!(["Leads", "New"])).await;
    submit(master, &page, "wizard", json!({})).await.is(200);
    master
        .redeem(&code)
        .await
        .is_error(410, "code_used", "already used");
}

#[test]
fn watch_needs_a_seed_also_under_run() {
    for arguments in [&["--port", "0"][..], &["run", "--", "cargo", "--version"]] {
        let ended = finish(binary(arguments).env("TRAY_MOCK_WATCH", "true"));
        assert_has(&ended.stderr, "needs --seed");
        assert_has(&ended.stderr, "TRAY_MOCK_WATCH");
    }
}

//! Files as people really write and mount them: never misread in silence, and never lost.

use std::fs;

use crate::support::*;

/// The exit code, and all that `seed check` says of a text.
fn check(text: &str) -> (i32, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    let ended = finish(&mut binary(&[
        "seed",
        "check",
        file.path().to_str().unwrap(),
    ]));
    (ended.code, ended.stderr)
}

fn read(text: &str) -> Value {
    serde_json::to_value(Seed::parse(text).unwrap()).unwrap()
}

fn with_output(output: &str) -> String {
    format!(r#"{{"connectors": [{{"connector": "c", "operation": "o", "output": {output}}}]}}"#)
}

fn with_default(value: &str) -> String {
    format!(
        "solutions:\n  - title: T\n    configSlots:\n      - externalId: e\n        title: E\n        defaultValue: {value}"
    )
}

#[test]
fn comments_and_trailing_commas_in_json_are_ignored() {
    for output in [
        "{\"url\": \"http://a/*b*/\", \"limit\": 5 // max\n}",
        "{\"url\": \"http://a/*b*/\", /* é, \n */ \"limit\": /* max */ 5,}",
    ] {
        let text = format!("// Ours.\n{}", with_output(output));
        let wanted = json!({"url": "http://a/*b*/", "limit": 5});
        assert_eq!(read(&text)["connectors"][0]["output"], wanted);
        assert_eq!(check(&text), (0, String::new()));
    }
    let mistake = Seed::parse("{ // é\n /* é */ \"user\": []}").unwrap_err();
    assert_has(mistake, "line 2, column 10: unknown field `user`");
}

#[test]
fn json_with_a_slip_that_is_still_yaml_is_refused() {
    for slip in ["[1 2]", r#"{"a": None}"#, r#"{"a": 1, "b"}"#] {
        let (code, said) = check(&with_output(slip));
        assert_eq!(code, 1);
        assert_has(&said, "line 1, column ");
    }
    let flow = "{users: [{name: A, externalUserId: a}]}";
    assert_eq!(check(flow), (0, String::new()));
}

#[test]
fn yaml_value_that_loses_its_spelling_is_kept_with_a_warning() {
    for (typed, value) in [
        ("+15551234567", json!(15551234567_u64)),
        ("1.10", json!(1.1)),
        ("0x1F", json!(31)),
        ("5 // max", json!("5 // max")),
    ] {
        let text = with_default(typed);
        let slot = &read(&text)["solutions"][0]["configSlots"][0];
        assert_eq!(slot["defaultValue"], value);
        let (code, said) = check(&text);
        assert_eq!(code, 0);
        assert_has(&said, "line 6, column 23");
        assert_has(&said, "quote it");
    }
    for plain in ["'+1555'", "50", "-1.5", "0042", "http://a/b", "{+1: a}"] {
        assert_eq!(check(&with_default(plain)), (0, String::new()), "{plain}");
    }
    let texts = "solutions: [{title: +1, customFields: [{key: k, value: +1}]}]";
    assert_eq!(check(texts), (0, String::new()));
}

#[tokio::test]
async fn warning_reaches_the_sender_of_a_seed() {
    let app = TestApp::start().await;
    let put = |path, body: String| Reply::to(app.request("PUT", path).body(body));
    let solution = "{title: T, configSlots: [{externalId: e, title: E, defaultValue: +1}]}";
    for reply in [
        put("/_mock/state", with_default("+1")).await.is(204),
        put("/_mock/solutions/s", solution.into()).await.is(201),
        app.control("POST", "accounts", json!({"seed": with_default("+1")}))
            .await
            .is(201),
    ] {
        assert_has(reply.hint(), "quote it");
    }
}

#[tokio::test]
async fn short_year_is_refused() {
    let text = "users: [{name: A, externalUserId: a, accessTokens: [{token: t, expiresAt: 30-01-31T12:00:00Z}]}]";
    assert_has(Seed::parse(text).unwrap_err(), "four digits");
    let app = TestApp::start().await;
    let reply = app
        .control("POST", "clock", json!({"now": "30-01-31T12:00:00Z"}))
        .await;
    reply.is_error(400, "invalid_request", "four digits");
}

#[test]
fn schema_and_extension_keys_are_ignored() {
    let yaml =
        "$schema: ./seed.json\nx-user: &user {name: A}\nusers: [{<<: *user, externalUserId: a}]";
    assert_eq!(read(yaml)["users"][0]["name"], "A");
    assert_eq!(read(r#"{"$schema": "s", "x-note": [1]}"#), read("{}"));
}

#[test]
fn seed_is_never_used_as_the_state_file() {
    for (seed, state) in [("a.json", "./a.json"), ("a.lock", "a"), ("a.tmp", "a")] {
        let folder = tempfile::tempdir().unwrap();
        let text = r#"{"version": 1}"#;
        fs::write(folder.path().join(seed), text).unwrap();
        let mut command = binary(&[
            "--port",
            "0",
            "--stop-on-eof",
            "--seed",
            seed,
            "--state-file",
            state,
        ]);
        let ended = finish(command.current_dir(&folder));
        assert_has(ended.stderr, "would overwrite the seed");
        assert_eq!(fs::read_to_string(folder.path().join(seed)).unwrap(), text);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[tokio::test]
async fn whatever_is_saved_can_be_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let builder = TrayMock::builder().state_file(folder.path().join("state.json"));
    let app = TestApp::with(builder.clone()).await;
    let publish = |depth: usize, more: &str| {
        let value = "[".repeat(depth) + &"]".repeat(depth);
        let slot = format!(r#"{{"externalId": "e", "title": "E", "defaultValue": {value}}}"#);
        let body = format!(r#"{{"title": "T", "configSlots": [{slot}{more}]}}"#);
        Reply::to(app.request("PUT", "/_mock/solutions/s").body(body))
    };
    for depth in [129, 508, 100_000] {
        publish(depth, "")
            .await
            .is_error(400, "invalid_seed", "nest");
    }
    publish(128, "").await.is(201);
    // An instance that waits for an upgrade holds the old version, deeper in the file.
    app.new_user("a").await.new_instance("s").await;
    publish(124, r#", {"externalId": "new", "title": "N"}"#)
        .await
        .is(200);
    let saved = app.tray.state().to_json();
    drop(app);
    assert_eq!(builder.start().await.unwrap().state().to_json(), saved);
}

#[tokio::test]
async fn unusable_state_file_is_named_with_what_to_do() {
    type Spoil = fn(&std::path::Path) -> std::io::Result<()>;
    let cases: [(&str, Spoil, &str); 4] = [
        ("state.json", |path| fs::write(path, " \n"), "is empty"),
        (
            "state.json",
            |path| fs::create_dir(path),
            "mount its folder",
        ),
        ("state.json.lock", |path| fs::create_dir(path), "delete it"),
        ("state.json.tmp", |path| fs::create_dir(path), "delete it"),
    ];
    for (name, spoil, remedy) in cases {
        let folder = tempfile::tempdir().unwrap();
        spoil(&folder.path().join(name)).unwrap();
        let builder = TrayMock::builder().state_file(folder.path().join("state.json"));
        let error = builder.start().await.unwrap_err();
        assert_has(&error, name);
        assert_has(&error, remedy);
    }
}

#[test]
fn empty_seed_file_opens_with_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("seed.yaml");
    fs::write(&path, "\n").unwrap();
    assert_has(
        Seed::from_file(&path).unwrap().warnings().concat(),
        "seed.yaml: the file is empty",
    );
    fs::write(&path, "{}").unwrap();
    assert!(Seed::from_file(&path).unwrap().warnings().is_empty());
}

#[test]
fn bad_number_is_refused_in_plain_words_whatever_its_size() {
    for text in [
        "solutions: [{title: T, workflows: [{name: W, reply: {status: N}}]}]",
        "restarts: N",
        "version: N",
        "clock: {offsetMicroseconds: N}",
    ] {
        for number in ["'503'", "503.0", "99999999999999999999"] {
            assert_has(
                Seed::parse(text.replace('N', number)).unwrap_err(),
                "expected a whole number in range, without quotes or a point",
            );
        }
    }
}

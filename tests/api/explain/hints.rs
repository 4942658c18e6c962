//! A mistake gets a hint and a log line that name its cause.

use crate::support::*;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

#[tokio::test]
async fn token_or_code_of_a_deleted_account_says_so() {
    let app = TestApp::start().await;
    let account = app.new_account(json!({})).await;
    let user = account.new_user("a").await;
    let code = account.code_for(&user.id).await;
    account.control("DELETE", "account", json!({})).await;
    let dialog = app.anonymous("GET", &format!("/external/auth/create/p?code={code}"));
    for reply in [
        account.send(VIEWER).await,
        user.send(VIEWER).await,
        Reply::to(dialog).await,
    ] {
        assert_has(reply.is(403).hint(), "account was deleted");
    }
}

#[tokio::test]
async fn unfilled_placeholder_is_named() {
    let app = TestApp::start().await;
    for token in [
        "{{bearerToken}}",
        "{{ token }}",
        "${TOKEN}",
        "$TOKEN",
        "%TOKEN%",
        "undefined",
        "None",
    ] {
        let refused = app.bearing(token).send(VIEWER).await.is(403);
        assert_has(refused.hint(), "placeholder");
    }
}

#[tokio::test]
async fn id_from_the_default_account_is_named_in_another() {
    let app = TestApp::start().await;
    let (user, authentication) = (app.create("a").await, app.new_authentication().await);
    let account = app.new_account(json!({})).await;
    let read = account.request("GET", &format!("/core/v1/authentications/{authentication}"));
    for reply in [account.remove(&user).await, Reply::to(read).await] {
        assert_has(reply.hint(), "is in the default account");
    }
    assert_has(&account.journal().await[0]["hint"], "default account");
    assert!(!account.remove("nobody").await.hint().contains("default"));
}

#[tokio::test]
#[ignore = "it names Tray's hosts, so tests/isolated/run runs it"]
async fn api_on_another_of_trays_hosts_answers_and_names_the_documented_one() {
    let app = TestApp::with(TrayMock::builder().master_token("chosen")).await;
    // Only the Host header names Tray. The connection goes to the mock.
    let graphql = |host| app.graphql(VIEWER, Value::Null).header("host", host);
    let rest = |host| app.request("GET", "/v1/me").header("host", host);
    for (request, documented) in [
        (graphql("api.tray.io"), Some("only on tray.io,")),
        (graphql("embedded.eu1.tray.io:443"), Some("on eu1.tray.io,")),
        (rest("tray.io"), Some("only on api.tray.io,")),
        (graphql("eu1.tray.io"), None),
        (rest("api.ap1.tray.io"), None),
        (rest("tray-mock:8729"), None),
    ] {
        // The hosts are in several regions.
        app.reset().await;
        let reply = Reply::to(request).await;
        assert!(reply.succeeded());
        match documented {
            Some(host) => assert_has(reply.hint(), host),
            None => assert_eq!(reply.hint(), ""),
        }
    }
}

#[tokio::test]
async fn every_refusal_is_logged_once_with_its_hint() {
    let server = Process::start(&["--stop-on-eof"]);
    let mut wanted = Vec::new();
    for (method, path, hint) in [
        ("POST", "/", "at /graphql"),
        ("POST", "/graphql/", "at /graphql"),
        ("POST", "//graphql", "at /graphql"),
        ("POST", "/_mock/faults", "a fault needs"),
        (
            "GET",
            "/external/auth/create/p?code=hunter2",
            "code is unknown",
        ),
    ] {
        Reply::to(server.master.request(method, path)).await;
        wanted.push([path.split('?').next().unwrap(), hint]);
    }
    for (start, said) in [
        (&b"\x16\x03\x01\x02\x00\x01"[..], ["TLS", "http://"]),
        (b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n", ["HTTP/2", "HTTP/1.1"]),
        (b"GET /a b c\r\n\r\n", ["not valid HTTP", "invalid"]),
    ] {
        let mut stream = TcpStream::connect(format!("127.0.0.1:{}", server.port()))
            .await
            .unwrap();
        stream.write_all(start).await.unwrap();
        in_time(stream.read_to_end(&mut Vec::new())).await.unwrap();
        wanted.push(said);
    }
    let (_, log) = server.close_stdin();
    assert_eq!(log.lines().count(), wanted.len(), "{log}");
    // In any order: a client can see its connection close before that line is written.
    let mut lines: Vec<_> = log.lines().collect();
    for parts in wanted {
        let found = lines
            .iter()
            .position(|line| parts.iter().all(|part| line.contains(part)));
        lines.remove(found.unwrap_or_else(|| panic!("no line has {parts:?}: {log}")));
    }
    assert!(!log.contains("hunter2"));
}

#[tokio::test]
async fn what_the_mock_leaves_out_is_named() {
    let app = TestApp::start().await;
    let export = "mutation ($i: ExportWorkflowsInput!) { exportWorkflows(input: $i) { json } }";
    for (body, cause) in [
        (json!([{"query": VIEWER}]), "batch"),
        (
            json!({"extensions": {"persistedQuery": {"version": 1}}}),
            "persisted",
        ),
        (json!({"documentId": "abc"}), "persisted"),
        (json!({"query": export}), "leaves it out"),
    ] {
        let reply = Reply::to(app.request("POST", "/graphql").json(&body)).await;
        reply.is_invalid(cause);
        assert_has(reply.hint(), cause);
    }
}

#[tokio::test]
async fn syntax_error_names_marks_as_they_are_typed() {
    let app = TestApp::start().await;
    for (query, cause) in [
        (
            "{ viewer { details { name } }",
            r#"expected "}", got the end of the document"#,
        ),
        ("{ users(first: 1 { __typename } }", r#"expected ")""#),
        (
            r#"{ users(criteria: {"name": "A"}) { __typename } }"#,
            r#"expected "}""#,
        ),
        ("query ($a: [Int) { __typename }", r#"expected "]""#),
        ("query ($a: Int) 5", "selection"),
    ] {
        app.send(query).await.is_invalid(cause);
    }
}

#[tokio::test]
async fn allow_lists_the_methods_that_the_message_does() {
    let app = TestApp::start().await;
    let reply = Reply::to(app.request("PUT", "/graphql")).await.is(405);
    assert_eq!(
        [reply.header("allow"), reply.hint()],
        ["POST, GET", "Use POST or GET."]
    );
}

#[tokio::test]
async fn redaction_goes_by_the_arguments_that_hold_secrets() {
    let app = TestApp::start().await;
    for harmless in [
        "mutation CreateAuthorizationCode { generateAuthorizationCode { nope } }",
        "mutation ($data: AuthorizeInput!) { data: authorize(input: $data) { nope } }",
    ] {
        let reply = app
            .send_with(harmless, json!({"data": {"userId": "u"}}))
            .await;
        let entry = app.tray.requests().unwrap().requests.pop().unwrap();
        assert_eq!(entry.document.as_deref(), Some(harmless));
        assert_eq!(entry.hint.as_deref(), Some(reply.hint()));
    }
    for (query, variables) in [
        (
            r#"mutation { addAuth(input: {data: "hunter2"}) { id } }"#,
            json!({}),
        ),
        (
            r#"mutation { addAuth(input: {"formData": "hunter2"}) { id } }"#,
            json!({}),
        ),
        (
            "mutation ($i: In!) { addAuth(input: $i) { id } }",
            json!({"i": {"data": "hunter2"}}),
        ),
    ] {
        app.send_with(query, variables).await.is_invalid("");
    }
    assert!(!app.journal().await.to_string().contains("hunter2"));
}

#[tokio::test]
async fn placeholder_from_trays_examples_gets_trays_verdict_and_a_hint() {
    let app = TestApp::start().await;
    let id = "d869ec65-XXXX-XXXX-XXXX-ac5c1a3958b6";
    let removed = app.remove(id).await;
    assert_eq!(removed.failure(), "user_does_not_exist");
    let search = app
        .send(&format!(
            "{{ users(criteria: {{userId: {id:?}}}) {{ edges {{ cursor }} }} }}"
        ))
        .await;
    assert_eq!(search.root(), json!({"edges": []}));
    let rest = Reply::to(app.request("GET", &format!("/core/v1/authentications/{id}")))
        .await
        .is(404);
    let token = app.bearing("<MASTER_TOKEN>").send(VIEWER).await.is(403);
    for reply in [removed, search, rest, token] {
        assert_has(reply.hint(), "placeholder");
        assert!(!reply.text.contains("placeholder"));
    }
}

#[tokio::test]
async fn log_that_nobody_reads_stalls_no_request_and_keeps_a_bounded_amount() {
    let mut server = Process::start(&[]);
    for _ in 0..1500 {
        server.master.remove(&"x".repeat(5000)).await;
    }
    // Only now is stderr read.
    let mut lines = server.log_lines();
    in_time_blocking(move || {
        let is_note = |line: &String| line.contains("log lines were dropped");
        let first_odd = lines.find(|line| line.len() > 1010 || is_note(line));
        assert!(is_note(&first_odd.unwrap()));
    });
}

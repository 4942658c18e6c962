use std::io::{BufRead, BufReader};

use crate::support::*;

/// The exit code, stdout and stderr.
fn run(arguments: &[&str]) -> (i32, String, String) {
    let ended = finish(&mut binary(arguments));
    (ended.code, ended.stdout, ended.stderr)
}

#[test]
fn ready_message_has_the_url_the_token_and_a_curl_line() {
    let mut child = binary(&["--port", "0"]).spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let message: String = in_time_blocking(|| lines.take(9).map(Result::unwrap).collect());
    child.kill().unwrap();
    child.wait().unwrap();
    assert_has(&message, "curl http://localhost:");
    assert_has(&message, "Bearer tray-mock-master-token");
}

#[tokio::test]
async fn options_have_environment_twins_and_an_empty_one_is_unset() {
    let twins = [
        ("TRAY_MOCK_PORT", "0"),
        ("TRAY_MOCK_JSON", "1"),
        ("TRAY_MOCK_MASTER_TOKEN", "overridden"),
        ("TRAY_MOCK_TEST_USERS_BY_DEFAULT", "true"),
        ("TRAY_MOCK_RATE_LIMIT", "false"),
        ("TRAY_MOCK_ALLOW_ORIGIN", "http://a.test,http://b.test"),
        ("TRAY_MOCK_SEED", ""),
        ("TRAY_MOCK_ID_SEED", ""),
    ];
    let server = Process::spawn(binary(&["--master-token", "mine"]).envs(twins));
    let (master, url) = (&server.master, &server.master.url);
    assert_eq!(
        server.ready,
        json!({"url": url, "graphqlUrl": format!("{url}/graphql"), "masterToken": "mine"})
    );
    master.create("a").await;
    let state = Reply::to(
        master
            .request("GET", "/_mock/state")
            .header("origin", "http://b.test"),
    )
    .await;
    assert_eq!(state.body["users"][0]["isTestUser"], true);
    assert_eq!(state.header("access-control-allow-origin"), "http://b.test");
}

#[cfg(unix)]
#[tokio::test]
async fn log_has_a_line_per_request_and_signals_end_it_cleanly() {
    for (signal, arguments, lines) in [("TERM", &[][..], 3), ("INT", &["--quiet"], 0)] {
        let server = Process::start(arguments);
        // The client's pool keeps this connection open and idle.
        let master = server.master.clone();
        master.create("a").await;
        master.remove("two\nlines\x1b[2J").await;
        master.bearing("nonsense").send(VIEWER).await;

        let (code, log) = server.signal(signal);
        assert_eq!((code, log.lines().count()), (Some(0), lines), "{log}");
        if let [created, refused, denied] = log.lines().collect::<Vec<_>>()[..] {
            let words: Vec<_> = created.split_whitespace().collect();
            assert_eq!(
                [words[1], words[2], words[3], words[5]],
                ["createExternalUser", "token=master", "200", "ms"]
            );
            assert_has(refused, "200 user_does_not_exist");
            assert_has(denied, "This token is unknown");
            assert!(!log.contains('\x1b') && !log.contains("nonsense"));
        }
    }
}

#[tokio::test]
async fn unread_log_does_not_stall_the_server() {
    let server = Process::start(&[]);
    for _ in 0..1200 {
        assert_eq!(
            server.master.remove(&"x".repeat(900)).await.failure(),
            "user_does_not_exist"
        );
    }
}

#[test]
fn port_in_use_is_a_one_line_error_and_health_tells_who_answers() {
    let server = Process::start(&[]);
    let (code, _, error) = run(&["--port", server.port()]);
    assert_eq!((code, error.lines().count()), (1, 1));
    assert_has(error, "already in use");

    let health = finish(binary(&["health"]).env("TRAY_MOCK_PORT", server.port()));
    assert_eq!(health.code, 0);
    // Bound but not listening, so that nothing else can answer there.
    let silent = tokio::net::TcpSocket::new_v4().unwrap();
    silent.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let (code, _, error) = run(&[
        "health",
        "--port",
        &silent.local_addr().unwrap().port().to_string(),
    ]);
    assert_eq!(code, 1);
    assert_has(error, "no answer");
}

#[test]
fn schema_is_printed() {
    assert_eq!(
        run(&["schema"]),
        (0, tray_mock::SCHEMA.into(), String::new())
    );
}

#[tokio::test]
async fn example_seed_passes_its_check_and_a_mistake_stops_start_up() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = file.path().to_str().unwrap();
    let (_, example, _) = run(&["seed", "example"]);
    std::fs::write(path, &example).unwrap();
    assert_eq!(run(&["seed", "check", path]).0, 0);
    assert_eq!(
        Process::start(&["--seed", path])
            .master
            .external_ids()
            .await,
        json!(["customer-1"])
    );

    std::fs::write(path, "users:\n  - nme: A").unwrap();
    for arguments in [
        &["seed", "check", path][..],
        &["--port", "0", "--seed", path],
    ] {
        let (code, _, error) = run(arguments);
        assert_eq!(code, 1);
        assert_has(
            error,
            &format!("{path}: line 2, column 5: unknown field `nme`"),
        );
    }
}

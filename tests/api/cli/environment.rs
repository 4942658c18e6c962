//! The process in containers, CI runners and debuggers.

use std::fs;

use crate::support::*;

#[test]
fn port_variable_of_a_kubernetes_service_is_ignored_with_a_warning() {
    let ended = finish(binary(&["schema"]).env("TRAY_MOCK_PORT", "tcp://10.0.0.1:8729"));
    assert_eq!(ended.code, 0);
    assert_has(ended.stderr, "warning: TRAY_MOCK_PORT");
}

#[test]
fn bad_variable_is_named_unless_an_option_overrides_it() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("seed.yaml"), "").unwrap();
    for (name, option) in [
        ("TRAY_MOCK_ID_SEED", "--id-seed=1"),
        ("TRAY_MOCK_RATE_LIMIT", "--rate-limit"),
        ("TRAY_MOCK_MASTER_TOKEN", "--master-token=mine"),
        ("TRAY_MOCK_ALLOW_ORIGIN", "--allow-origin=*"),
        ("TRAY_MOCK_SEED", "--seed=seed.yaml"),
    ] {
        let mut command = binary(&["--port", "0", "--json"]);
        command.env(name, "not this").current_dir(&folder);
        let ended = finish(&mut command);
        assert_ne!(ended.code, 0);
        assert_has(ended.stderr, name);
        Process::spawn(command.arg(option));
    }
}

#[tokio::test]
async fn master_token_is_trimmed_and_its_quotes_get_a_warning() {
    let server = Process::start(&["--master-token", "secret\r\n"]);
    server.master.bearing("secret").send(VIEWER).await.root();
    let (_, log) = Process::start(&["--master-token", "'secret'", "--stop-on-eof"]).close_stdin();
    assert_has(&log, "quotes");
    assert!(!log.contains("secret"));
}

#[cfg(unix)]
#[tokio::test]
async fn hang_up_and_end_of_input_are_clean_stops() {
    let_children_hear_hang_up();
    for hang_up in [true, false] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("state.json");
        let server = Process::start(&["--stop-on-eof", "--state-file", path.to_str().unwrap()]);
        let refused = TrayMock::builder().state_file(&path).start().await;
        assert_has(refused.unwrap_err(), &format!("process {}", server.id()));
        server.master.create("last-write").await;
        let (code, _) = if hang_up {
            server.signal("HUP")
        } else {
            server.close_stdin()
        };
        assert_eq!(code, Some(0));
        assert_has(fs::read_to_string(path).unwrap(), "last-write");
    }
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn hang_up_stays_ignored_under_nohup() {
    let mut command = std::process::Command::new("nohup");
    command.args([env!("CARGO_BIN_EXE_tray-mock"), "--port", "0", "--json"]);
    let server = Process::spawn(command.stdout(std::process::Stdio::piped()));
    server.send_signal("HUP");
    // A server that had taken the signal would refuse new connections once this reply has come.
    server.master.fault(json!({"delayMs": 200})).await;
    server.master.send(VIEWER).await.root();
    let newcomer = Actor::new(&server.master.url, &server.master.token);
    newcomer.send(VIEWER).await.root();
}

#[cfg(unix)]
#[tokio::test]
async fn full_stderr_does_not_keep_a_failed_stop_from_ending() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state.json");
    let mut server = Process::start(&["--state-file", path.to_str().unwrap()]);
    for _ in 0..200 {
        server.master.remove(&"x".repeat(900)).await;
    }
    let obstacle = path.with_extension("json.tmp");
    eventually("no write is under way", async || {
        fs::create_dir(&obstacle).is_ok()
    })
    .await;
    server.master.create("a").await;
    server.send_signal("TERM");
    assert_eq!(server.ended().await, Some(1));
}

#[tokio::test]
async fn allowed_origins_take_credentials_wildcards_and_lists() {
    let (allow, credentials) = (
        "access-control-allow-origin",
        "access-control-allow-credentials",
    );
    for (allowed, origin, answer) in [
        ("http://a.test", "http://a.test", ["http://a.test", "true"]),
        (
            "http://localhost:*",
            "http://localhost:5173",
            ["http://localhost:5173", "true"],
        ),
        (
            "http://localhost:*",
            "http://localhost",
            ["http://localhost", "true"],
        ),
        ("http://localhost:*", "http://localhost.test", ["", ""]),
        (
            "https://*.a.test",
            "https://b.a.test",
            ["https://b.a.test", "true"],
        ),
        ("https://*.a.test", "https://ba.test", ["", ""]),
        (
            "http://a.test, *",
            "http://a.test",
            ["http://a.test", "true"],
        ),
        ("http://a.test, *", "http://b.test", ["http://b.test", ""]),
        ("*", "http://b.test", ["*", ""]),
    ] {
        let app = TestApp::with(TrayMock::builder().allow_origin(allowed)).await;
        let reply = Reply::to(
            app.anonymous("GET", "/_mock/health")
                .header("origin", origin),
        )
        .await;
        assert_eq!(
            [reply.header(allow), reply.header(credentials)],
            answer,
            "{allowed} {origin}"
        );
    }
    for never_sent in ["http://a*.test", "http://a.test:port"] {
        let refused = TrayMock::builder().allow_origin(never_sent).start().await;
        assert_has(refused.unwrap_err(), "not an origin");
    }
}

#[test]
fn error_names_a_variable_only_if_it_is_about_that_option() {
    let blamed = |arguments: &[&str], variables: &[(&str, &str)]| {
        let ended = finish(binary(arguments).arg("--port=0").envs(variables.to_vec()));
        assert_eq!(ended.code, 1);
        let (_, name) = ended.stderr.split_once("(set by ")?;
        Some(name.trim_end().to_owned())
    };
    let id_seed = ("TRAY_MOCK_ID_SEED", "42");
    assert_eq!(blamed(&["--seed", "missing-42.yaml"], &[id_seed]), None);
    for (name, value) in [
        ("TRAY_MOCK_SEED", "missing-42.yaml"),
        ("TRAY_MOCK_SEED", "x"),
        ("TRAY_MOCK_TLS_NAME", "a42.test"),
        ("TRAY_MOCK_EXPIRING_AUTH_URL", "42"),
    ] {
        assert_eq!(
            blamed(&[], &[id_seed, (name, value)]),
            Some(format!("{name})"))
        );
    }
}

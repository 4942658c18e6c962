//! `tray-mock run`.

#![cfg(target_os = "linux")]

use std::process::Command;

use crate::support::*;

/// Prints what a ready message would, so that a test can find the server.
const READY: &str = r#"echo "{\"url\": \"$TRAY_MOCK_URL\", \"masterToken\": \"$TRAY_MOCK_MASTER_TOKEN\", \"id\": ${!:-$$}}""#;

fn run(script: &str) -> Command {
    let mut command = binary(&["run", "--master-token", "chosen", "--", "sh", "-c", script]);
    // Out of the terminal's foreground, wherever the tests are started from.
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command
}

async fn wait_until_gone(id: &Value) {
    let state = || std::fs::read_to_string(format!("/proc/{id}/stat"));
    let is_gone = async || state().ok().is_none_or(|stat| stat.contains(") Z "));
    eventually("the command is gone", is_gone).await;
}

#[test]
fn command_gets_the_mock_and_stdout_and_gives_its_status() {
    let ended = finish(&mut run(
        "echo $TRAY_MOCK_GRAPHQL_URL $TRAY_MOCK_MASTER_TOKEN; exit 7",
    ));
    assert_eq!((ended.code, &*ended.stderr), (7, ""));
    assert!(ended.stdout.starts_with("http://localhost:") && !ended.stdout.contains(":8729/"));
    assert!(ended.stdout.ends_with("/graphql chosen\n"), "{ended:?}");
    assert_eq!(finish(&mut run("kill -KILL $$")).code, 137);
}

#[test]
fn command_that_cannot_start_gives_one_line_and_a_shells_status() {
    for (program, code) in [("no-such-program", 127), ("/", 126)] {
        let ended = finish(&mut binary(&["run", "--", program]));
        assert_eq!((ended.code, ended.stderr.lines().count()), (code, 1));
        assert_has(ended.stderr, program);
    }
    let misplaced = finish(&mut binary(&["--intercept", "run", "--", "true"]));
    assert_has(misplaced.stderr, "put --intercept after `run`");
}

#[tokio::test]
async fn with_quiet_refusals_are_shown_only_if_the_command_fails() {
    for code in [0, 3] {
        let mut command = run(&format!("{READY}; read _; exit {code}"));
        let running = Process::spawn(command.env("TRAY_MOCK_QUIET", "true"));
        running.master.send(VIEWER).await.root();
        running.master.bearing("stale").send(VIEWER).await.is(403);
        let (status, log) = running.close_stdin();
        assert_eq!(status, Some(code));
        assert_eq!(log.contains("This token is unknown"), code != 0, "{log}");
    }
}

#[tokio::test]
async fn signals_reach_the_command() {
    let_children_hear_hang_up();
    for (name, code) in [
        ("INT", 11),
        ("TERM", 12),
        ("HUP", 13),
        ("QUIT", 14),
        ("USR1", 15),
        ("USR2", 16),
    ] {
        let script = format!("trap 'exit {code}' {name}; {READY}; read _");
        assert_eq!(Process::spawn(&mut run(&script)).signal(name).0, Some(code));
    }
}

#[tokio::test]
async fn nothing_is_left_behind_by_an_end_or_a_kill() {
    let script = format!("sleep 600 >&- 2>&- & {READY}; read _");
    let ending = Process::spawn(&mut run(&script));
    let grandchild = ending.ready["id"].clone();
    ending.close_stdin();
    wait_until_gone(&grandchild).await;

    let killed = Process::spawn(&mut run(&format!("{READY}; exec sleep 600")));
    killed.send_signal("KILL");
    wait_until_gone(&killed.ready["id"]).await;
}

#[test]
#[ignore = "it names Tray's hosts, so tests/isolated/run runs it"]
fn interception_adds_to_the_users_variables_but_lets_none_exempt_tray() {
    let own_roots = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&own_roots, "# the user's roots").unwrap();
    let script = "echo $no_proxy; echo $NODE_OPTIONS; echo $SSL_CERT_FILE; \
        cat $CURL_CA_BUNDLE $REQUESTS_CA_BUNDLE $NODE_EXTRA_CA_CERTS";
    let ended = finish(
        binary(&["run", "--intercept", "--", "sh", "-c", script])
            .env("NO_PROXY", "db.test, .io,*")
            .env("no_proxy", "db.test,cache.test,eu1.tray.io:443")
            .env("NODE_OPTIONS", "--no-warnings")
            .envs(["CURL_CA_BUNDLE", "NODE_EXTRA_CA_CERTS"].map(|it| (it, own_roots.path())))
            .env_remove("REQUESTS_CA_BUNDLE"),
    );
    let lines: Vec<_> = ended.stdout.lines().collect();
    assert_eq!(lines[0], "db.test,cache.test,localhost,127.0.0.1,::1");
    assert_eq!(ended.stderr.matches("left out of NO_PROXY").count(), 3);
    assert!(lines[1].ends_with("preload.cjs\" --no-warnings"));
    assert!(!std::path::Path::new(lines[2]).exists());
    assert_eq!(
        ended
            .stdout
            .matches("# the user's roots\n-----BEGIN CERTIFICATE")
            .count(),
        3
    );
}

#[tokio::test]
async fn triggers_are_local_and_under_interception_on_https() {
    for (options, scheme) in [(&[][..], "http"), (&["--intercept"], "https")] {
        let script = format!("{READY}; read _");
        let arguments = [&["run"], options, &["--", "sh", "-c", &script]].concat();
        let running = Process::spawn(&mut binary(&arguments));
        let instances = json!([{"name": "I", "solutionId": LEADS}]);
        let user = json!({"name": "U", "externalUserId": "u", "solutionInstances": instances});
        let added = running.master.control("POST", "users", user).await.is(201);
        let port = running.port();
        assert_has(
            added.text,
            &format!("\"{scheme}://localhost:{port}/_mock/triggers/"),
        );
        running.close_stdin();
    }
}

#[tokio::test]
async fn unmatched_requests_are_shown_in_a_passing_run_without_flooding() {
    let running = Process::spawn(&mut run(&format!("{READY}; read _; exit 0")));
    for number in 0..30 {
        running.master.bearing("stale").send(VIEWER).await.is(403);
        running
            .master
            .get(&format!("nowhere-{number}"))
            .await
            .is(404);
    }
    let (status, log) = running.close_stdin();
    assert_eq!((status, log.lines().count()), (Some(0), 11), "{log}");
    assert_eq!(
        log.matches("POST /graphql  403  This token is unknown")
            .count(),
        1
    );
}

#[test]
fn help_gives_no_fixed_port_and_open_needs_interception() {
    let help = finish(&mut binary(&["run", "--help"])).stdout;
    assert!(
        help.contains("a free one") && !help.contains("8729"),
        "{help}"
    );
    let ended = finish(&mut binary(&[
        "run",
        "--open",
        "http://localhost:1",
        "--",
        "true",
    ]));
    assert_has(ended.stderr, "--open needs --intercept");
}

#[tokio::test]
async fn intercepted_run_warns_of_no_request_and_not_of_a_spare_connection() {
    for is_called in [true, false] {
        let script = format!("{READY}; read _; exit 0");
        let mut command = binary(&["run", "--intercept", "--", "sh", "-c", &script]);
        let running = Process::spawn(command.env_clear().env("PATH", "/bin"));
        let mut spare =
            std::net::TcpStream::connect(format!("127.0.0.1:{}", running.port())).unwrap();
        std::io::Write::write_all(&mut spare, &[0x16, 3, 1]).unwrap();
        spare.shutdown(std::net::Shutdown::Write).unwrap();
        in_time_blocking(move || std::io::copy(&mut spare, &mut std::io::sink()).ok());
        running.master.get("health").await.is(200);
        running.master.get("clock").await.is(200);
        if is_called {
            running.master.send(VIEWER).await.root();
        }
        let (_, log) = running.close_stdin();
        assert_eq!(log.lines().count(), usize::from(!is_called), "{log}");
        assert_eq!(log.contains("no request reached tray-mock"), !is_called);
    }
}

#[tokio::test]
async fn temporary_folders_go_however_the_run_ends() {
    for signal in ["TERM", "USR2", "KILL"] {
        let temporary = tempfile::tempdir().unwrap();
        let count = || std::fs::read_dir(&temporary).unwrap().count();
        let script = format!("{READY}; exec sleep 600");
        let mut command = binary(&["run", "--intercept", "--", "sh", "-c", &script]);
        let running = Process::spawn(command.env("TMPDIR", temporary.path()));
        assert_eq!(count(), 2);
        let children = format!("/proc/{0}/task/{0}/children", running.id());
        let has_watchdog = async || {
            std::fs::read_to_string(&children).is_ok_and(|ids| ids.split_whitespace().count() == 2)
        };
        eventually("the watchdog runs beside the command", has_watchdog).await;
        running.send_signal(signal);
        eventually("the folders are gone", async || count() == 0).await;
    }
}

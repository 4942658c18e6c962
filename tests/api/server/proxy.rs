//! `--intercept`. Every socket here is opened to the mock's own address.

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::support::tls::{exchange, secure};
use crate::support::*;

fn whoami(target: &str, token: &str) -> String {
    let body = json!({"query": "{ viewer { details { name } } }"}).to_string();
    format!(
        "POST {target} HTTP/1.1\r\nHost: tray.io\r\nAuthorization: Bearer {token}\r\nConnection: close\r\n\
         Content-Type: application/json\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
}

async fn open(app: &TestApp) -> TcpStream {
    TcpStream::connect(app.tray.address()).await.unwrap()
}

async fn connect(mut stream: TcpStream, target: &str) -> (TcpStream, String) {
    let request = format!("CONNECT {target} HTTP/1.1\r\nHost: {target}\r\n\r\n");
    stream.write_all(request.as_bytes()).await.unwrap();
    let mut head = String::new();
    while !head.ends_with("\r\n\r\n") {
        head.push(in_time(stream.read_u8()).await.unwrap().into());
    }
    (stream, head)
}

#[tokio::test]
#[ignore = "it names Tray's hosts, so tests/isolated/run runs it"]
async fn trays_hosts_are_served_through_a_tunnel_or_in_absolute_form_by_token() {
    let app = TestApp::with(TrayMock::builder().intercept(true)).await;
    let user = app.new_account(json!({})).await.new_user("a").await;
    for host in [
        "tray.io",
        "API.tray.io",
        "acme.integration-configuration.com",
    ] {
        let (tunnel, head) = connect(open(&app).await, &format!("{host}:443")).await;
        assert_has(head, "200 OK");
        let tunnel = secure(tunnel, &app.tray, host).await.unwrap();
        assert_has(
            exchange(tunnel, &whoami("/graphql", &user.token)).await,
            "Test User",
        );
        let absolute = whoami(&format!("https://{host}/graphql"), &user.token);
        assert_has(exchange(open(&app).await, &absolute).await, "Test User");
    }
    // What follows a CONNECT at once is not lost.
    let eager = format!(
        "CONNECT tray.io:80 HTTP/1.0\r\n\r\n{}",
        whoami("/graphql", &user.token)
    );
    assert_has(exchange(open(&app).await, &eager).await, "Test User");
}

#[tokio::test]
#[ignore = "it names Tray's hosts, so tests/isolated/run runs it"]
async fn any_other_host_is_refused_and_named() {
    let app = TestApp::with(TrayMock::builder().intercept(true)).await;
    let neighbour = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    neighbour.set_nonblocking(true).unwrap();
    let nearby = neighbour.local_addr().unwrap().to_string();
    for target in [
        "api.example.test:443",
        "tray.io.test:443",
        "tray.io@evil.test:443",
        &nearby,
    ] {
        assert_has(connect(open(&app).await, target).await.1, "403 Forbidden");
        let absolute = whoami(&format!("http://{target}/graphql"), &app.token);
        assert_has(exchange(open(&app).await, &absolute).await, "403 Forbidden");
    }
    let server = Process::start(&["--intercept", "--stop-on-eof"]);
    connect(server.open().await, "api.example.test:443").await;
    let (_, log) = server.close_stdin();
    assert_has(&log, "api.example.test is not one of Tray's hosts");
    assert_has(&log, "NO_PROXY");
    assert!(neighbour.accept().is_err());
    assert_eq!(app.journal().await, json!([]));

    let (tunnel, _) = connect(open(&app).await, "tray.io:443").await;
    assert_has(connect(tunnel, "tray.io:443").await.1, "403 Forbidden");
}

#[tokio::test]
#[ignore = "it names Tray's hosts, so tests/isolated/run runs it"]
async fn plain_server_is_no_proxy_and_says_how_to_be_one() {
    let app = TestApp::start().await;
    assert_has(
        connect(open(&app).await, "tray.io:443").await.1,
        "only with --intercept",
    );
}

#[tokio::test]
async fn ca_without_a_folder_lasts_for_the_run_and_its_key_is_not_written() {
    let mut tray = TrayMock::builder().intercept(true).start().await.unwrap();
    let folder = tray.ca_file().unwrap().parent().unwrap().to_owned();
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
    tray.stop().unwrap();
    assert!(!folder.exists());
}

#[tokio::test]
#[ignore = "it names Tray's hosts, so tests/isolated/run runs it"]
async fn trigger_is_answered_at_trays_form_of_its_url_in_each_account() {
    let builder = TrayMock::builder().intercept(true).local_triggers(false);
    let app = TestApp::with(builder).await;
    let seed = "solutions: [{id: s, title: S, workflows: [{id: w, name: W, webhook: true}]}]
users: [{name: U, externalUserId: u, solutionInstances: [{name: I, solutionId: s, enabled: true,
  workflows: [{sourceWorkflowId: w, triggerUrl: 'https://pinned.trayapp.io'}]}]}]";
    for is_first in [true, false] {
        let account = app.new_account(json!({"seed": seed})).await;
        let instance = account
            .instance("workflows { edges { node { triggerUrl } } }")
            .await;
        let url = text(&instance["workflows"]["edges"][0]["node"]["triggerUrl"]);
        assert_eq!(url == "https://pinned.trayapp.io", is_first);
        let host = url.strip_prefix("https://").unwrap();
        for host in [
            host,
            &host.replace("trayapp.io", "eu1.integration-hook.com"),
        ] {
            let (tunnel, _) = connect(open(&app).await, &format!("{host}:443")).await;
            let tunnel = secure(tunnel, &app.tray, host).await.unwrap();
            let request = whoami("/graphql?a=1", "any").replace("tray.io", host);
            assert_has(exchange(tunnel, &request).await, "200 OK");
        }
        let deliveries = account.get("deliveries").await.body["deliveries"].take();
        assert_eq!(pluck(&deliveries, "/path"), json!(["/graphql", "/graphql"]));
    }
}

#[tokio::test]
#[ignore = "it names Tray's hosts, so tests/isolated/run runs it"]
async fn trigger_url_never_names_the_host_of_trays_that_was_asked() {
    let folder = tempfile::tempdir().unwrap();
    let builder = TrayMock::builder().seed(Seed::parse(Seed::EXAMPLE).unwrap());
    let named = builder.tls_dir(folder.path()).tls_name("tray-mock");
    // The second is docker/intercept.yml, whose app cannot reach the mock's loopback.
    for (builder, host) in [
        (named.clone().intercept(true), "localhost"),
        (named, "tray-mock"),
    ] {
        let app = TestApp::with(builder).await;
        let request = app.request("GET", "/_mock/users").header("host", "tray.io");
        let port = app.tray.address().port();
        let expected = format!("\"https://{host}:{port}/_mock/triggers/");
        assert_has(Reply::to(request).await.text, &expected);
    }
}

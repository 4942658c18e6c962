//! What `seed pull` and `compare` have in common.

use axum::Router;
use axum::http::StatusCode;
use axum::response::{Html, Redirect};
use axum::routing::post;
use tokio::io::{AsyncBufReadExt, BufReader};

use crate::support::remote::*;
use crate::support::*;

/// Each with the status that it fails with.
const COMMANDS: [(&[&str], i32); 2] = [
    (&["seed", "pull", "--from"], 1),
    (&["compare", "--write", "--with"], 2),
];

async fn assert_one_line(url: &str, token: &str, cause: &str) {
    for (arguments, status) in COMMANDS {
        let mut command = remote_command(arguments);
        command.arg(url).env("TRAY_MASTER_TOKEN", token);
        let ended = run_to_end(command).await;
        assert_eq!(
            (ended.code, &*ended.stdout, ended.stderr.lines().count()),
            (status, "", 1),
            "{ended:?}"
        );
        assert_has(ended.stderr, cause);
    }
}

#[tokio::test]
async fn unusable_url_token_or_reply_gives_one_line() {
    let app = TestApp::start().await;
    let (mock, token) = (app.tray.graphql_url(), TrayMock::DEFAULT_MASTER_TOKEN);
    let moved = Redirect::temporary(&mock);
    let stand_in = Router::new()
        .route("/401", post(StatusCode::UNAUTHORIZED))
        .route(
            "/html",
            post((StatusCode::BAD_GATEWAY, Html("<h1>Bad\ngateway</h1>"))),
        )
        .route("/huge", post(async || " ".repeat((16 << 20) + 1)))
        .route("/moved", post(async || moved))
        .route(
            "/busy",
            post((StatusCode::TOO_MANY_REQUESTS, [("retry-after", "0")], "")),
        );
    let stand_in = serve(stand_in).await;
    for (path, cause) in [
        ("401", "refused the token (HTTP 401)"),
        ("html", "HTTP 502 with something other than"),
        ("huge", "limit of 16 MiB"),
        ("moved", "no redirect is followed"),
    ] {
        assert_one_line(&format!("{stand_in}/{path}"), token, cause).await;
    }
    assert_one_line("http://tray.test/graphql", token, "loopback only").await;
    assert_one_line("tray.test/graphql", token, "must be that of a GraphQL API").await;
    assert_one_line(&mock.replace("//", "//a:b@"), token, "no user name").await;
    assert_one_line(&mock, "", "set TRAY_MASTER_TOKEN").await;
    assert_one_line(&mock, "a b", "has a space").await;
    assert_one_line(&mock, "wrong", "refused the token (HTTP 403)").await;
    assert_eq!(app.journal().await, json!([]));
    app.fault(json!({"disconnect": true, "times": null})).await;
    assert_one_line(&mock, token, "connection closed").await;

    let busy = run_to_end(remote_command(&[
        "seed",
        "pull",
        "--from",
        &format!("{stand_in}/busy"),
    ]))
    .await;
    assert_eq!(busy.stderr.matches("waiting 0 s").count(), 5);
    assert_has(busy.stderr, "does not let up");
}

#[tokio::test]
async fn rate_limit_is_waited_out() {
    let app = TestApp::start().await;
    app.fault(json!({"error": "rate_limit"})).await;
    let ended = run_to_end(remote_command(&[
        "seed",
        "pull",
        "--from",
        &app.tray.graphql_url(),
    ]))
    .await;
    assert_has(ended.stderr, "waiting 1 s");
    assert_has(ended.stdout, LEADS);
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn https_is_verified_against_the_systems_roots() {
    let folder = tempfile::tempdir().unwrap();
    let app = TestApp::with(TrayMock::builder().tls_dir(folder.path())).await;
    let url = app.tray.https_url().unwrap() + "/graphql";
    let pull = || {
        let mut command = remote_command(&["seed", "pull", "--from", &url]);
        command.env("NO_PROXY", "localhost");
        command
    };
    assert_has(run_to_end(pull()).await.stderr, "UnknownIssuer");
    let mut trusting = pull();
    trusting.env("SSL_CERT_FILE", app.tray.ca_file().unwrap());
    assert_has(run_to_end(trusting).await.stdout, LEADS);
}

#[tokio::test]
async fn proxy_is_used_for_https_and_never_for_plain_http() {
    let app = TestApp::start().await;
    let proxy = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let pull = |url: &str| {
        let mut command = remote_command(&["seed", "pull", "--from", url]);
        for name in ["HTTPS_PROXY", "HTTP_PROXY", "https_proxy", "http_proxy"] {
            command.env(name, format!("http://{}", proxy.local_addr().unwrap()));
        }
        command.env_remove("NO_PROXY").env_remove("no_proxy");
        run_to_end(command)
    };
    assert_has(pull(&app.tray.graphql_url()).await.stdout, LEADS);
    let first_line = async {
        let stream = BufReader::new(proxy.accept().await.unwrap().0);
        stream.lines().next_line().await.unwrap().unwrap()
    };
    let url = app.tray.graphql_url().replace("http:", "https:");
    assert_has(tokio::join!(first_line, pull(&url)).0, "CONNECT localhost:");
}

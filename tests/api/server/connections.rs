use std::net::{Ipv6Addr, TcpListener};

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::support::*;

#[tokio::test]
async fn localhost_works_over_both_ip_versions() {
    let app = TestApp::start().await;
    let has_ipv6 = TcpListener::bind((Ipv6Addr::LOCALHOST, 0)).is_ok();
    for host in ["127.0.0.1", "[::1]"]
        .iter()
        .take(if has_ipv6 { 2 } else { 1 })
    {
        let url = app.url.replace("localhost", host);
        Actor::new(&url, &app.token).send(VIEWER).await.root();
    }
}

#[tokio::test]
async fn dropping_the_handle_closes_the_server() {
    let app = TestApp::start().await;
    let mut idle = TcpStream::connect(app.tray.address()).await.unwrap();
    idle.write_all(b"HEAD /_mock/health HTTP/1.1\r\nHost: x\r\n\r\n")
        .await
        .unwrap();
    assert_eq!(in_time(idle.read_u8()).await.unwrap(), b'H');
    drop(app);
    // A live server would answer this too, and then close.
    let again = b"GET /_mock/health HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n";
    let _may_be_reset = idle.write_all(again).await;
    let mut rest = Vec::new();
    let _may_be_reset = in_time(idle.read_to_end(&mut rest)).await;
    assert!(!String::from_utf8_lossy(&rest).contains("HTTP/1.1"));
}

#[tokio::test]
async fn thousand_open_or_stalled_connections_do_not_starve_others() {
    // Both ends of each connection are in this process.
    assert!(
        rlimit::increase_nofile_limit(8192).unwrap() >= 4096,
        "raise `ulimit -Hn`"
    );
    let app = TestApp::start().await;
    let body = r#"{"query": "{ __typename }"}"#;
    let request = format!(
        "POST /graphql HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {}\r\nConnection: close\r\n\
         Content-Type: application/json\r\nContent-Length: {}\r\n\r\n{body}",
        app.token,
        body.len()
    );
    let mut stalled = Vec::new();
    for index in 0..1000 {
        // Silent, stalled in the head, or stalled in the body.
        let (sent, rest) = request.split_at([0, 30, request.len() - 5][index % 3]);
        let mut stream = TcpStream::connect(app.tray.address()).await.unwrap();
        stream.write_all(sent.as_bytes()).await.unwrap();
        stalled.push((stream, rest));
    }

    app.new_user("a").await.send(VIEWER).await.root();
    for (mut stream, rest) in stalled {
        stream.write_all(rest.as_bytes()).await.unwrap();
        let mut response = String::new();
        in_time(stream.read_to_string(&mut response)).await.unwrap();
        assert_has(response, r#"{"data":{"__typename":"Query"}}"#);
    }
}

#[tokio::test]
async fn garbage_on_the_socket_leaves_the_server_serving() {
    let app = TestApp::start().await;
    let mut stream = TcpStream::connect(app.tray.address()).await.unwrap();
    stream
        .write_all(b"\x16\x03\x01 not HTTP\r\n\r\n")
        .await
        .unwrap();
    let mut response = String::new();
    in_time(stream.read_to_string(&mut response)).await.unwrap();
    assert_has(response, "400 Bad Request");
    app.send(VIEWER).await.root();
}

/// Some clients send the head and the body apart, and reuse any connection not said to be closing.
#[tokio::test]
async fn reply_says_that_the_connection_closes_only_if_the_body_went_unread() {
    let app = TestApp::start().await;
    let json = |request: reqwest::RequestBuilder| request.json(&json!({"query": VIEWER}));
    let large = json!({"query": " ".repeat(2 << 20)});
    for (request, status, connection) in [
        (json(app.anonymous("POST", "/graphql")), 401, Some("close")),
        (
            json(app.bearing("unknown").request("POST", "/_mock/clock")),
            403,
            Some("close"),
        ),
        (json(app.request("POST", "/nowhere")), 404, Some("close")),
        (
            app.request("POST", "/graphql").json(&large),
            413,
            Some("close"),
        ),
        (
            app.request("POST", "/graphql").body("{}"),
            415,
            Some("close"),
        ),
        (json(app.request("POST", "/graphql")), 200, None),
        (json(app.request("POST", "/_mock/clock")), 400, None),
        (app.anonymous("GET", "/_mock/clock"), 401, None),
    ] {
        let reply = Reply::to(request).await.is(status);
        let said = reply
            .headers
            .get("connection")
            .map(|it| it.to_str().unwrap());
        assert_eq!(said, connection, "with status {status}");
    }
}

#[tokio::test]
async fn client_that_half_closes_gets_its_reply() {
    let app = TestApp::start().await;
    app.fault(json!({"delayMs": 50})).await;
    let body = r#"{"query": "{ __typename }"}"#;
    let request = app.hold("POST /graphql", body).await;
    assert_has(request.release().await, "Query");
}

//! Rules about time, tried on a paused clock over a stream in memory.

use tokio::io::{AsyncReadExt, DuplexStream};
use tokio::time::{Instant, sleep};

use super::*;
use crate::http::router::router;
use crate::http::server::Server;
use crate::store::faults::Fault;

const SECOND: Duration = Duration::from_secs(1);

fn connect(server: &Arc<Server>) -> DuplexStream {
    let app = App {
        router: router(server.clone(), None),
        server: server.clone(),
    };
    let site = Arc::new(Site {
        app,
        tls: None,
        intercepts: false,
    });
    let (client, stream) = tokio::io::duplex(9999);
    tokio::spawn(site.serve_connection(Box::new(stream)));
    client
}

/// Sends a `createExternalUser` that a fault delays by 10 s, and lets 9 s pass.
async fn send_delayed_create(server: &Server, client: &mut DuplexStream) {
    let account = &server.store.default;
    account
        .traffic()
        .faults
        .add(Fault::delay(10 * SECOND))
        .unwrap();
    let body = r#"{"query": "mutation { createExternalUser(input: {name: \"A\", externalUserId: \"a\"}) { userId } }"}"#;
    let request = format!(
        "POST /graphql HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer token\r\nConnection: close\r\n\
         Content-Type: application/json\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    );
    client.write_all(request.as_bytes()).await.unwrap();
    sleep(9 * SECOND).await;
    assert_eq!(users_and_statuses(server), (0, vec![None]));
}

fn users_and_statuses(server: &Server) -> (usize, Vec<Option<u16>>) {
    let account = &server.store.default;
    let journal = account.traffic().journal.list(None, None).requests;
    let statuses = journal.iter().map(|request| request.status).collect();
    (account.read(|data| data.users.len()), statuses)
}

#[tokio::test(start_paused = true)]
async fn delayed_request_takes_effect_though_its_client_gave_up() {
    let server = Server::for_tests();
    let mut client = connect(&server);
    send_delayed_create(&server, &mut client).await;
    drop(client);
    sleep(2 * SECOND).await;
    assert_eq!(users_and_statuses(&server), (1, vec![Some(200)]));
}

#[tokio::test(start_paused = true)]
async fn delayed_request_does_not_reach_past_a_reset() {
    let server = Server::for_tests();
    let mut client = connect(&server);
    send_delayed_create(&server, &mut client).await;
    server.store.default.reset().unwrap();
    let mut response = String::new();
    client.read_to_string(&mut response).await.unwrap();
    assert!(response.starts_with("HTTP/1.1 503") && response.contains("The account was reset"));
    assert_eq!(users_and_statuses(&server), (0, vec![]));
}

#[tokio::test(start_paused = true)]
async fn idle_connection_lasts_an_hour_and_a_half_sent_head_30_seconds() {
    let request = "GET /nowhere HTTP/1.1\r\nHost: x\r\n\r\n";
    for (after_pause, replies, seconds) in [(request, 2, 3600), ("GET / HT", 1, 30)] {
        let mut client = connect(&Server::for_tests());
        client.write_all(request.as_bytes()).await.unwrap();
        sleep(3599 * SECOND).await;
        client.write_all(after_pause.as_bytes()).await.unwrap();
        let sent = Instant::now();
        let mut received = String::new();
        client.read_to_string(&mut received).await.unwrap();
        assert_eq!(received.matches("HTTP/1.1 404").count(), replies);
        assert_eq!(sent.elapsed().as_secs(), seconds);
    }
}

#[tokio::test(start_paused = true)]
async fn leased_account_outlasts_hours_in_a_debugger_and_does_not_hold_up_a_stop() {
    let server = Server::for_tests();
    let mut client = connect(&server);
    let request = "POST /_mock/leases HTTP/1.0\r\nAuthorization: Bearer token\r\n\
        Content-Length: 25\r\n\r\n{\"masterToken\": \"leased\"}";
    client.write_all(request.as_bytes()).await.unwrap();
    let reading = tokio::spawn(async move { client.read_to_end(&mut Vec::new()).await });
    sleep(2 * limits::IDLE_TIME).await;
    assert!(server.store.find("leased").is_some());
    server.stopping.cancel();
    timeout(SECOND, reading).await.unwrap().unwrap().unwrap();
}

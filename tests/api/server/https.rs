//! HTTPS on the one port, and the CA behind it.

use std::fs;

use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;

use crate::support::tls::{exchange, secure};
use crate::support::*;

const HEALTH: &str = "GET /_mock/health HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n";

async fn health_at(tray: &TrayMock, name: &str) -> std::io::Result<String> {
    let stream = TcpStream::connect(tray.address()).await?;
    Ok(exchange(secure(stream, tray, name).await?, HEALTH).await)
}

#[tokio::test]
async fn one_port_answers_http_and_https_for_its_names_whatever_the_accounts_clock() {
    let folder = tempfile::tempdir().unwrap();
    let builder = TrayMock::builder().tls_dir(folder.path().join("new"));
    let app = TestApp::with(builder.tls_name("Mock.test").tls_name("192.0.2.7")).await;
    app.advance(TWO_DAYS * 10_000).await;
    for name in ["localhost", "127.0.0.1", "::1", "mock.test", "192.0.2.7"] {
        assert_has(health_at(&app.tray, name).await.unwrap(), "200 OK");
    }
    assert!(health_at(&app.tray, "other.test").await.is_err());
    let served = Reply::to(app.anonymous("GET", "/_mock/ca.pem"))
        .await
        .is(200);
    assert_eq!(
        served.text,
        fs::read_to_string(app.tray.ca_file().unwrap()).unwrap()
    );
    assert!(!served.text.contains("PRIVATE"));
}

#[tokio::test]
async fn without_https_there_is_no_ca_and_a_name_for_it_is_refused() {
    let app = TestApp::start().await;
    app.get("ca.pem")
        .await
        .is_error(404, "not_found", "--tls-dir");
    assert_eq!((app.tray.https_url(), app.tray.ca_file()), (None, None));
    let refused = TrayMock::builder().tls_name("mock.test").start().await;
    assert_has(refused.unwrap_err(), "--tls-dir");
}

#[tokio::test]
async fn servers_that_start_together_share_one_ca_whose_key_only_its_owner_reads() {
    let folder = tempfile::tempdir().unwrap();
    let start = async |_| TrayMock::builder().tls_dir(folder.path()).start().await;
    for tray in at_once(6, start).await {
        assert_has(
            health_at(&tray.unwrap(), "localhost").await.unwrap(),
            "200 OK",
        );
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    #[cfg(unix)]
    for (name, mode) in [("ca-key.pem", 0o600), ("ca.pem", 0o644)] {
        let found = fs::metadata(folder.path().join(name)).unwrap();
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&found) & 0o777, mode);
    }
}

#[tokio::test]
async fn unusable_ca_is_explained_and_left_alone() {
    let (folder, other) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let builder = || TrayMock::builder().tls_dir(folder.path());
    builder().start().await.unwrap();
    builder().tls_dir(other.path()).start().await.unwrap();

    let lacking = builder().tls_name("new.test").start().await.unwrap_err();
    assert_has(
        &lacking,
        "without the name new.test; delete ca.pem and ca-key.pem",
    );
    let no_name = builder().tls_name("https://new.test").start().await;
    assert_has(no_name.unwrap_err(), "without a scheme or a port");
    for wildcard in ["*.localhost", "*.127.0.0.1"] {
        let refused = builder().tls_name(wildcard).start().await.unwrap_err();
        assert_has(refused, "not a valid wildcard");
    }

    let foreign = fs::read_to_string(other.path().join("ca-key.pem")).unwrap();
    for (file, text, cause) in [
        ("ca.pem", "", "ca.pem is damaged"),
        ("ca-key.pem", "-----BEGIN", "ca-key.pem is damaged"),
        ("ca-key.pem", &foreign, "do not belong together"),
    ] {
        let path = folder.path().join(file);
        let good = fs::read(&path).unwrap();
        fs::write(&path, text).unwrap();
        assert_has(builder().start().await.unwrap_err(), cause);
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
        fs::write(&path, good).unwrap();
    }
}

#[tokio::test]
async fn stalled_handshakes_hold_up_nobody_and_a_rejection_is_explained() {
    let folder = tempfile::tempdir().unwrap();
    let mut server = Process::start(&["--quiet", "--tls-dir", folder.path().to_str().unwrap()]);
    let ca_file = folder.path().join("ca.pem");
    let _stalled = at_once(50, async |_| {
        let mut stream = server.open().await;
        stream.write_all(&[0x16, 3, 1]).await.unwrap();
        stream
    })
    .await;
    let secure = async |name| tls::secure_under(server.open().await, &ca_file, name).await;
    secure("localhost").await.unwrap();
    secure("other.test").await.unwrap_err();
    let mut log = server.log_lines();
    let first_line = in_time_blocking(move || log.next().unwrap());
    assert_has(first_line, "ca.pem: set NODE_EXTRA_CA_CERTS");
}

#[test]
fn ready_message_names_the_https_url_and_the_ca() {
    let folder = tempfile::tempdir().unwrap();
    let server = Process::start(&["--tls-dir", folder.path().to_str().unwrap()]);
    assert_eq!(
        server.ready["httpsUrl"],
        format!("https://localhost:{}", server.port())
    );
    assert_eq!(
        server.ready["caFile"],
        folder.path().join("ca.pem").to_str().unwrap()
    );
}

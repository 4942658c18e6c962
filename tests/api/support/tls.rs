//! A TLS client over a stream that is already open, so that no name is ever looked up.

use std::path::Path;
use std::sync::Arc;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio_rustls::client::TlsStream;
use tokio_rustls::rustls::pki_types::CertificateDer;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::{ClientConfig, RootCertStore};

use super::{TrayMock, in_time};

pub async fn secure(
    stream: TcpStream,
    tray: &TrayMock,
    name: &str,
) -> std::io::Result<TlsStream<TcpStream>> {
    secure_under(stream, tray.ca_file().unwrap(), name).await
}

pub async fn secure_under(
    stream: TcpStream,
    ca_file: &Path,
    name: &str,
) -> std::io::Result<TlsStream<TcpStream>> {
    let mut roots = RootCertStore::empty();
    roots
        .add(CertificateDer::from_pem_file(ca_file).unwrap())
        .unwrap();
    #[allow(deprecated)] // It finds the one provider that is compiled in.
    let config = ClientConfig::builder()
        .with_root_certificates(roots)
        .with_no_client_auth();
    let connector = tokio_rustls::TlsConnector::from(Arc::new(config));
    in_time(connector.connect(name.to_owned().try_into().unwrap(), stream)).await
}

/// Sends a request, and reads until the server closes.
pub async fn exchange(mut stream: impl AsyncRead + AsyncWrite + Unpin, request: &str) -> String {
    let mut reply = String::new();
    stream.write_all(request.as_bytes()).await.unwrap();
    in_time(stream.read_to_string(&mut reply)).await.unwrap();
    reply
}

//! HTTPS, under a certificate authority that is made on this machine.

mod authority;
mod folder;

use std::io;
use std::path::{self, Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use base64::prelude::{BASE64_STANDARD, Engine};
use rcgen::{KeyPair, PublicKeyData};
use sha2::{Digest, Sha256};
use tempfile::TempDir;
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::time::timeout;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::client::WebPkiServerVerifier;
use tokio_rustls::rustls::client::danger::ServerCertVerifier;
use tokio_rustls::rustls::crypto::{CryptoProvider, ring};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use tokio_rustls::rustls::{self, CertificateError, RootCertStore, ServerConfig};

use super::stream::Stream;
use crate::error::{Error, ErrorKind};
use crate::http::explain::request_log::RequestLog;
use crate::http::server::Https;
use crate::limits;

pub struct Tls {
    acceptor: TlsAcceptor,
    ca_file: PathBuf,
    /// Holds the certificate of an authority that lasts for one run. Its key is never written.
    temporary: Option<TempDir>,
}

impl Tls {
    /// Also returns what clients need to trust it.
    pub fn new(folder: Option<&Path>, extra_names: &[String]) -> Result<(Self, Https), Error> {
        extra_names.iter().try_for_each(|name| check_name(name))?;
        let names = authority::names(extra_names);
        let (temporary, folder, (ca_pem, key)) = match folder {
            Some(folder) => (None, folder.to_owned(), folder::open(folder, &names)?),
            None => {
                let key = KeyPair::generate().map_err(failed)?;
                let root = authority::root(&key, &names, SystemTime::now()).map_err(failed)?;
                let temporary = TempDir::with_prefix("tray-mock-").map_err(failed)?;
                let folder = temporary.path().to_owned();
                std::fs::write(folder.join(folder::CERTIFICATE), root.pem()).map_err(failed)?;
                (Some(temporary), folder, (root.pem(), key))
            }
        };
        // A name at a time, to tell which one the authority lacks.
        for name in ["localhost".into()].iter().chain(extra_names) {
            verify_name(&ca_pem, &key, name).map_err(|cause| folder::unusable(&folder, cause))?;
        }
        let (certificate, key) = authority::sign(&key, &names).map_err(failed)?;
        let key_hash = BASE64_STANDARD.encode(Sha256::digest(key.subject_public_key_info()));
        let config = ServerConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()
            .map_err(failed)?
            .with_no_client_auth()
            .with_single_cert(vec![certificate.into()], key.into())
            .map_err(failed)?;
        let ca_file = path::absolute(folder.join(folder::CERTIFICATE)).map_err(failed)?;
        let https = Https {
            ca_file: ca_file.clone(),
            ca_pem,
            key_hash,
            names: extra_names.into(),
            ..Https::default()
        };
        let acceptor = Arc::new(config).into();
        Ok((
            Self {
                acceptor,
                ca_file,
                temporary,
            },
            https,
        ))
    }

    /// Removes what lasts for the run. A connection that is still busy may keep `self` alive.
    pub fn clean_up(&self) {
        if let Some(temporary) = &self.temporary {
            let _best_effort = std::fs::remove_dir_all(temporary);
        }
    }

    /// The decrypted stream, once the client has begun a request on it.
    pub async fn accept(&self, stream: Stream, log: &RequestLog) -> Option<Stream> {
        let advice = || {
            format!(
                "If it rejects the certificate, have it trust {}: set NODE_EXTRA_CA_CERTS, \
                 REQUESTS_CA_BUNDLE or SSL_CERT_FILE, or start it with `tray-mock run --intercept`.",
                self.ca_file.display()
            )
        };
        let handshake = timeout(limits::READ_TIME, self.acceptor.accept(stream)).await;
        let mut stream = match handshake.ok()? {
            Ok(stream) => BufReader::new(stream),
            Err(cause) => {
                let line = format!("A client broke off TLS ({cause}). {}", advice());
                // An alert is a complaint. A client that only closes may have opened a spare connection.
                if cause.kind() == io::ErrorKind::InvalidData {
                    log.notice(line);
                } else {
                    log.refusal(line);
                }
                return None;
            }
        };
        if let Ok([_, ..]) = timeout(limits::IDLE_TIME, stream.fill_buf()).await.ok()? {
            return Some(Box::new(stream));
        }
        // Node checks a certificate after the handshake. A browser's spare connection ends so too.
        log.refusal(format!(
            "A client ended TLS without a request. {}",
            advice()
        ));
        None
    }
}

/// rustls deprecates ring for its lack of post-quantum key exchange, which a mock does not need. It
/// is a small build that needs only a C compiler.
#[allow(deprecated)]
fn provider() -> Arc<CryptoProvider> {
    ring::default_provider().into()
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot set up HTTPS: {cause}"))
}

fn check_name(name: &str) -> Result<(), Error> {
    let parent = name.strip_prefix("*.");
    let cause = match ServerName::try_from(parent.unwrap_or(name)) {
        Ok(ServerName::DnsName(domain))
            if !name.ends_with('.') && (parent.is_none() || domain.as_ref().contains('.')) =>
        {
            return Ok(());
        }
        Ok(_) if parent.is_some() => {
            "is not a valid wildcard; clients take one only before two labels, as in *.app.localhost"
        }
        Ok(ServerName::IpAddress(_)) => return Ok(()),
        _ => "is no host name or address; give it without a scheme or a port",
    };
    Err(Error::invalid(format!("{name:?} {cause}")).about("tls-name"))
}

/// Checks as a client would that a certificate from this authority is good for a name.
fn verify_name(ca_pem: &str, key: &KeyPair, name: &str) -> Result<(), String> {
    use CertificateError::{BadSignature, ExpiredContext, NotValidYetContext, UnknownIssuer};
    use rustls::Error::InvalidCertificate;

    let damaged = || format!("{} is damaged", folder::CERTIFICATE);
    let root = CertificateDer::from_pem_slice(ca_pem.as_bytes()).map_err(|_| damaged())?;
    let mut roots = RootCertStore::empty();
    roots.add(root.clone()).map_err(|_| damaged())?;
    let client = WebPkiServerVerifier::builder_with_provider(roots.into(), provider());
    let client = client.build().map_err(|_| damaged())?;
    let host = ServerName::try_from(name.replace('*', "any")).map_err(|error| error.to_string())?;
    let verify = |certificate: &CertificateDer| {
        client.verify_server_cert(certificate, &[], &host, &[], UnixTime::now())
    };

    // rustls reads the dates of a root only when it is offered as a server's certificate.
    if let Err(InvalidCertificate(ExpiredContext { .. } | NotValidYetContext { .. })) =
        verify(&root)
    {
        return Err("it has expired, or this machine's clock is wrong".into());
    }
    let (server, _) = authority::sign(key, &[name.into()]).map_err(|error| error.to_string())?;
    match verify(server.der()) {
        Ok(_) => Ok(()),
        Err(InvalidCertificate(UnknownIssuer | BadSignature)) => {
            Err("its certificate and its key do not belong together".into())
        }
        Err(_) => Err(format!("it was made without the name {name}")),
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn authority_vouches_for_its_names_alone_and_not_once_it_has_expired() {
        let key = KeyPair::generate().unwrap();
        let names = authority::names(&[]);
        let made = |at| authority::root(&key, &names, at).unwrap().pem();
        let fresh = made(SystemTime::now());
        for name in &names {
            assert_eq!(verify_name(&fresh, &key, name), Ok(()));
        }
        for name in [
            "bank.test",
            "nottray.io",
            "tray.io.test",
            "192.0.2.1",
            "2001:db8::1",
        ] {
            assert!(verify_name(&fresh, &key, name).unwrap_err().contains(name));
        }
        let old = made(SystemTime::now() - Duration::from_secs(3651 * 24 * 3600));
        assert!(
            verify_name(&old, &key, "localhost")
                .unwrap_err()
                .contains("expired")
        );
    }
}

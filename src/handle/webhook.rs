//! Sending the expiring-auth message from a Rust test.

use std::sync::mpsc;

use super::MockAccount;
use crate::error::{Error, ErrorKind};

type Sent = Result<u16, Error>;

impl MockAccount {
    /// Posts Tray's message that an authentication is about to expire, and returns the receiver's
    /// status. `url` must be on loopback or on the host of the builder's `expiring_auth_url`, which
    /// is its default. This needs the feature `webhook`.
    pub async fn send_expiring_auth(&self, auth_id: &str, url: Option<&str>) -> Result<u16, Error> {
        let (done, sent) = tokio::sync::oneshot::channel();
        self.start_sending(auth_id, url, |result| drop(done.send(result)))?;
        sent.await.unwrap_or_else(stopped)
    }

    /// As [`Self::send_expiring_auth`], for a test that has no async runtime.
    pub fn send_expiring_auth_blocking(
        &self,
        auth_id: &str,
        url: Option<&str>,
    ) -> Result<u16, Error> {
        let (done, sent) = mpsc::channel();
        self.start_sending(auth_id, url, move |result| drop(done.send(result)))?;
        sent.recv().unwrap_or_else(stopped)
    }

    /// On the server's runtime, since the caller's clock may be paused.
    fn start_sending(
        &self,
        auth_id: &str,
        url: Option<&str>,
        done: impl FnOnce(Sent) + Send + 'static,
    ) -> Result<(), Error> {
        let notice = self.live()?.read(|data| data.expiry_notice(auth_id))?;
        let server = self.server.clone();
        let url = url.map(String::from);
        let send = async move { done(server.webhook.send(url.as_deref(), &notice).await) };
        self.server.runtime.spawn(send);
        Ok(())
    }
}

fn stopped<T>(_: T) -> Sent {
    Err(Error::new(
        ErrorKind::NotDelivered,
        "the server has stopped",
    ))
}

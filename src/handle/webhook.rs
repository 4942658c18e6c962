//! Sending the expiring-auth message from a Rust test.

use super::MockAccount;
use crate::background::block_on;
use crate::error::{Error, ErrorKind};

impl MockAccount {
    /// Posts Tray's message that an authentication is about to expire, and returns the receiver's
    /// status. `url` must be on loopback or on the host of the builder's `expiring_auth_url`, which
    /// is its default. This needs the feature `webhook`.
    pub async fn send_expiring_auth(&self, auth_id: &str, url: Option<&str>) -> Result<u16, Error> {
        let notice = self.live()?.read(|data| data.expiry_notice(auth_id))?;
        let server = self.server.clone();
        let url = url.map(String::from);
        // On the server's runtime, since the caller's clock may be paused.
        let send = async move { server.webhook.send(url.as_deref(), &notice).await };
        let sent = self.server.runtime.spawn(send).await;
        sent.map_err(|_| Error::new(ErrorKind::NotDelivered, "the server has stopped"))?
    }

    /// As [`Self::send_expiring_auth`], for a test that has no async runtime.
    pub fn send_expiring_auth_blocking(
        &self,
        auth_id: &str,
        url: Option<&str>,
    ) -> Result<u16, Error> {
        block_on(self.send_expiring_auth(auth_id, url))
    }
}

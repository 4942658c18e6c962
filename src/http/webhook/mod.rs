//! Sending the expiring-auth message: the server's only outbound connection.

use reqwest::Url;

use crate::error::{Error, ErrorKind};
use crate::tray::json::Value;
use crate::{limits, outbound};

#[derive(Default)]
pub struct Webhook {
    usual: Option<Url>,
}

impl Webhook {
    pub fn new(usual: Option<&str>) -> Result<Self, Error> {
        parse(usual).map(|usual| Self { usual })
    }

    /// Returns the receiver's status.
    pub async fn send(&self, url: Option<&str>, notice: &Value) -> Result<u16, Error> {
        let url = self.receiver(url)?;
        // Its path and query may hold a secret, which an error must not repeat.
        let origin = url.origin().ascii_serialization();
        let client = outbound::client(url.scheme() == "https", limits::WEBHOOK_TIME).no_proxy();
        let sent = async { client.build()?.post(url).json(notice).send().await };
        let reply = sent.await.map_err(|error| {
            let cause = outbound::cause(error, limits::WEBHOOK_TIME);
            let message = format!("the message did not reach {origin}: {cause}");
            Error::new(ErrorKind::NotDelivered, message)
        })?;
        Ok(reply.status().as_u16())
    }

    /// A caller's choice is narrow, so that a token is no way into the server's network.
    fn receiver(&self, chosen: Option<&str>) -> Result<Url, Error> {
        let Some(url) = parse(chosen)? else {
            let none =
                "the message has nowhere to go; give a `url`, or the mock --expiring-auth-url";
            return self.usual.clone().ok_or_else(|| Error::invalid(none));
        };
        let host = url.host_str().unwrap_or_default();
        if outbound::is_loopback(&url) || self.usual.as_ref().and_then(Url::host_str) == Some(host)
        {
            Ok(url)
        } else {
            Err(Error::invalid(format!(
                "{host} is neither loopback nor the host of --expiring-auth-url"
            )))
        }
    }
}

fn parse(text: Option<&str>) -> Result<Option<Url>, Error> {
    let url = text.map(outbound::web_url);
    url.transpose().map_err(Error::invalid)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn caller_may_choose_loopback_or_the_usual_host_and_no_other() {
        let webhook = Webhook::new(Some("https://app.test/hook")).unwrap();
        let allows = |url| webhook.receiver(Some(url)).is_ok();
        assert!(
            ["http://APP.test:81/x", "http://[::1]/", "http://localhost"].map(allows) == [true; 3]
        );
        let others = [
            "http://app.test.b.test",
            "http://localhost@b.test",
            "http://localhost.test",
        ];
        assert_eq!(others.map(allows), [false; 3]);
    }

    #[tokio::test(start_paused = true)]
    async fn silent_receiver_is_given_up_on_after_ten_seconds() {
        let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", silent.local_addr().unwrap());
        let started = tokio::time::Instant::now();
        let error = Webhook::default()
            .send(Some(&url), &Value::Null)
            .await
            .unwrap_err();
        assert!(error.to_string().ends_with("limit of 10 s"), "{error}");
        assert_eq!(started.elapsed().as_secs(), 10);
    }
}

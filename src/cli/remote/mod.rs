//! A careful GraphQL client, for an account that is real, billed and rate-limited.

mod answer;

use std::time::Duration;

use chrono::{DateTime, Utc};
use reqwest::header::{ACCEPT, CONTENT_TYPE, DATE, HeaderMap, RETRY_AFTER};
use reqwest::{Client, Url};
use serde_json::{Value, json};
use tokio::time::{Instant, sleep, sleep_until};

use crate::cli::output::say;
use crate::outbound::{self, is_loopback};
pub use answer::Answer;

const TOKEN_VARIABLE: &str = "TRAY_MASTER_TOKEN";
/// A third of Tray's rate limit, since the account's own app may be busy too.
const PACE: Duration = Duration::from_millis(100);
const TIMEOUT: Duration = Duration::from_secs(30);
/// The seconds to wait each time that a request meets the rate limit, unless the server says.
const WAITS: [u64; 5] = [1, 2, 4, 8, 16];
const LONGEST_WAIT: u64 = 60;
const REPLY_MIB: usize = 16;

/// Who sends a request.
#[derive(Clone, Copy, PartialEq)]
pub enum Bearer<'a> {
    Master,
    /// The master, with `Content-Type: text/plain`.
    MasterAsPlainText,
    Nobody,
    Other(&'a str),
}

pub struct Remote {
    client: Client,
    url: Url,
    master_token: String,
    pace: Duration,
    next_turn: Instant,
}

impl Remote {
    pub fn from_environment(url: &str) -> Result<Self, String> {
        let token = std::env::var(TOKEN_VARIABLE).unwrap_or_default();
        match token.trim() {
            "" => Err(format!(
                "set {TOKEN_VARIABLE} to the master token of the account"
            )),
            token if token.bytes().all(|byte| byte.is_ascii_graphic()) => {
                Self::new(url, token, PACE)
            }
            _ => Err(format!(
                "{TOKEN_VARIABLE} has a space or a character that no token has"
            )),
        }
    }

    pub fn new(url: &str, master_token: &str, pace: Duration) -> Result<Self, String> {
        let url = checked(url)?;
        let mut client = outbound::client(url.scheme() == "https", TIMEOUT)
            .user_agent(concat!("tray-mock/", env!("CARGO_PKG_VERSION")));
        // Through a proxy, the token would leave the machine unencrypted.
        if url.scheme() == "http" {
            client = client.no_proxy();
        }
        Ok(Self {
            client: client.build().map_err(explain)?,
            url,
            master_token: master_token.into(),
            pace,
            next_turn: Instant::now(),
        })
    }

    /// The `data` of a request that has to succeed, sent with the master token.
    pub async fn data(&mut self, query: &str, variables: Value) -> Result<Value, String> {
        let answer = self.send(Bearer::Master, query, variables).await?;
        answer.into_data()
    }

    /// Sends a request, and sends it again after a wait for as long as it meets the rate limit.
    pub async fn send(
        &mut self,
        bearer: Bearer<'_>,
        query: &str,
        variables: Value,
    ) -> Result<Answer, String> {
        let body = json!({"query": query, "variables": variables});
        let origin = self.url.origin().ascii_serialization();
        let unusable = |cause| format!("no usable answer from {origin}: {cause}");
        let mut waits = WAITS.into_iter();
        loop {
            sleep_until(self.next_turn).await;
            self.next_turn = Instant::now() + self.pace;
            let (answer, retry_after) = self.send_once(bearer, &body).await.map_err(unusable)?;
            if !answer.is_rate_limit() {
                return Ok(answer);
            }
            let usual = waits
                .next()
                .ok_or("the server's rate limit does not let up; try again later")?;
            let seconds = retry_after.unwrap_or(usual).min(LONGEST_WAIT);
            say(format!("met the rate limit; waiting {seconds} s"));
            sleep(Duration::from_secs(seconds)).await;
        }
    }

    async fn send_once(
        &self,
        bearer: Bearer<'_>,
        body: &Value,
    ) -> Result<(Answer, Option<u64>), String> {
        let request = self.client.post(self.url.clone());
        let request = match bearer {
            Bearer::Master => request.bearer_auth(&self.master_token),
            Bearer::MasterAsPlainText => request
                .bearer_auth(&self.master_token)
                .header(CONTENT_TYPE, "text/plain"),
            Bearer::Nobody => request,
            Bearer::Other(token) => request.bearer_auth(token),
        };
        let request = request.header(ACCEPT, "application/json").json(body);
        let mut response = request.send().await.map_err(explain)?;
        let status = response.status().as_u16();
        if response.status().is_redirection() {
            return Err(format!(
                "it redirects (HTTP {status}), and no redirect is followed"
            ));
        }
        let retry_after = retry_after(response.headers());
        let mut bytes = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(explain)? {
            bytes.extend(chunk);
            if bytes.len() > REPLY_MIB << 20 {
                return Err(format!("the reply is over the limit of {REPLY_MIB} MiB"));
            }
        }
        Ok((Answer::new(status, &bytes, &self.master_token), retry_after))
    }
}

/// The seconds to wait. A date counts from the server's own time, where it gives that.
fn retry_after(headers: &HeaderMap) -> Option<u64> {
    let text = |name| headers.get(name)?.to_str().ok();
    let date = |name| DateTime::parse_from_rfc2822(text(name)?).ok();
    if let Ok(seconds) = text(RETRY_AFTER)?.parse() {
        return Some(seconds);
    }
    let now = date(DATE).map_or(Utc::now().timestamp(), |date| date.timestamp());
    let seconds = date(RETRY_AFTER)?.timestamp() - now;
    Some(seconds.try_into().unwrap_or(0))
}

/// No error repeats the URL, in which a token may have been pasted.
fn checked(url: &str) -> Result<Url, &'static str> {
    let example = "the URL must be that of a GraphQL API, such as https://tray.io/graphql";
    let url = Url::parse(url).map_err(|_| example)?;
    match url.scheme() {
        _ if !url.username().is_empty() || url.password().is_some() => {
            Err("the URL must hold no user name or password")
        }
        "https" => Ok(url),
        "http" if is_loopback(&url) => Ok(url),
        "http" => {
            Err("plain HTTP would expose the token, so it is for loopback only; use https://")
        }
        _ => Err(example),
    }
}

fn explain(error: reqwest::Error) -> String {
    outbound::cause(error, TIMEOUT)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        for (sent, seconds) in [
            ("7", Some(7)),
            ("Tue, 01 Jan 2030 00:00:42 GMT", Some(42)),
            ("Mon, 31 Dec 2029 00:00:00 GMT", Some(0)),
            ("soon", None),
        ] {
            let mut headers = HeaderMap::new();
            headers.insert(DATE, "Tue, 01 Jan 2030 00:00:00 GMT".parse().unwrap());
            headers.insert(RETRY_AFTER, sent.parse().unwrap());
            assert_eq!(retry_after(&headers), seconds);
        }
    }

    #[tokio::test(start_paused = true)]
    async fn silent_server_is_given_up_on_and_requests_are_paced() {
        let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", silent.local_addr().unwrap());
        let mut remote = Remote::new(&url, "token", Duration::from_secs(100)).unwrap();
        let started = Instant::now();
        for seconds in [30, 130] {
            let error = remote.data("{ a }", Value::Null).await.unwrap_err();
            assert!(error.ends_with("limit of 30 s"), "{error}");
            assert_eq!(started.elapsed().as_secs(), seconds);
        }
    }
}

//! One connection, from its first byte to its last.

use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use axum::Router;
use axum::body::{Body, HttpBody};
use axum::http::HeaderValue;
use axum::http::header::CONNECTION;
use axum::response::Response;
use http_body_util::BodyExt;
use hyper::Request;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::sync::watch;
use tokio::time::timeout;
use tokio_util::io::InspectReader;
use tower::ServiceExt;

use super::patience::Patience;
use super::reply::{Disconnect, HINT};
use super::request_log::Logged;
use super::server::Server;
use super::stream::Stream;
use crate::limits;

/// How long a closing connection goes on reading what the client still sends.
const LINGER: Duration = Duration::from_secs(5);
/// The first byte of TLS, which no HTTP request starts with.
const HANDSHAKE: u8 = 0x16;

/// What answers on the port.
pub struct Site {
    pub app: Router,
    pub server: Arc<Server>,
}

impl Site {
    pub async fn converse(self: Arc<Self>, stream: Stream, mut stopped: watch::Receiver<()>) {
        let opened = tokio::select! {
            opened = self.open(stream) => opened,
            _ = stopped.changed() => None,
        };
        let Some((mut stream, mistake)) = opened else {
            return;
        };
        let ended = self.speak_http(&mut stream, stopped).await;
        if let Some(Err(error)) = &ended
            && error.is_parse()
        {
            let line = mistake.map_or(
                format!("A request was not valid HTTP: {error}."),
                From::from,
            );
            self.server.log.refusal(line);
        }
        // Closing with unread input resets the connection, and the client would never see its 413.
        if ended.is_some_and(|it| it.err().is_none_or(|error| error.is_parse())) {
            let _already_closed = stream.shutdown().await;
            let _gave_up =
                timeout(LINGER, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await;
        }
    }

    /// Waits for the first bytes, and takes off TLS. Also tells what they are, if that is not HTTP.
    async fn open(&self, stream: Stream) -> Option<(Stream, Option<&'static str>)> {
        // hyper's larger reads pass this buffer by.
        let mut stream = BufReader::with_capacity(64, stream);
        let start = timeout(limits::IDLE_TIME, stream.fill_buf())
            .await
            .ok()?
            .ok()?;
        let mistake = match (start, &self.server.tls) {
            ([HANDSHAKE, ..], Some(tls)) => {
                return Some((tls.accept(Box::new(stream), &self.server.log).await?, None));
            }
            ([HANDSHAKE, ..], None) => Some(
                "A client spoke TLS to a plain port. Give it an http:// URL, or the mock --tls-dir.",
            ),
            ([b'P', b'R', b'I', b' ', ..], _) => {
                Some("A client spoke HTTP/2. The mock speaks HTTP/1.1.")
            }
            _ => None,
        };
        Some((Box::new(stream), mistake))
    }

    /// `None` if it was the server that ended it.
    async fn speak_http(
        &self,
        stream: &mut Stream,
        mut stopped: watch::Receiver<()>,
    ) -> Option<hyper::Result<()>> {
        let patience = Patience::new();
        let stream = InspectReader::new(stream, |input| {
            if !input.is_empty() {
                patience.note_input();
            }
        });
        let service = service_fn(|request| patience.answering(self.respond(request)));
        let connection = http1::Builder::new()
            // A request goes on when its client stops sending or gives up, as it would at Tray.
            .half_close(true)
            .header_read_timeout(None)
            .serve_connection(TokioIo::new(stream), service);
        let mut connection = pin!(connection);
        tokio::select! {
            biased;
            ended = connection.as_mut() => return Some(ended),
            () = patience.run_out() => return None,
            _ = stopped.changed() => connection.as_mut().graceful_shutdown(),
        }
        let _stopping_anyway = connection.await;
        None
    }

    async fn respond(&self, request: Request<Incoming>) -> io::Result<Response> {
        let (method, uri, started) = (
            request.method().clone(),
            request.uri().clone(),
            Instant::now(),
        );
        let read = Arc::new(AtomicBool::new(request.body().is_end_stream()));
        let at_end = read.clone();
        let note_end = async move {
            at_end.store(true, Ordering::Relaxed);
            None
        };
        let request = request.map(|body| Body::new(body.with_trailers(note_end)));
        let Ok(mut response) = self.app.clone().oneshot(request).await;
        if let Some(hint) = response.headers().get(HINT)
            && response.extensions().get::<Logged>().is_none()
        {
            // Not the query, which may hold a code.
            let (what, status) = (format!("{method} {}", uri.path()), response.status());
            (self.server.log).answer(&what, status.as_str(), started, hint.to_str().ok());
        }
        // After a reply to an unread body, such as a 401, hyper may close without saying so. A client
        // that had put the connection back in its pool would lose its next request.
        if !read.load(Ordering::Relaxed) {
            (response.headers_mut()).insert(CONNECTION, HeaderValue::from_static("close"));
        }
        match response.extensions().get::<Disconnect>() {
            Some(_) => Err(io::ErrorKind::ConnectionAborted.into()),
            None => Ok(response),
        }
    }
}

#[cfg(test)]
mod tests {
    use tokio::io::AsyncReadExt;
    use tokio::time::{Instant, sleep};

    use super::*;

    #[tokio::test(start_paused = true)]
    async fn idle_connection_lasts_an_hour_and_a_half_sent_head_30_seconds() {
        let request = "GET / HTTP/1.1\r\nHost: x\r\n\r\n";
        for (after_pause, replies, seconds) in [(request, 2, 3600), ("GET / HT", 1, 30)] {
            let site = Arc::new(Site {
                app: Router::new(),
                server: Server::for_tests(),
            });
            let ((mut client, stream), (_running, stopped)) =
                (tokio::io::duplex(999), watch::channel(()));
            tokio::spawn(site.converse(Box::new(stream), stopped));
            client.write_all(request.as_bytes()).await.unwrap();
            sleep(Duration::from_secs(3599)).await;
            client.write_all(after_pause.as_bytes()).await.unwrap();
            let (sent, mut received) = (Instant::now(), String::new());
            client.read_to_string(&mut received).await.unwrap();
            assert_eq!(received.matches("HTTP/1.1 404").count(), replies);
            assert_eq!(sent.elapsed().as_secs(), seconds);
        }
    }
}

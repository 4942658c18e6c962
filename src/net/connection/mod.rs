//! One connection, from its first byte to its last.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use axum::body::{Body, Bytes, HttpBody};
use axum::http::HeaderValue;
use axum::http::header::CONNECTION;
use axum::http::uri::Scheme;
use axum::response::Response;
use http_body_util::BodyExt;
use hyper::Request;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader, BufWriter};
use tokio::time::timeout;
use tokio_util::io::{InspectReader, InspectWriter};

use super::proxy;
use super::stream::{Stream, rewound};
use super::timeouts::Timeouts;
use super::tls::Tls;
use crate::http::app::App;
use crate::limits;

/// How long a closing connection goes on reading what the client still sends.
const LINGER: Duration = Duration::from_secs(5);
/// The first byte of TLS, which no HTTP request starts with.
const HANDSHAKE: u8 = 0x16;

/// What all connections share: the app, and how to speak TLS and act as a proxy.
pub struct Site {
    pub app: App,
    pub tls: Option<Tls>,
    pub intercepts: bool,
}

/// What a stream's first bytes are.
#[derive(Clone, Copy, PartialEq)]
enum Opening {
    Http,
    Https,
    Mistake(&'static str),
}

/// How HTTP ended on a stream.
enum End {
    /// The server gave up or stopped, or the connection broke.
    Cut,
    Closing,
    /// A CONNECT was granted. These bytes came right after it.
    Tunnel(Bytes),
}

impl Site {
    pub async fn serve_connection(self: Arc<Self>, stream: Stream) {
        if let Some(tunnel) = self.serve(stream, false).await {
            self.serve(tunnel, true).await;
        }
    }

    /// Serves a stream to its end, or until it becomes a tunnel, which is returned.
    async fn serve(&self, stream: Stream, is_tunnel: bool) -> Option<Stream> {
        let stopping = &self.app.server.stopping;
        let (mut stream, opening) = stopping.run_until_cancelled(self.open(stream)).await??;
        match self.serve_http(&mut stream, opening, is_tunnel).await {
            End::Cut => return None,
            End::Tunnel(unread) => return Some(rewound(stream, unread)),
            End::Closing => {}
        }
        // Closing with unread input resets the connection, and the client would never see its 413.
        let linger = async {
            stream.shutdown().await?;
            tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
        };
        let _gave_up = timeout(LINGER, linger).await;
        None
    }

    /// Waits for the first bytes, and does the TLS handshake if they start one.
    async fn open(&self, stream: Stream) -> Option<(Stream, Opening)> {
        // The buffer is small, so that hyper's larger reads bypass it.
        let mut stream = BufReader::with_capacity(64, stream);
        let start = timeout(limits::IDLE_TIME, stream.fill_buf())
            .await
            .ok()?
            .ok()?;
        let opening = match (start, &self.tls) {
            ([HANDSHAKE, ..], Some(tls)) => {
                let stream = tls.accept(Box::new(stream), &self.app.server.log).await?;
                return Some((stream, Opening::Https));
            }
            ([HANDSHAKE, ..], None) => Opening::Mistake(
                "A client spoke TLS to a plain port. Give it an http:// URL, or the mock --tls-dir.",
            ),
            ([b'P', b'R', b'I', b' ', ..], _) => {
                Opening::Mistake("A client spoke HTTP/2. The mock speaks HTTP/1.1.")
            }
            _ => Opening::Http,
        };
        Some((Box::new(stream), opening))
    }

    async fn serve_http(&self, stream: &mut Stream, opening: Opening, is_tunnel: bool) -> End {
        let timeouts = &Timeouts::new();
        let is_tunnel_granted = &AtomicBool::new(false);
        let stream = InspectReader::new(stream, |input| {
            if !input.is_empty() {
                timeouts.note_input();
            }
        });
        let stream = InspectWriter::new(stream, |_| timeouts.note_output());
        // Joins a small reply's head and body. The system sends one piece faster than two.
        let stream = BufWriter::new(stream);
        let service = service_fn(|request: Request<Incoming>| async move {
            timeouts.note_request();
            let proxied = proxy::answer(self, request.method(), request.uri(), is_tunnel);
            let reply = match proxied {
                Some(answer) => {
                    is_tunnel_granted.store(answer.status().is_success(), Ordering::Relaxed);
                    Ok(answer)
                }
                None => self.respond(request, opening).await,
            };
            // Other requests that are ready run first, so replies leave together. Waking a client
            // for each one costs a busy server more than a small operation does.
            tokio::task::yield_now().await;
            timeouts.note_reply();
            reply
        });
        let mut connection = http1::Builder::new()
            // A request goes on when its client stops sending or gives up, as it would at Tray.
            .half_close(true)
            .header_read_timeout(None)
            .serve_connection(TokioIo::new(stream), service);
        let ended = tokio::select! {
            biased;
            ended = &mut connection => ended,
            () = timeouts.expired() => return End::Cut,
            () = self.app.server.stopping.cancelled() => {
                std::pin::Pin::new(&mut connection).graceful_shutdown();
                let _stopping_anyway = connection.await;
                return End::Cut;
            }
        };
        match ended {
            Ok(()) if is_tunnel_granted.load(Ordering::Relaxed) => {
                End::Tunnel(connection.into_parts().read_buf)
            }
            Ok(()) => End::Closing,
            Err(error) if error.is_parse() => {
                self.app.server.log.refusal(match opening {
                    Opening::Mistake(mistake) => mistake.into(),
                    _ => format!("A request was not valid HTTP: {error}."),
                });
                End::Closing
            }
            Err(_) => End::Cut,
        }
    }

    async fn respond(&self, request: Request<Incoming>, opening: Opening) -> io::Result<Response> {
        let is_body_read = Arc::new(AtomicBool::new(request.body().is_end_stream()));
        let flag = is_body_read.clone();
        // Trailers are asked for only once the whole body has been read.
        let note_end = async move {
            flag.store(true, Ordering::Relaxed);
            None
        };
        let mut request = request.map(|body| Body::new(body.with_trailers(note_end)));
        if opening == Opening::Https {
            request.extensions_mut().insert(Scheme::HTTPS);
        }
        let response = self.app.respond(request).await;
        let mut response = response.ok_or(io::ErrorKind::ConnectionAborted)?;
        // After a reply to an unread body, such as a 401, hyper may close without saying so. A client
        // that had put the connection back in its pool would lose its next request.
        if !is_body_read.load(Ordering::Relaxed) {
            response
                .headers_mut()
                .insert(CONNECTION, HeaderValue::from_static("close"));
        }
        Ok(response)
    }
}

#[cfg(test)]
mod tests;

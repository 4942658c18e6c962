//! Notices a reply that goes out before its request's body has been read, as a 401 or a 413 does.
//!
//! hyper may then close the connection without saying so, and a client that has already put it back
//! in its pool loses its next request.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, ready};

use axum::body::{Body, Bytes};
use axum::http::header::CONNECTION;
use axum::http::{HeaderValue, Request};
use axum::response::Response;
use hyper::body::{Body as HttpBody, Frame, Incoming, SizeHint};

/// Whether a body has been read to its end.
pub struct Progress(Arc<AtomicBool>);

struct Watched {
    body: Incoming,
    ended: Arc<AtomicBool>,
}

pub fn watch(request: Request<Incoming>) -> (Request<Body>, Progress) {
    let ended = Arc::new(AtomicBool::new(request.body().is_end_stream()));
    let progress = Progress(ended.clone());
    (
        request.map(|body| Body::new(Watched { body, ended })),
        progress,
    )
}

impl Progress {
    pub fn close_if_unread(&self, response: &mut Response) {
        if !self.0.load(Ordering::Relaxed) {
            (response.headers_mut()).insert(CONNECTION, HeaderValue::from_static("close"));
        }
    }
}

impl HttpBody for Watched {
    type Data = Bytes;
    type Error = hyper::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<hyper::Result<Frame<Bytes>>>> {
        let frame = ready!(Pin::new(&mut self.body).poll_frame(cx));
        if frame.is_none() || self.body.is_end_stream() {
            self.ended.store(true, Ordering::Relaxed);
        }
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}

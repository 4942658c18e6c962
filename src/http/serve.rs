//! Accepts and serves connections. `axum::serve` has no read timeout and cannot drop a connection
//! on purpose, so this drives hyper itself.

use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use axum::Router;
use axum::body::{Body, HttpBody};
use axum::http::HeaderValue;
use axum::http::header::CONNECTION;
use axum::response::Response;
use futures_util::future::join_all;
use http_body_util::BodyExt;
use hyper::Request;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tower::ServiceExt;

use super::reply::Disconnect;
use crate::limits;

/// How long a stop waits for requests that have begun.
const GRACE: Duration = Duration::from_secs(1);
/// How long a closing connection goes on reading what the client still sends.
const LINGER: Duration = Duration::from_secs(5);

pub async fn serve(listeners: Vec<TcpListener>, app: Router, stop: impl Future) {
    let (stopping, stopped) = watch::channel(());
    let accepting = listeners
        .into_iter()
        .map(|it| accept(it, app.clone(), stopped.clone()));
    let accepting = join_all(accepting);
    drop(stopped);
    tokio::select! {
        _ = accepting => {}
        _ = stop => {}
    }
    stopping.send_replace(());
    let _cut_short = timeout(GRACE, stopping.closed()).await;
}

async fn accept(listener: TcpListener, app: Router, stopped: watch::Receiver<()>) {
    loop {
        match listener.accept().await {
            Ok((stream, _)) => drop(tokio::spawn(converse(stream, app.clone(), stopped.clone()))),
            // Most likely out of file descriptors, which only waiting can mend.
            Err(_) => sleep(Duration::from_millis(20)).await,
        }
    }
}

async fn converse(mut stream: TcpStream, app: Router, mut stopped: watch::Receiver<()>) {
    let _best_effort = stream.set_nodelay(true);
    let ended = {
        let service = hyper::service::service_fn(|request| respond(&app, request));
        let connection = http1::Builder::new()
            // A request goes on when its client stops sending or gives up, as it would at Tray.
            .half_close(true)
            .timer(TokioTimer::new())
            .header_read_timeout(limits::READ_TIME)
            .serve_connection(TokioIo::new(&mut stream), service);
        let mut connection = pin!(connection);
        tokio::select! {
            biased;
            ended = connection.as_mut() => ended,
            _ = stopped.changed() => {
                connection.as_mut().graceful_shutdown();
                return drop(connection.await);
            }
        }
    };
    drop(stopped);
    // Closing with unread input resets the connection, and the client would never see its 413.
    if ended.is_ok() || ended.is_err_and(|error| error.is_parse()) {
        let _already_closed = stream.shutdown().await;
        let _gave_up = timeout(LINGER, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await;
    }
}

async fn respond(app: &Router, request: Request<Incoming>) -> io::Result<Response> {
    let read = Arc::new(AtomicBool::new(request.body().is_end_stream()));
    let at_end = read.clone();
    let note_end = async move {
        at_end.store(true, Ordering::Relaxed);
        None
    };
    let request = request.map(|body| Body::new(body.with_trailers(note_end)));
    let Ok(mut response) = app.clone().oneshot(request).await;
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

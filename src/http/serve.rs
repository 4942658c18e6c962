//! Accepts and serves connections. `axum::serve` has no read timeout and cannot drop a connection
//! on purpose, so this drives hyper itself.

use std::convert::Infallible;
use std::io;
use std::panic::AssertUnwindSafe;
use std::pin::pin;
use std::time::Duration;

use axum::body::Body;
use axum::http::StatusCode;
use axum::response::Response;
use futures_util::FutureExt;
use futures_util::future::join_all;
use hyper::Request;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tower::{Layer, ServiceExt};
use tower_http::cors::CorsLayer;

use super::reply::{self, Disconnect};
use super::unread;
use crate::limits;

/// How long a stop waits for requests that have begun.
const GRACE: Duration = Duration::from_secs(1);
/// How long a closing connection goes on reading what the client still sends.
const LINGER: Duration = Duration::from_secs(5);

pub trait Handler: Clone + Send + Sync + 'static {
    fn handle(&self, request: Request<Body>) -> impl Future<Output = Response> + Send;
}

#[derive(Clone)]
pub struct App<H> {
    pub handler: H,
    pub cors: Option<CorsLayer>,
}

pub async fn serve(listeners: Vec<TcpListener>, app: App<impl Handler>, stop: impl Future) {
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

async fn accept(listener: TcpListener, app: App<impl Handler>, stopped: watch::Receiver<()>) {
    loop {
        match listener.accept().await {
            Ok((stream, _)) => drop(tokio::spawn(converse(stream, app.clone(), stopped.clone()))),
            // Most likely out of file descriptors, which only waiting can mend.
            Err(_) => sleep(Duration::from_millis(20)).await,
        }
    }
}

async fn converse(mut stream: TcpStream, app: App<impl Handler>, mut stopped: watch::Receiver<()>) {
    let _best_effort = stream.set_nodelay(true);
    let ended = {
        let service = hyper::service::service_fn(|request| respond(&app, request));
        let connection = http1::Builder::new()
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

async fn respond(app: &App<impl Handler>, request: Request<Incoming>) -> io::Result<Response> {
    let (request, progress) = unread::watch(request);
    let handle = |request| catch_panic(&app.handler, request);
    let Ok(mut response) = match &app.cors {
        Some(cors) => Box::pin(cors.layer(tower::service_fn(handle)).oneshot(request)).await,
        None => handle(request).await,
    };
    progress.close_if_unread(&mut response);
    match response.extensions().get::<Disconnect>() {
        Some(_) => Err(io::ErrorKind::ConnectionAborted.into()),
        None => Ok(response),
    }
}

async fn catch_panic(
    handler: &impl Handler,
    request: Request<Body>,
) -> Result<Response, Infallible> {
    let hint = "tray-mock panicked, which is a bug in it. Its stderr says where.";
    let caught = AssertUnwindSafe(handler.handle(request))
        .catch_unwind()
        .await;
    Ok(caught.unwrap_or_else(|_| reply::tray_status(StatusCode::INTERNAL_SERVER_ERROR, hint)))
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::store::Store;
    use crate::store::account::{Account, Settings};

    impl Handler for Arc<Account> {
        async fn handle(&self, request: Request<Body>) -> Response {
            self.write(|data| {
                assert_ne!(request.uri().path(), "/panic", "on purpose");
                Response::new(data.solutions.len().to_string().into())
            })
        }
    }

    #[tokio::test]
    async fn panic_becomes_trays_500_and_leaves_the_account_usable() {
        let account = Store::new("token", Settings::default()).unwrap().default;
        account.reset().unwrap();
        let bound = crate::http::listen::bind("127.0.0.1", 0).unwrap();
        let app = App {
            handler: account,
            cors: None,
        };
        tokio::spawn(serve(bound.listeners, app, std::future::pending::<()>()));
        let client = reqwest::Client::builder().no_proxy().build().unwrap();

        let failed = client
            .get(format!("{}/panic", bound.url))
            .send()
            .await
            .unwrap();
        assert_eq!(failed.status(), 500);
        assert_eq!(
            failed.text().await.unwrap(),
            r#"{"message":"Internal server error"}"#
        );
        let next = client.get(&bound.url).send().await.unwrap();
        assert_eq!(next.text().await.unwrap(), "2");
    }
}

//! Accepts connections. `axum::serve` has no read timeout and cannot drop a connection on purpose,
//! so this drives hyper itself.

use std::sync::Arc;
use std::time::Duration;

use futures_util::future::join_all;
use tokio::net::TcpListener;
use tokio::sync::watch;
use tokio::time::{sleep, timeout};

use super::connection::Site;

/// How long a stop waits for requests that have begun.
const GRACE: Duration = Duration::from_secs(1);

pub async fn serve(listeners: Vec<TcpListener>, site: Arc<Site>, stop: impl Future) {
    let (stopping, stopped) = watch::channel(());
    let accepting = listeners
        .into_iter()
        .map(|listener| accept(listener, site.clone(), stopped.clone()));
    let accepting = join_all(accepting);
    drop(stopped);
    tokio::select! {
        _ = accepting => {}
        _ = stop => {}
    }
    stopping.send_replace(());
    let _cut_short = timeout(GRACE, stopping.closed()).await;
}

async fn accept(listener: TcpListener, site: Arc<Site>, stopped: watch::Receiver<()>) {
    loop {
        match listener.accept().await {
            Ok((stream, _)) => {
                let _best_effort = stream.set_nodelay(true);
                tokio::spawn(
                    site.clone()
                        .serve_connection(Box::new(stream), stopped.clone()),
                );
            }
            // Most likely out of file descriptors, which only waiting can mend.
            Err(_) => sleep(Duration::from_millis(20)).await,
        }
    }
}

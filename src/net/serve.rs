//! Accepts connections. `axum::serve` has no read timeout and cannot drop a connection on purpose,
//! so this drives hyper itself.

use std::sync::Arc;
use std::time::Duration;

use futures_util::future::join_all;
use tokio::net::TcpListener;
use tokio::time::{sleep, timeout};
use tokio_util::task::TaskTracker;

use super::connection::Site;

/// How long a stop waits for requests that have begun.
const GRACE: Duration = Duration::from_secs(1);

/// Until the server is stopping.
pub async fn serve(listeners: Vec<TcpListener>, site: &Arc<Site>) {
    let connections = TaskTracker::new();
    let accepting = listeners
        .into_iter()
        .map(|listener| accept(listener, site, &connections));
    let stopping = &site.app.server.stopping;
    stopping.run_until_cancelled(join_all(accepting)).await;
    connections.close();
    let _cut_short = timeout(GRACE, connections.wait()).await;
}

async fn accept(listener: TcpListener, site: &Arc<Site>, connections: &TaskTracker) {
    loop {
        match listener.accept().await {
            Ok((stream, _)) => {
                let _best_effort = stream.set_nodelay(true);
                connections.spawn(site.clone().serve_connection(Box::new(stream)));
            }
            // Most likely out of file descriptors, which only waiting can mend.
            Err(_) => sleep(Duration::from_millis(20)).await,
        }
    }
}

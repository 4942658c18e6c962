//! Long work must not hold up other requests, which wait on the same few threads. So a request runs *aside*
//! if its body is large, or its account is. `App`, `require_master` and the pipeline see to that, so a handler
//! that works on its body and one account needs to do nothing.

use std::sync::LazyLock;

use axum::body::HttpBody;
use axum::extract::Request;
use axum::http::header::TRANSFER_ENCODING;
use tokio::runtime::{Builder, Runtime};
use tokio::task::block_in_place;

use crate::background::STACK;
use crate::limits;

pub fn has_large_body(request: &Request) -> bool {
    request.body().size_hint().lower() > limits::LARGE_BODY
        || request.headers().contains_key(TRANSFER_ENCODING)
}

/// tokio first hands this thread's other requests to a new one. That costs more than a small request does.
pub fn run<T>(work: impl Future<Output = T>) -> impl Future<Output = T> {
    // Boxed, so that this rare case does not make every request's future large.
    let mut work = Box::pin(work);
    std::future::poll_fn(move |context| block_in_place(|| work.as_mut().poll(context)))
}

/// For an app's calls to a large account, nearly all of which are quick. A thread that is waiting already
/// costs half of what [`run`] does.
pub async fn run_in_pool<T: Send + 'static>(work: impl Future<Output = T> + Send + 'static) -> T {
    static POOL: LazyLock<Runtime> = LazyLock::new(|| {
        let mut pool = Builder::new_multi_thread();
        pool.worker_threads(limits::LARGE_CALLS)
            .thread_stack_size(STACK);
        pool.enable_time().build().expect("it needs only threads")
    });
    POOL.spawn(work).await.expect("the work does not panic")
}

//! Long work must not hold up other requests, which wait on the same few threads. So a request runs *aside*
//! if its body is large, or its account is. `App`, `require_master` and the pipeline see to that, so a handler
//! that works on its body and one account needs to do nothing.

use axum::body::HttpBody;
use axum::extract::Request;
use axum::http::header::TRANSFER_ENCODING;
use tokio::task::block_in_place;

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

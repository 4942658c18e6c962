//! Long work must not hold up other requests, which wait on the same few threads. So it runs *aside*:
//! tokio first hands those requests to another thread. That costs as much as a small request does,
//! which is why only work that may be long does it.
//!
//! A handler that works on its body and one account needs to do nothing for this:
//! [`App`](super::app::App) asks [`may_be_long`] about every request.

use axum::body::HttpBody;
use axum::extract::Request;
use axum::http::header::TRANSFER_ENCODING;
use tokio::task::block_in_place;

use crate::limits;
use crate::store::Store;

/// Work is long only on a large body or on a large account. The request's account is not known yet, so
/// any large one counts. GraphQL is left out, since its plan tells more: see [`crate::graphql::is_long`].
pub fn may_be_long(request: &Request, store: &Store) -> bool {
    request.body().size_hint().lower() > limits::LARGE_BODY
        || request.headers().contains_key(TRANSFER_ENCODING)
        || (request.uri().path() != "/graphql" && store.is_large())
}

pub fn run<T>(work: impl Future<Output = T>) -> impl Future<Output = T> {
    // Boxed, so that this rare case does not make every request's future large.
    let mut work = Box::pin(work);
    std::future::poll_fn(move |context| block_in_place(|| work.as_mut().poll(context)))
}

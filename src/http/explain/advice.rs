//! Hints about mistakes that Tray's own answer does not explain.

use axum::extract::Request;

use crate::http::api::pipeline::Api;
use crate::http::wire::host;
use crate::store::Store;
use crate::store::view::AccountView;
use crate::tray::credentials::{Death, Rejection};
use crate::tray::hosts;

pub fn on_host<A: Api>(request: &Request) -> Option<String> {
    let host = host::name(request.uri(), request.headers())?;
    let documented = hosts::documented_instead_of(host, A::HOST_PREFIX)?;
    Some(format!(
        "warning: Tray documents this API only on {documented}, and may not answer it on {host}."
    ))
}

/// Where an id is that the caller's account lacks.
pub fn on_missing_id(id: &str, account: &AccountView, store: &Store) -> Option<&'static str> {
    if account.read(|data| data.has_id(id)) {
        return None;
    }
    store.default_view().read(|data| data.has_id(id)).then_some(
        "That id is in the default account, and this request's token is for another account.",
    )
}

/// Explains a token that its account refused.
pub fn on_dead_token(token: &str, mut rejection: Rejection, account: &AccountView) -> String {
    let may_have_expired = matches!(rejection.death(), None | Some(Death::Expired(_)));
    if !(may_have_expired && account.seed_lists(token)) {
        return rejection.explain();
    }
    rejection.cause = Some("it expired before a restart, or the saved state lacks it".into());
    format!(
        "{} The seed lists this token, which lasts 2 days from loading unless it has an \
         `expiresAt`. Give it a late one. Each merge of the seed renews it, and so does a reset.",
        rejection.explain()
    )
}

/// Puts one more sentence at the end of a hint.
pub fn append(hint: &mut Option<String>, advice: &str) {
    *hint = Some(match hint.take() {
        Some(start) => format!("{}. {advice}", start.trim_end_matches('.')),
        None => advice.into(),
    });
}

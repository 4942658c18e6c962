//! Saving and cancelling a page. Each call bears the key that only the page that spent the code has.

use std::sync::Arc;

use axum::extract::State;
use axum::http::HeaderMap;
use axum::routing::post;
use axum::{Json, Router};
use serde_json::{Value, json};

use super::popups::status;
use crate::error::Error;
use crate::http::bearer;
use crate::http::control::Body;
use crate::http::server::Server;
use crate::http::wire::error::HttpError;
use crate::tray::Data;
use crate::tray::credentials::Kind;
use crate::tray::pages::{Form, Saved};

type Reply = Result<Json<Value>, HttpError>;

pub fn routes() -> Router<Arc<Server>> {
    let wizard = |server, headers, Body(form)| save_page(server, headers, Form::Wizard(form));
    let dialog = |server, headers, Body(form)| save_page(server, headers, Form::Dialog(form));
    Router::new()
        .route("/external/submit/wizard", post(wizard))
        .route("/external/submit/dialog", post(dialog))
        .route("/external/submit/cancel", post(cancel_page))
}

async fn save_page(State(server): State<Arc<Server>>, headers: HeaderMap, form: Form) -> Reply {
    with_key(&server, &headers, |data, key| {
        data.submit_page(key, form).map(answer)
    })
}

async fn cancel_page(State(server): State<Arc<Server>>, headers: HeaderMap) -> Reply {
    with_key(&server, &headers, |data, key| {
        Ok(json!({"saved": data.cancel_page(key)?.map(answer)}))
    })
}

fn answer(saved: Saved) -> Value {
    match saved {
        Some(saved) => json!({"authId": saved.id, "authType": saved.service.auth_type}),
        None => json!({}),
    }
}

fn with_key(
    server: &Server,
    headers: &HeaderMap,
    act: impl FnOnce(&mut Data, &str) -> Result<Value, Error>,
) -> Reply {
    let key = bearer::token(headers).unwrap_or_default();
    let done = match server.store.find(key) {
        Some(account) => account.write(|data| act(data, key)),
        None => Err(server.store.rejection(key, Kind::PageKey).into()),
    };
    let refuse = |error| HttpError::new(status(&error), error.to_string());
    done.map(Json).map_err(refuse)
}

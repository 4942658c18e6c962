//! Saving and cancelling a page. Each call bears the key that only the page that spent the code has.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::http::HeaderMap;
use serde_json::{Value, json};

use super::popups::status;
use crate::error::Error;
use crate::http::bearer;
use crate::http::control::Body;
use crate::http::server::Server;
use crate::http::wire::error::HttpError;
use crate::tray::Data;
use crate::tray::credentials::Kind;
use crate::tray::pages::{AuthForm, Form, Saved, WizardForm};

type Reply = Result<Json<Value>, HttpError>;

pub async fn finish_wizard(
    State(server): State<Arc<Server>>,
    headers: HeaderMap,
    Body(form): Body<WizardForm>,
) -> Reply {
    with_key(&server, &headers, |data, key| {
        data.submit_page(key, Form::Wizard(form)).map(answer)
    })
}

pub async fn finish_dialog(
    State(server): State<Arc<Server>>,
    headers: HeaderMap,
    Body(form): Body<AuthForm>,
) -> Reply {
    with_key(&server, &headers, |data, key| {
        data.submit_page(key, Form::Dialog(form)).map(answer)
    })
}

pub async fn cancel_page(State(server): State<Arc<Server>>, headers: HeaderMap) -> Reply {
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

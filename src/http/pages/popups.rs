//! Opening the Config Wizard and the auth dialog, which spends a code.

use std::sync::Arc;

use axum::extract::State;
use axum::http::request::Parts;
use axum::http::{Method, StatusCode};
use axum::response::{Html, IntoResponse, Response};

use super::page;
use super::views::{Dialog, Frame, Refused, Wizard};
use crate::http::server::Server;
use crate::http::wire::{host, reply};
use crate::tray::credentials::{Death, Kind};
use crate::tray::ids::Secret;
use crate::tray::pages::{Address, PageError, Subject};

/// Any path under `/external/`, so that a wrong one gets a page that tells the app.
pub async fn open_page(State(server): State<Arc<Server>>, head: Parts) -> Response {
    let path = head.uri.path();
    let root = "../".repeat(path.matches('/').count().saturating_sub(1));
    open(&server, &head, &root).unwrap_or_else(|error| {
        let status = status(&error);
        let message = error.to_string();
        let (reason, title) = headline(&error);
        let refused = Refused {
            frame: Frame {
                root: &root,
                key: Secret::default(),
            },
            is_wizard: !path.starts_with("/external/auth"),
            reason,
            title,
            message: &message,
        };
        reply::with_hint((status, page(&refused)).into_response(), Some(&message))
    })
}

fn open(server: &Server, head: &Parts, root: &str) -> Result<Response, PageError> {
    let host = host::name(&head.uri, &head.headers).unwrap_or_default();
    let address = Address::parse(host, head.uri.path(), head.uri.query().unwrap_or_default())?;
    let Address {
        task,
        code,
        region,
        validates,
        asks_name,
    } = address;
    if code.is_empty() {
        return Err(PageError::NoCode);
    }
    let account = server.store.find(&code);
    let account = account.ok_or_else(|| server.store.rejection(&code, Kind::Code))?;
    account.enter_region(region, Kind::Code)?;
    account.write(|data| {
        if head.method == Method::HEAD {
            data.check_page(&code, &task)?;
            return Ok(Html("").into_response());
        }
        let (key, subject) = data.open_page(&code, task.clone())?;
        let frame = Frame { root, key };
        Ok(match subject {
            Subject::Instance(instance) => page(&Wizard::new(frame, &instance, validates, data)),
            Subject::Services(offered) => page(&Dialog::create(frame, offered, task, asks_name)),
            Subject::Authentication(edited) => page(&Dialog::edit(frame, &edited, asks_name)),
        })
    })
}

pub fn status(error: &PageError) -> StatusCode {
    match error {
        PageError::Refused(refusal) if refusal.code.is_some() => StatusCode::NOT_FOUND,
        PageError::Refused(_) => StatusCode::BAD_REQUEST,
        _ => StatusCode::FORBIDDEN,
    }
}

/// A word for tests, and a title for people.
fn headline(error: &PageError) -> (&'static str, &'static str) {
    match error {
        PageError::Dead(rejection) => match rejection.death() {
            Some(Death::Used(_)) => ("used", "This code was already used"),
            Some(Death::Expired(_)) => ("expired", "This code has expired"),
            Some(Death::UserRemoved(_)) | None => ("unknown", "This code is unknown"),
        },
        PageError::NoCode => ("unknown", "This address has no code"),
        PageError::Foreign(_) => ("foreign", "This code is for another user"),
        PageError::Refused(_) | PageError::Outdated => ("missing", "There is nothing to show"),
    }
}

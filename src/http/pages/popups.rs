//! Opening the Config Wizard and the auth dialog, which spends a code.

use std::sync::Arc;

use axum::extract::State;
use axum::http::request::Parts;
use axum::http::{Method, StatusCode};
use axum::response::{Html, IntoResponse, Response};

use super::page;
use super::views::{Dialog, Frame, Refused, Wizard};
use crate::error::{Error, ErrorKind};
use crate::http::server::Server;
use crate::http::wire::{host, reply};
use crate::tray::credentials::Kind;
use crate::tray::pages::{Address, NO_CODE, Subject};

/// Any path under `/external/`, so that a wrong one gets a page that tells the app.
pub async fn open_page(State(server): State<Arc<Server>>, head: Parts) -> Response {
    let path = head.uri.path();
    let root = &"../".repeat(path.matches('/').count().saturating_sub(1));
    open(&server, &head, root).unwrap_or_else(|error| {
        let status = status(&error);
        let message = error.to_string();
        let (reason, title) = headline(&error);
        let refused = Refused {
            frame: Frame { root, key: "" },
            is_wizard: !path.starts_with("/external/auth"),
            reason,
            title,
            message: &message,
        };
        reply::with_hint((status, page(&refused)).into_response(), Some(&message))
    })
}

fn open(server: &Server, head: &Parts, root: &str) -> Result<Response, Error> {
    let host = host::name(&head.uri, &head.headers).unwrap_or_default();
    let address = Address::parse(host, head.uri.path(), head.uri.query().unwrap_or_default())?;
    let Address { task, code, .. } = &address;
    let account = server.store.find(code);
    let account = account.ok_or_else(|| server.store.rejection(code, Kind::Code))?;
    account.enter_region(address.region, Kind::Code)?;
    account.write(|data| {
        if head.method == Method::HEAD {
            data.check_page(code, task)?;
            return Ok(Html("").into_response());
        }
        let (key, subject) = data.open_page(code, task.clone())?;
        let frame = Frame { root, key: &key };
        Ok(match &subject {
            Subject::Instance(instance) => page(&Wizard {
                frame,
                address: &address,
                instance,
                data,
            }),
            Subject::Services(offered) => page(&Dialog::create(frame, &address, offered)),
            Subject::Authentication(edited) => page(&Dialog::edit(frame, &address, edited)),
        })
    })
}

pub fn status(error: &Error) -> StatusCode {
    match error.kind() {
        ErrorKind::NotFound => StatusCode::NOT_FOUND,
        ErrorKind::InvalidRequest => StatusCode::BAD_REQUEST,
        _ => StatusCode::FORBIDDEN,
    }
}

/// A word for tests, and a title for people.
fn headline(error: &Error) -> (&'static str, &'static str) {
    match error.kind() {
        _ if error.to_string() == NO_CODE => ("unknown", "This address has no code"),
        ErrorKind::CodeUsed => ("used", "This code was already used"),
        ErrorKind::CodeExpired => ("expired", "This code has expired"),
        ErrorKind::CodeUnknown => ("unknown", "This code is unknown"),
        ErrorKind::CodeForeign => ("foreign", "This code is for another user"),
        _ => ("missing", "There is nothing to show"),
    }
}

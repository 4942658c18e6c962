//! Opening the Config Wizard and the auth dialog, which spends a code.

use std::sync::Arc;

use axum::extract::State;
use axum::http::request::Parts;
use axum::http::{Method, StatusCode};
use axum::response::{Html, IntoResponse, Response};

use super::page;
use super::views::{Dialog, Frame, Refused, Wizard};
use crate::http::control::Path;
use crate::http::reply;
use crate::http::server::Server;
use crate::tray::credentials::{Death, Kind};
use crate::tray::ids::{Id, Secret};
use crate::tray::pages::{Connect, PageError, Subject, Task};

pub async fn open_wizard(
    State(server): State<Arc<Server>>,
    Path((_partner, instance)): Path<(String, Id)>,
    head: Parts,
) -> Response {
    open(&server, &head, Task::Configure { instance })
}

pub async fn open_dialog(State(server): State<Arc<Server>>, head: Parts) -> Response {
    open(&server, &head, connect(&head, None))
}

pub async fn open_slot_dialog(
    State(server): State<Arc<Server>>,
    Path((_partner, instance, slot)): Path<(String, Id, String)>,
    head: Parts,
) -> Response {
    open(&server, &head, connect(&head, Some((instance, slot))))
}

pub async fn open_edit_dialog(
    State(server): State<Arc<Server>>,
    Path((_partner, authentication)): Path<(String, Id)>,
    head: Parts,
) -> Response {
    open(&server, &head, Task::Reconnect { authentication })
}

fn parameters(head: &Parts, wanted: &'static str) -> impl Iterator<Item = String> {
    let pairs = form_urlencoded::parse(head.uri.query().unwrap_or_default().as_bytes());
    let found = pairs.filter(move |(name, value)| name == wanted && !value.is_empty());
    found.map(|(_, value)| value.into())
}

fn connect(head: &Parts, slot: Option<(Id, String)>) -> Task {
    let id = |name| parameters(head, name).next().map(|id| Id::from(&*id));
    Task::Connect(Connect {
        service: id("serviceId"),
        environment: id("serviceEnvironmentId"),
        scopes: parameters(head, "scopes[]").collect(),
        slot,
    })
}

fn open(server: &Server, head: &Parts, task: Task) -> Response {
    let root = "../".repeat(head.uri.path().matches('/').count().saturating_sub(1));
    let is_wizard = matches!(task, Task::Configure { .. });
    let code = parameters(head, "code").next().unwrap_or_default();
    let account = server.store.find(&code);
    let account = account.ok_or_else(|| server.store.rejection(&code, Kind::Code).into());
    let frame = |key| Frame { root: &root, key };
    let opened = account.and_then(|account| {
        account.write(|data| {
            if head.method == Method::HEAD {
                data.check_page(&code, &task)?;
                return Ok(Html("").into_response());
            }
            let (key, subject) = data.open_page(&code, task.clone())?;
            let is_set = |name| parameters(head, name).any(|value| value == "true");
            let validates = is_set("customValidation");
            let asks_name = !is_set("skipTitleField");
            Ok(match subject {
                Subject::Instance(instance) => {
                    page(&Wizard::new(frame(key), &instance, validates, data))
                }
                Subject::Services(offered) => {
                    page(&Dialog::create(frame(key), offered, task, asks_name))
                }
                Subject::Authentication(authentication) => {
                    page(&Dialog::edit(frame(key), &authentication, asks_name))
                }
            })
        })
    });
    opened.unwrap_or_else(|error| {
        let status = status(&error);
        let message = error.to_string();
        let (reason, title) = headline(&error);
        let refused = Refused {
            frame: frame(Secret::default()),
            is_wizard,
            reason,
            title,
            message: &message,
        };
        reply::with_hint((status, page(&refused)).into_response(), Some(&message))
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
        PageError::Foreign(_) => ("foreign", "This code is for another user"),
        PageError::Refused(_) => ("missing", "There is nothing to show"),
    }
}

//! What the wizard, the auth dialog and the refusal page show.

use askama::Template;

use crate::tray::Data;
use crate::tray::authentications::Authentication;
use crate::tray::instances::Instance;
use crate::tray::json::{self, Value};
use crate::tray::pages::{Address, Task};
use crate::tray::services::Service;
use crate::tray::solutions::ConfigSlot;

pub struct Frame<'a> {
    /// The way from the page's address up to the server's root.
    pub root: &'a str,
    pub key: &'a str,
}

#[derive(Template)]
#[template(path = "wizard.html")]
pub struct Wizard<'a> {
    pub frame: Frame<'a>,
    pub address: &'a Address,
    pub instance: &'a Instance,
    pub data: &'a Data,
}

/// A config slot's field.
struct Setting {
    /// The control that suits the value: `text`, `lines`, `number`, `boolean` or `json`.
    kind: &'static str,
    text: String,
    /// The value exactly as it is stored, for a field that the person leaves alone.
    json: String,
    /// Whether the instance has this value already, rather than by default.
    saved: bool,
}

impl Setting {
    fn new(slot: &ConfigSlot, instance: &Instance) -> Self {
        let saved = instance.has_current_value(slot);
        let json = if saved {
            instance.values.config(&slot.external_id).map(String::from)
        } else {
            slot.prefilled()
        };
        let json = json.unwrap_or_default();
        let value = json::parse_or_text(&json);
        let text = match &value {
            Value::Null => String::new(),
            Value::String(text) => text.as_str().into(),
            _ => json.trim().into(),
        };
        // A value that was cleared has no type of its own.
        let typed = if text.is_empty() {
            slot.parsed_default()
        } else {
            value
        };
        let kind = match typed {
            Value::String(text) if text.as_str().contains(['\n', '\r']) => "lines",
            Value::Null | Value::String(_) => "text",
            Value::Number(_) => "number",
            Value::Bool(_) => "boolean",
            Value::Array(_) | Value::Object(_) => "json",
        };
        Self {
            kind,
            text,
            json,
            saved,
        }
    }
}

#[derive(Template)]
#[template(path = "dialog.html")]
pub struct Dialog<'a> {
    frame: Frame<'a>,
    address: &'a Address,
    /// Empty for a new authentication.
    name: &'a str,
    services: Vec<Service>,
    scopes: &'a [String],
}

impl<'a> Dialog<'a> {
    pub fn create(frame: Frame<'a>, address: &'a Address, offered: &[Service]) -> Self {
        Self {
            frame,
            address,
            name: "",
            services: offered.into(),
            scopes: match &address.task {
                Task::Connect(connect) => &connect.scopes,
                _ => &[],
            },
        }
    }

    pub fn edit(frame: Frame<'a>, address: &'a Address, edited: &'a Authentication) -> Self {
        let mut service = Service::clone(&edited.service);
        service.environments = vec![edited.environment.clone()];
        Self {
            frame,
            address,
            name: &edited.name,
            services: vec![service],
            scopes: &edited.scopes,
        }
    }
}

#[derive(Template)]
#[template(path = "refused.html")]
pub struct Refused<'a> {
    pub frame: Frame<'a>,
    pub is_wizard: bool,
    pub reason: &'static str,
    pub title: &'static str,
    pub message: &'a str,
}

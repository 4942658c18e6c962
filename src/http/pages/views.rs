//! What the wizard, the auth dialog and the refusal page show.

use std::sync::Arc;

use askama::Template;

use crate::tray::Data;
use crate::tray::authentications::Authentication;
use crate::tray::ids::Secret;
use crate::tray::instances::Instance;
use crate::tray::json::{self, Value};
use crate::tray::pages::Task;
use crate::tray::services::Service;
use crate::tray::solutions::{AuthSlot, ConfigSlot};

pub struct Frame<'a> {
    /// The way from the page's address up to the server's root.
    pub root: &'a str,
    pub key: Secret,
}

#[derive(Template)]
#[template(path = "wizard.html")]
pub struct Wizard<'a> {
    frame: Frame<'a>,
    instance: &'a Instance,
    validates: bool,
    settings: Vec<Setting<'a>>,
    accounts: Vec<AccountChoice<'a>>,
}

struct Setting<'a> {
    slot: &'a ConfigSlot,
    /// The control that suits the value: `text`, `lines`, `number`, `boolean` or `json`.
    kind: &'static str,
    text: String,
    /// The value exactly as it is stored, for a field that the person leaves alone.
    json: String,
    /// Whether the instance has this value already, rather than by default.
    saved: bool,
}

struct AccountChoice<'a> {
    slot: &'a AuthSlot,
    current: &'a str,
    existing: Vec<&'a Arc<Authentication>>,
    services: Vec<Service>,
}

impl<'a> Wizard<'a> {
    pub fn new(frame: Frame<'a>, instance: &'a Instance, validates: bool, data: &'a Data) -> Self {
        let config = instance
            .latest
            .config_slots
            .iter()
            .filter(|slot| !slot.hidden);
        let auth = instance
            .latest
            .auth_slots
            .iter()
            .filter(|slot| !slot.hidden);
        Self {
            frame,
            instance,
            validates,
            settings: config.map(|slot| Setting::new(slot, instance)).collect(),
            accounts: auth
                .map(|slot| AccountChoice::new(slot, instance, data))
                .collect(),
        }
    }
}

impl<'a> Setting<'a> {
    fn new(slot: &'a ConfigSlot, instance: &Instance) -> Self {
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
            slot,
            kind,
            text,
            json,
            saved,
        }
    }
}

impl<'a> AccountChoice<'a> {
    fn new(slot: &'a AuthSlot, instance: &'a Instance, data: &'a Data) -> Self {
        let current = instance
            .values
            .auth
            .get(&slot.external_id)
            .map_or("", |id| id);
        let service = slot.service_id.as_ref();
        Self {
            slot,
            current,
            existing: data.offered_authentications(instance, slot).collect(),
            services: data.offered_services(service, None).unwrap_or_default(),
        }
    }
}

#[derive(Template)]
#[template(path = "dialog.html")]
pub struct Dialog<'a> {
    frame: Frame<'a>,
    title: &'static str,
    /// Empty for a new authentication.
    name: &'a str,
    asks_name: bool,
    services: Vec<Service>,
    scopes: Vec<String>,
}

impl<'a> Dialog<'a> {
    pub fn create(frame: Frame<'a>, services: Vec<Service>, task: Task, asks_name: bool) -> Self {
        let scopes = match task {
            Task::Connect(connect) => connect.scopes,
            _ => Vec::new(),
        };
        Self {
            frame,
            title: "New authentication",
            name: "",
            asks_name,
            services,
            scopes,
        }
    }

    pub fn edit(frame: Frame<'a>, authentication: &'a Authentication, asks_name: bool) -> Self {
        let service = Service {
            environments: vec![authentication.environment.clone()],
            ..Service::clone(&authentication.service)
        };
        Self {
            frame,
            title: "Edit authentication",
            name: &authentication.name,
            asks_name,
            services: vec![service],
            scopes: authentication.scopes.clone(),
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

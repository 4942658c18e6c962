//! Solutions, which are built in Tray's UI and only read through the API.

use std::sync::Arc;

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Data;
use super::ids::Id;
use super::json::{self, Value, or_default};
use super::paging::{Page, Paging, Search};
use super::refusal::Refusal;
use super::table::{Row, Scope};
use super::triggers::TriggerReply;

/// One version of an integration that end users can instantiate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Solution {
    #[serde(default)]
    pub id: Id,
    pub title: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    #[serde(default, deserialize_with = "or_default")]
    pub tags: Vec<String>,
    #[serde(default, deserialize_with = "or_default")]
    pub custom_fields: Vec<CustomField>,
    #[serde(default, deserialize_with = "or_default")]
    pub config_slots: Vec<ConfigSlot>,
    #[serde(default, deserialize_with = "or_default")]
    pub auth_slots: Vec<AuthSlot>,
    #[serde(default, deserialize_with = "or_default")]
    pub workflows: Vec<Workflow>,
}

/// A label on a solution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct CustomField {
    pub key: String,
    pub value: String,
}

/// A setting that each instance fills in.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ConfigSlot {
    pub external_id: String,
    pub title: String,
    /// Any JSON value, not stringified.
    #[serde(default, skip_serializing_if = "Value::is_null")]
    pub default_value: Value,
    /// In place of `defaultValue`: the exact text that the API returns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub raw_default_value: Option<String>,
    /// Keeps the slot out of the wizard, so that the app has to fill it.
    #[serde(default, deserialize_with = "or_default")]
    pub hidden: bool,
    /// Keeps the wizard from finishing while the slot is empty.
    #[serde(default, deserialize_with = "or_default")]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub required: bool,
}

/// An authentication that each instance has to supply.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct AuthSlot {
    pub external_id: String,
    pub title: String,
    /// Narrows what the wizard offers to one service.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub service_id: Option<Id>,
    /// Keeps the slot out of the wizard, so that the app has to fill it.
    #[serde(default, deserialize_with = "or_default")]
    pub hidden: bool,
    /// Keeps the wizard from finishing while the slot is empty.
    #[serde(default, deserialize_with = "or_default")]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub required: bool,
}

/// A workflow that each instance gets a copy of.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Workflow {
    #[serde(default)]
    pub id: Id,
    pub name: String,
    /// Gives each copy a `triggerUrl`.
    #[serde(default, deserialize_with = "or_default")]
    pub webhook: bool,
    /// What that URL answers. It defaults to 200 and `{}`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reply: Option<TriggerReply>,
}

impl ConfigSlot {
    /// Null if it has none.
    pub fn parsed_default(&self) -> Value {
        match self.raw_default_value.as_deref() {
            None | Some("") => self.default_value.clone(),
            Some(text) => json::parse_or_text(text),
        }
    }

    /// As the API returns it.
    pub fn default_text(&self) -> String {
        let raw = self.raw_default_value.clone();
        raw.unwrap_or_else(|| self.default_value.to_string())
    }

    /// What the wizard shows at first, and saves if the person leaves it.
    pub fn prefilled(&self) -> Option<String> {
        let default = self.parsed_default();
        (!default.is_null() && default != "").then(|| self.default_text())
    }
}

impl Solution {
    pub fn config_slot(&self, id: &str) -> Option<&ConfigSlot> {
        self.config_slots.iter().find(|slot| slot.external_id == id)
    }

    pub fn auth_slot(&self, id: &str) -> Option<&AuthSlot> {
        self.auth_slots.iter().find(|slot| slot.external_id == id)
    }

    /// Those that the wizard shows.
    pub fn shown_config_slots(&self) -> impl Iterator<Item = &ConfigSlot> {
        self.config_slots.iter().filter(|slot| !slot.hidden)
    }

    pub fn shown_auth_slots(&self) -> impl Iterator<Item = &AuthSlot> {
        self.auth_slots.iter().filter(|slot| !slot.hidden)
    }

    pub fn workflow(&self, id: &Id) -> Option<&Workflow> {
        self.workflows.iter().find(|workflow| workflow.id == *id)
    }
}

/// The external ids of the slots that any of some versions has.
#[derive(Default)]
pub struct SlotIds<'a> {
    pub config: IndexSet<&'a str>,
    pub auth: IndexSet<&'a str>,
}

impl<'a> SlotIds<'a> {
    pub fn of(versions: &[&'a Solution]) -> Self {
        let mut ids = Self::default();
        for version in versions {
            ids.config
                .extend(version.config_slots.iter().map(|slot| &*slot.external_id));
            ids.auth
                .extend(version.auth_slots.iter().map(|slot| &*slot.external_id));
        }
        ids
    }

    pub fn check_config(&self, id: &str) -> Result<(), Refusal> {
        check_slot("config slot", &self.config, id)
    }

    pub fn check_auth(&self, id: &str) -> Result<(), Refusal> {
        check_slot("auth slot", &self.auth, id)
    }
}

fn check_slot(kind: &str, known: &IndexSet<&str>, id: &str) -> Result<(), Refusal> {
    if known.contains(id) {
        return Ok(());
    }
    let known = Vec::from_iter(known);
    let hint = format!("This version of the solution has the {kind}s {known:?}.");
    Err(Refusal::not_found(kind, id).hint(hint))
}

impl Row for Solution {
    type Id = Id;

    fn id(&self) -> &Id {
        &self.id
    }
}

impl Data {
    pub fn solution(&self, id: &str) -> Result<&Arc<Solution>, Refusal> {
        self.solutions.get(id).ok_or_else(|| {
            let hint = "Solutions come from the seed; `viewer { solutions }` lists them.";
            Refusal::not_found("solution", id).hint(hint)
        })
    }

    /// With no tags, every solution; otherwise those that have any one of them.
    pub fn find_solutions(
        &self,
        tags: &[&str],
        paging: &Paging,
    ) -> Result<Page<Solution>, Refusal> {
        let matches = |solution: &Solution| {
            tags.is_empty() || solution.tags.iter().any(|tag| tags.contains(&&**tag))
        };
        Search::of_master(&self.solutions, Scope::All, matches).page(paging)
    }
}

//! The catalogue of connectors. What the seed does not describe is derived from its entries.

use std::borrow::Cow;
use std::sync::Arc;

use ahash::HashSet;
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Data;
use super::connectors::{CallOutcome, ConnectorResponse};
use super::ids::{Id, derived_uuid};
use super::json::{Value, or_default};
use super::refusal::Refusal;
use super::schemas::Schema;
use super::schemas::shapes::shape_of_objects;
use super::services::Service;

/// One version of a connector, as REST lists it.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ConnectorVersion {
    pub name: String,
    pub version: String,
    /// Defaults to the name.
    #[serde(default, deserialize_with = "or_default")]
    pub title: String,
    #[serde(default, deserialize_with = "or_default")]
    pub description: String,
    /// Defaults to the service of the same name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub service_id: Option<Id>,
    #[serde(default, deserialize_with = "or_default")]
    pub operations: Vec<Operation>,
}

/// Something that a connector can do.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Operation {
    pub name: String,
    /// Defaults to the name.
    #[serde(default, deserialize_with = "or_default")]
    pub title: String,
    #[serde(default, deserialize_with = "or_default")]
    pub description: String,
    /// A JSON Schema that REST checks `input` against.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub input_schema: Option<Schema>,
    /// Defaults to the shape of the declared outputs.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Value>)]
    pub output_schema: Option<Arc<Value>>,
    #[serde(default, deserialize_with = "or_default")]
    pub has_dynamic_output: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub auth_scopes: Vec<String>,
}

impl Data {
    /// Each version that is described, or that an entry names. A connector with neither has 1.0.
    pub fn list_connectors(&self) -> Vec<Cow<'_, ConnectorVersion>> {
        let mut known = IndexSet::<(&str, &str)>::new();
        for described in &self.connector_versions {
            known.insert((&described.name, &described.version));
        }
        for entry in &self.connectors {
            known.extend(entry.version.as_deref().map(|one| (&*entry.connector, one)));
        }
        let versioned: HashSet<_> = known.iter().map(|(name, _)| *name).collect();
        for entry in &self.connectors {
            if !versioned.contains(&*entry.connector) {
                known.insert((&entry.connector, "1.0"));
            }
        }
        let described = |(name, version)| self.described(name, version);
        known.into_iter().map(described).collect()
    }

    /// An entry with no version makes any version exist, unless the seed describes which do.
    pub fn connector(
        &self,
        name: &str,
        version: &str,
    ) -> Result<Cow<'_, ConnectorVersion>, Refusal> {
        let connector = self.described(name, version);
        let takes_any = self.connector_versions.iter().all(|one| one.name != name);
        let makes_it_exist = |entry: &ConnectorResponse| entry.version.is_some() || takes_any;
        if matches!(connector, Cow::Borrowed(_)) || self.entries(name, version).any(makes_it_exist)
        {
            return Ok(connector);
        }
        let hint = "Connectors come from the seed; GET /core/v1/connectors lists their versions.";
        Err(Refusal::not_found("connector", &format!("{name} {version}")).hint(hint))
    }

    /// The one that it names, or else the one with its name.
    pub fn service_of(&self, connector: &ConnectorVersion) -> Option<&Arc<Service>> {
        match &connector.service_id {
            Some(id) => self.services.get(id),
            None => self.services.iter().find(|one| one.name == connector.name),
        }
    }

    /// Every connector lists a service. Where the seed has none, it is one with no environments.
    pub fn listed_service(&self, connector: &ConnectorVersion) -> Arc<Service> {
        self.service_of(connector).cloned().unwrap_or_else(|| {
            Arc::new(Service {
                id: derived_uuid(&format!("service {}", connector.name)),
                name: connector.name.clone(),
                ..Service::default()
            })
        })
    }

    pub fn service_named(&self, name: &str, version: u32) -> Result<Arc<Service>, Refusal> {
        let connectors = self.list_connectors();
        let listed = connectors
            .iter()
            .map(|connector| self.listed_service(connector));
        let mut all = self.services.iter().cloned().chain(listed);
        let found = all.find(|service| service.name == name && service.version_number() == version);
        found.ok_or_else(|| {
            let hint = "Services come from the seed; GET /_mock/state lists them.";
            Refusal::not_found("service", &format!("{name} {version}")).hint(hint)
        })
    }

    /// The described operations, then those that only entries name.
    pub fn operations<'a>(&self, connector: &'a ConnectorVersion) -> Vec<Cow<'a, Operation>> {
        let described = connector.operations.iter().map(|one| &*one.name);
        let entries = self.entries(&connector.name, &connector.version);
        let names: IndexSet<_> = described
            .chain(entries.map(|one| &*one.operation))
            .collect();
        let found = names.iter().map(|name| self.operation(connector, name));
        found.flatten().collect()
    }

    pub(super) fn operation<'a>(
        &self,
        connector: &'a ConnectorVersion,
        name: &str,
    ) -> Option<Cow<'a, Operation>> {
        if let Some(described) = connector.operations.iter().find(|one| one.name == name) {
            return Some(Cow::Borrowed(described));
        }
        self.entries_for(connector, name).next()?;
        Some(Cow::Owned(Operation {
            name: name.into(),
            ..Operation::default()
        }))
    }

    /// Tray's always has `required`, and its connector tester fails without that.
    pub fn input_schema(&self, connector: &ConnectorVersion, operation: &Operation) -> Value {
        let entries = self.entries_for(connector, &operation.name);
        let mut schema = match &operation.input_schema {
            Some(schema) => Value::clone(&schema.declared),
            None => shape_of_objects(entries.filter_map(|entry| entry.input.as_deref())),
        };
        if schema.get("required").is_none() {
            schema["required"] = Value::Array(Vec::new());
        }
        schema
    }

    pub fn output_schema(&self, connector: &ConnectorVersion, operation: &Operation) -> Arc<Value> {
        operation.output_schema.clone().unwrap_or_else(|| {
            let entries = self.entries_for(connector, &operation.name);
            let successes = entries.filter(|entry| entry.outcome == CallOutcome::Success);
            let outputs: Vec<_> = successes.map(ConnectorResponse::output_object).collect();
            Arc::new(shape_of_objects(outputs.iter().map(|output| &**output)))
        })
    }

    fn entries_for(
        &self,
        connector: &ConnectorVersion,
        operation: &str,
    ) -> impl Iterator<Item = &ConnectorResponse> {
        let entries = self.entries(&connector.name, &connector.version);
        entries.filter(move |entry| entry.operation == operation)
    }

    fn described(&self, name: &str, version: &str) -> Cow<'_, ConnectorVersion> {
        let mut described = self.connector_versions.iter();
        match described.find(|connector| connector.name == name && connector.version == version) {
            Some(connector) => Cow::Borrowed(connector),
            None => Cow::Owned(ConnectorVersion {
                name: name.into(),
                version: version.into(),
                ..ConnectorVersion::default()
            }),
        }
    }
}

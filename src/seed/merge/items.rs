//! The kinds of item that a merge follows, each with its fields, its lists and what it refers to.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::seed::format::{
    Document, SeedAuthValue, SeedAuthentication, SeedCode, SeedConfigValue, SeedInstance, SeedUser,
};
use crate::tray::clock::Time;
use crate::tray::ids::Id;
use crate::tray::services::{Environment, Service};
use crate::tray::solutions::{Solution, Workflow};

pub trait Item: Clone + Serialize + DeserializeOwned + 'static {
    /// What the log and the memory call it.
    const KIND: &str;
    const ROLE: Role;
    /// What follows the seed.
    const FIELDS: &[Field<Self>];

    fn id(&self) -> &str {
        ""
    }

    fn set_id(&mut self, _: &str) {}

    /// What it is found by without an id, and what the log shows of it.
    fn listed_name(&self) -> &str {
        ""
    }

    /// What may still tell it after its name has changed.
    fn marks(&self) -> Vec<&str> {
        Vec::new()
    }

    /// A copy without the lists whose items are remembered one by one.
    fn bare(&self) -> Self {
        self.clone()
    }

    /// The field that loading fills with a time, where a seed leaves it out.
    fn time(&mut self) -> Option<&mut Option<Time>> {
        None
    }

    /// Visits each id of another item, with that item's kind and, for an environment, its service.
    fn references(&mut self, _: Visitor) {}
}

pub type Visitor<'a> = &'a mut dyn FnMut(&'static str, &str, &mut Id);

#[derive(PartialEq)]
pub enum Role {
    /// The seed is where it comes from, so an item that pairs with a row of the API's replaces it.
    Catalogue,
    /// No two have the same name, and an app stores their ids.
    User,
    /// It belongs to a user or the master.
    Owned,
    /// It belongs to an instance. Once the API has changed it, no seed drops it.
    Value,
}

pub struct Field<T> {
    pub name: &'static str,
    pub is_same: fn(&T, &T) -> bool,
    pub copy: fn(&mut T, &T),
}

/// Whether two things read the same in a state file.
pub fn is_same(one: &impl Serialize, other: &impl Serialize) -> bool {
    serde_json::to_vec(one).ok() == serde_json::to_vec(other).ok()
}

/// Declares an item's kind and its fields. A field may be several that only change together.
macro_rules! kind {
    ($kind:literal, $role:ident; $($name:literal: $($field:ident)+),*) => {
        const KIND: &str = $kind;
        const ROLE: Role = Role::$role;
        const FIELDS: &[Field<Self>] = &[$(Field {
            name: $name,
            is_same: |one, other| $(is_same(&one.$field, &other.$field))&&+,
            copy: |to, from| { $(to.$field.clone_from(&from.$field);)+ },
        }),*];
    };
}

/// Declares the field of an item's id, and that of its name.
macro_rules! known_by {
    ($id:ident $(, $name:ident)?) => {
        fn id(&self) -> &str {
            &self.$id
        }

        fn set_id(&mut self, id: &str) {
            self.$id = id.into();
        }

        $(fn listed_name(&self) -> &str {
            &self.$name
        })?
    };
}

impl Item for Document {
    kind!("account", Catalogue; "connectors": connectors, "connectorVersions": connector_versions);

    fn bare(&self) -> Self {
        Self {
            connectors: self.connectors.clone(),
            connector_versions: self.connector_versions.clone(),
            ..Self::default()
        }
    }

    fn references(&mut self, visit: Visitor) {
        let connectors = self.connector_versions.iter_mut();
        for id in connectors.flat_map(|connector| &mut connector.service_id) {
            visit(Service::KIND, "", id);
        }
    }
}

impl Item for Service {
    kind!("service", Catalogue; "name": name, "title": title, "version": version, "icon": icon,
        "authType": auth_type);
    known_by!(id, name);
}

impl Item for Environment {
    kind!("environment", Catalogue; "title": title, "name": name, "scopes": scopes,
        "authenticationType": authentication_type, "userDataSchema": user_data_schema,
        "credentialsSchema": credentials_schema);
    known_by!(id, title);
}

impl Item for Solution {
    kind!("solution", Catalogue; "title": title, "description": description, "tags": tags,
        "customFields": custom_fields, "configSlots": config_slots, "authSlots": auth_slots);
    known_by!(id, title);

    fn references(&mut self, visit: Visitor) {
        let slots = self.auth_slots.iter_mut();
        for id in slots.flat_map(|slot| &mut slot.service_id) {
            visit(Service::KIND, "", id);
        }
    }
}

impl Item for Workflow {
    kind!("workflow", Catalogue; "name": name, "webhook": webhook, "reply": reply);
    known_by!(id, name);
}

impl Item for SeedUser {
    kind!("user", User; "name": name, "externalUserId": external_user_id, "isTestUser": is_test_user);
    known_by!(id, external_user_id);

    fn marks(&self) -> Vec<&str> {
        let authentications = self.authentications.iter().map(Item::id);
        let instances = self.solution_instances.iter().map(Item::id);
        let tokens = self.access_tokens.iter().map(|listed| &*listed.token);
        authentications.chain(instances).chain(tokens).collect()
    }

    fn bare(&self) -> Self {
        Self {
            name: self.name.clone(),
            external_user_id: self.external_user_id.clone(),
            is_test_user: self.is_test_user,
            ..Self::default()
        }
    }
}

/// A code has no name, so the log never shows one.
impl Item for SeedCode {
    kind!("code", Owned; "expiresAt": expires_at);
    known_by!(code);

    fn time(&mut self) -> Option<&mut Option<Time>> {
        Some(&mut self.expires_at)
    }
}

impl Item for SeedAuthentication {
    kind!("authentication", Owned; "name": name, "service": service_id service_environment_id,
        "scopes": scopes, "hidden": hidden, "customFields": custom_fields);
    known_by!(id, name);

    fn marks(&self) -> Vec<&str> {
        vec![&self.service_id]
    }

    fn references(&mut self, visit: Visitor) {
        visit(Service::KIND, "", &mut self.service_id);
        if let Some(id) = &mut self.service_environment_id {
            visit(Environment::KIND, &self.service_id, id);
        }
    }
}

impl Item for SeedInstance {
    kind!("instance", Owned; "name": name, "solutionId": solution_id, "enabled": enabled,
        "created": created);
    known_by!(id, name);

    fn marks(&self) -> Vec<&str> {
        vec![&self.solution_id]
    }

    fn bare(&self) -> Self {
        Self {
            config_values: Vec::new(),
            auth_values: Vec::new(),
            workflows: Vec::new(),
            ..self.clone()
        }
    }

    fn time(&mut self) -> Option<&mut Option<Time>> {
        Some(&mut self.created)
    }

    fn references(&mut self, visit: Visitor) {
        visit(Solution::KIND, "", &mut self.solution_id);
    }
}

impl Item for SeedConfigValue {
    kind!("config slot", Value; "value": value raw_value);
    known_by!(external_id, external_id);
}

impl Item for SeedAuthValue {
    kind!("auth slot", Value; "authId": auth_id);
    known_by!(external_id, external_id);

    fn references(&mut self, visit: Visitor) {
        visit(SeedAuthentication::KIND, "", &mut self.auth_id);
    }
}

/// An item that has a list of `T`.
pub trait Owns<T>: Item {
    fn list(&mut self) -> &mut Vec<T>;
}

macro_rules! lists {
    ($($owner:ident.$list:ident: $item:ty,)*) => {$(
        impl Owns<$item> for $owner {
            fn list(&mut self) -> &mut Vec<$item> {
                &mut self.$list
            }
        }
    )*};
}

lists! {
    Document.services: Service,
    Document.solutions: Solution,
    Document.authentications: SeedAuthentication,
    Document.users: SeedUser,
    Service.environments: Environment,
    Solution.workflows: Workflow,
    SeedUser.authorization_codes: SeedCode,
    SeedUser.authentications: SeedAuthentication,
    SeedUser.solution_instances: SeedInstance,
    SeedInstance.config_values: SeedConfigValue,
    SeedInstance.auth_values: SeedAuthValue,
}

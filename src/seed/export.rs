//! Writes account data as a document that loads back to the same data.

use ahash::HashMap;

use super::format::{
    Document, SeedAuthValue, SeedAuthentication, SeedCode, SeedConfigValue, SeedInstance,
    SeedToken, SeedUser, VERSION,
};
use crate::tray::credentials::Kind;
use crate::tray::ids::Id;
use crate::tray::instances::{Instance, WorkflowInstance};
use crate::tray::triggers::UrlForm;
use crate::tray::users::User;
use crate::tray::{Caller, Data};

pub fn document(data: &Data) -> Document {
    let order: HashMap<&Id, u64> = data
        .instances
        .iter()
        .map(|instance| &instance.id)
        .zip(0..)
        .collect();
    let users = data.users.iter().map(|stored| {
        let mut user = user(data, stored, usize::MAX, &UrlForm::Stored);
        for instance in &mut user.solution_instances {
            instance.order = order.get(&instance.id).copied();
        }
        user
    });
    Document {
        version: Some(VERSION),
        clock: Some(data.clock),
        services: data.services.to_vec(),
        solutions: data.solutions.to_vec(),
        connectors: data.connectors.clone(),
        connector_versions: data.connector_versions.clone(),
        authentications: authentications(data, &Caller::Master, usize::MAX),
        users: users.collect(),
        ..Document::default()
    }
}

/// A user with `most` of each kind of thing that they own: the first ones, but of tokens and codes
/// those that last longest.
pub fn user(data: &Data, user: &User, most: usize, urls: &UrlForm) -> SeedUser {
    let owner = Caller::User(user.id.clone());
    let now = data.clock.now();
    let live = |kind| {
        let latest = data.credentials.of(&user.id, kind, now).rev().take(most);
        latest.collect::<Vec<_>>().into_iter().rev()
    };
    let tokens = live(Kind::Token).map(|grant| SeedToken {
        token: grant.secret().clone(),
        expires_at: Some(grant.expires),
    });
    let codes = live(Kind::Code).map(|grant| SeedCode {
        code: grant.secret().clone(),
        expires_at: Some(grant.expires),
    });
    let instances = data.instances.owned_by(&owner).take(most);
    SeedUser {
        id: user.id.clone(),
        name: user.name.clone(),
        external_user_id: user.external_user_id.clone(),
        is_test_user: Some(user.is_test_user),
        access_tokens: tokens.collect(),
        authorization_codes: codes.collect(),
        authentications: authentications(data, &owner, most),
        solution_instances: instances.map(|stored| instance(stored, urls)).collect(),
    }
}

fn authentications(data: &Data, owner: &Caller, most: usize) -> Vec<SeedAuthentication> {
    let owned = data.authentications.owned_by(owner).take(most);
    let written = owned.map(|stored| SeedAuthentication {
        id: stored.id.clone(),
        name: stored.name.clone(),
        service_id: stored.service.id.clone(),
        service_environment_id: Some(stored.environment.id.clone()),
        scopes: stored.scopes.clone(),
        hidden: stored.hidden,
        custom_fields: stored.custom_fields.clone(),
    });
    written.collect()
}

pub fn instance(instance: &Instance, urls: &UrlForm) -> SeedInstance {
    let config_values = instance.values.config.iter();
    let config_values =
        config_values.map(|(slot, text)| SeedConfigValue::new(slot.clone(), text.clone()));
    let auth_values = instance.values.auth.iter().map(|(slot, id)| SeedAuthValue {
        external_id: slot.clone(),
        auth_id: id.clone(),
    });
    let workflows = instance.workflows.iter().map(|copy| WorkflowInstance {
        trigger_url: copy.trigger_url_as(urls),
        trigger_key: None,
        ..copy.clone()
    });
    SeedInstance {
        id: instance.id.clone(),
        name: instance.name.clone(),
        solution_id: instance.latest.id.clone(),
        enabled: instance.enabled,
        created: Some(instance.created),
        order: None,
        config_values: config_values.collect(),
        auth_values: auth_values.collect(),
        workflows: workflows.collect(),
        solution_version: instance
            .has_newer_version()
            .then(|| instance.version.clone()),
        solution_version_index: None,
    }
}

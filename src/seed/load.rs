//! Checks a document and loads it into empty account data.

use std::cell::LazyCell;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use ahash::{HashMap, HashSet};

use super::format::{Document, SeedAuthentication, SeedInstance, SeedUser};
use super::load_catalogue::{self, check_solution};
use super::mistake::{Mistake, each, shallow, under, unique, unique_secret, unused_id};
use crate::tray::clock::Time;
use crate::tray::credentials::Kind;
use crate::tray::ids::{Id, Secret, UserId};
use crate::tray::instances::Instance;
use crate::tray::refusal::{Refusal, refuse_empty};
use crate::tray::solutions::{SlotIds, Solution};
use crate::tray::users::User;
use crate::tray::versions::name_workflows;
use crate::tray::{Caller, Data};

pub fn load(document: &Document, data: &mut Data) -> Result<(), Mistake> {
    if let Some(clock) = document.clock {
        clock
            .check()
            .map_err(|cause| Mistake::new(cause).at("clock"))?;
        data.clock = clock;
    }
    load_catalogue::load(document, data)?;
    each("authentications", &document.authentications, |item| {
        authentication(item, &Caller::Master, data)
    })?;

    // Instances are listed by user, but created in one order across all users.
    let mut seen = Seen::default();
    each("users", &document.users, |seed| {
        owner(seed, &mut seen, data).map(drop)
    })?;
    add_instances(seen, data);
    Ok(())
}

/// What the users before this one had.
#[derive(Default)]
pub struct Seen<'a> {
    /// Instances that are checked but not added yet, each with its place in creation order.
    drafts: Vec<(u64, Instance)>,
    instance_ids: HashSet<&'a Id>,
    /// Each older version of each solution, so that its instances share one.
    versions: HashMap<(*const Solution, Id), Arc<Solution>>,
}

/// Adds a user with their credentials and authentications.
pub fn owner<'a>(
    seed: &'a SeedUser,
    seen: &mut Seen<'a>,
    data: &mut Data,
) -> Result<UserId, Mistake> {
    let id = user(seed, data)?;
    let owner = Caller::User(id.clone());
    each("authentications", &seed.authentications, |item| {
        authentication(item, &owner, data)
    })?;
    each("solutionInstances", &seed.solution_instances, |item| {
        unique("id", &item.id, !seen.instance_ids.insert(&item.id))?;
        let draft = instance(item, &owner, seen, data)?;
        seen.drafts.push((item.order.unwrap_or(u64::MAX), draft));
        Ok(())
    })?;
    Ok(id)
}

pub fn add_instances(mut seen: Seen, data: &mut Data) {
    seen.drafts.sort_by_key(|(order, _)| *order);
    for (_, instance) in seen.drafts {
        data.add_instance(instance);
    }
}

fn user(seed: &SeedUser, data: &mut Data) -> Result<UserId, Mistake> {
    unused_id(&data.users, &seed.id)?;
    let external_id = &seed.external_user_id;
    let is_taken = data.user_by_external_id(external_id).is_some();
    unique("externalUserId", external_id, is_taken)?;
    // The texts are shared with the seed, so that a large account does not hold them twice.
    let user = User {
        id: seed.id.clone(),
        name: seed.name.clone(),
        external_user_id: external_id.clone(),
        is_test_user: seed.is_test_user.unwrap_or(data.test_users_by_default),
    };
    let id = data.add_user(user)?.id.clone();

    each_secret(seed, |key, secret, kind, expires| {
        secret
            .check()
            .map_err(|rule| Mistake::new(format!("a {key} {rule}")))?;
        unique_secret(key, data.credentials.is_live(secret))?;
        let expires = expires.unwrap_or_else(|| data.clock.now() + kind.lifetime());
        data.credentials.add(secret, kind, &id, expires)?;
        Ok(())
    })?;
    Ok(id)
}

/// Checks each of a user's tokens and codes, with the key that it stands under.
pub fn each_secret(
    seed: &SeedUser,
    mut check: impl FnMut(&str, &Secret, Kind, Option<Time>) -> Result<(), Mistake>,
) -> Result<(), Mistake> {
    each("accessTokens", &seed.access_tokens, |one| {
        check("token", &one.token, Kind::Token, one.expires_at).map_err(under("token"))
    })?;
    each("authorizationCodes", &seed.authorization_codes, |one| {
        check("code", &one.code, Kind::Code, one.expires_at).map_err(under("code"))
    })
}

fn authentication(
    seed: &SeedAuthentication,
    owner: &Caller,
    data: &mut Data,
) -> Result<(), Mistake> {
    unused_id(&data.authentications, &seed.id)?;
    shallow("customFields", seed.custom_fields.as_ref())?;
    let service = data.service(&seed.service_id).map_err(under("serviceId"))?;
    let first = service.environments.first().map_or("", |first| &first.id);
    let environment = seed.service_environment_id.as_deref().unwrap_or(first);
    let mut draft = data.draft_authentication(owner, &seed.name, &service.id, environment)?;
    draft.id = seed.id.clone();
    draft.scopes.clone_from(&seed.scopes);
    draft.hidden = seed.hidden;
    draft.custom_fields.clone_from(&seed.custom_fields);
    data.add_authentication(draft);
    Ok(())
}

fn instance(
    seed: &SeedInstance,
    owner: &Caller,
    seen: &mut Seen,
    data: &mut Data,
) -> Result<Instance, Mistake> {
    refuse_empty("name", &seed.name).map_err(under("name"))?;
    let draft = data.draft_instance(owner, &seed.solution_id, &seed.name);
    let mut instance = draft.map_err(under("solutionId"))?;
    instance.id = seed.id.clone();
    instance.enabled = seed.enabled;
    instance.created = seed.created.unwrap_or(instance.created);
    if let Some(older) = &seed.solution_version {
        let key = (Arc::as_ptr(older), seed.solution_id.clone());
        instance.version = match seen.versions.entry(key) {
            Entry::Occupied(loaded) => loaded.get().clone(),
            Entry::Vacant(place) => {
                check_solution(older, data).map_err(under("solutionVersion"))?;
                let mut older = Solution::clone(older);
                name_workflows(&mut older, Some(&instance.latest), &mut data.ids);
                place.insert(Arc::new(older)).clone()
            }
        };
    }

    let slots = LazyCell::new(|| SlotIds::of(&[&instance.version, &instance.latest]));
    let values = &mut instance.values;
    each("configValues", &seed.config_values, |config| {
        if config.value.is_some() && config.raw_value.is_some() {
            return Err(Mistake::new("give either value or rawValue, not both"));
        }
        shallow("value", config.value.as_ref())?;
        let id = &config.external_id;
        slots.check_config(id)?;
        let earlier = values.config.insert(id.clone(), config.text());
        unique("externalId", id, earlier.is_some())
    })?;
    each("authValues", &seed.auth_values, |auth| {
        let id = &auth.external_id;
        slots.check_auth(id)?;
        data.authentication(owner, &auth.auth_id)?;
        let earlier = values.auth.insert(id.clone(), auth.auth_id.clone());
        unique("externalId", id, earlier.is_some())
    })?;

    let mut sources = HashSet::default();
    each("workflows", &seed.workflows, |copy| {
        let key = "sourceWorkflowId";
        let id = &copy.source_workflow_id;
        unique(key, id, !sources.insert(id))?;
        let source = instance.version.workflow(id);
        let source = source.ok_or_else(|| under(key)(Refusal::not_found("workflow", id)))?;
        if copy.trigger_url.is_some() && !source.webhook {
            let cause = "only a workflow with `webhook: true` has a trigger URL";
            return Err(Mistake::new(cause).at("triggerUrl"));
        }
        Ok(())
    })?;
    instance.workflows.clone_from(&seed.workflows);
    if seed.solution_version.is_some() && instance.awaited_slots().is_empty() {
        instance.upgrade_if_ready(&mut data.ids);
    }
    Ok(instance)
}

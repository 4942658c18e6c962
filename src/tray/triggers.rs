//! Trigger URLs: the key that names each one on the whole server, and who listens at it.

use std::collections::BTreeMap;
use std::sync::Arc;

use ahash::HashMap;
use hashlink::LruCache;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Data;
use super::claim::Claim;
use super::hosts::trigger_label;
use super::ids::{Id, Secret, derived_uuid};
use super::instances::{Instance, WorkflowInstance};
use super::json::{Value, or_default};
use super::solutions::Workflow;
use crate::limits;

/// What a workflow answers to its trigger.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TriggerReply {
    #[serde(default = "success")]
    #[schema(minimum = 200, maximum = 599)]
    pub status: u16,
    #[serde(default, deserialize_with = "or_default")]
    pub headers: BTreeMap<String, String>,
    /// Text is sent as it is, and any other value as JSON. It defaults to `{}`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub body: Option<Value>,
}

fn success() -> u16 {
    200
}

/// The form in which a client is given trigger URLs.
#[derive(Clone)]
pub enum UrlForm {
    /// As the state has it. Nothing of the mock's listens there.
    Stored,
    /// On Tray's domain, which leads to the mock.
    Intercepted,
    /// The key follows this text.
    Local(Arc<str>),
}

#[derive(Clone)]
pub struct Triggers {
    /// Makes derived keys differ between accounts that have the same seed.
    pub salt: Secret,
    /// The instance behind each key.
    live: HashMap<Id, (Id, Claim)>,
    /// Still claimed, so that a late request cannot reach another account.
    retired: LruCache<Id, Claim>,
}

impl Default for Triggers {
    fn default() -> Self {
        Self {
            salt: Secret::default(),
            live: HashMap::default(),
            retired: LruCache::new(limits::REMEMBERED),
        }
    }
}

/// How the directory lists a key. No token has a space in it.
pub fn listing(key: &str) -> Secret {
    format!("trigger {key}").as_str().into()
}

pub fn url_at_tray(key: &str) -> String {
    format!("https://{key}.trayapp.io")
}

/// The key in a URL of Tray's form.
fn key_in(url: &str) -> Option<Id> {
    let host = url.strip_prefix("https://")?.split('/').next()?;
    trigger_label(host).as_deref().map(Id::from)
}

impl WorkflowInstance {
    pub fn trigger_url_as(&self, form: &UrlForm) -> Option<String> {
        let (stored, key) = self.trigger_url.as_ref().zip(self.trigger_key.as_ref())?;
        Some(match form {
            UrlForm::Local(base) => format!("{base}{key}"),
            UrlForm::Intercepted if key_in(stored).is_some_and(|own| own != *key) => {
                url_at_tray(key)
            }
            _ => stored.clone(),
        })
    }
}

impl Data {
    /// The instance that has this key, and the workflow that it starts.
    pub fn triggered(&self, key: &str) -> Option<(&Instance, &Workflow)> {
        let instance = self.instances.get(&self.triggers.live.get(key)?.0)?;
        let mut copies = instance.workflows.iter();
        let copy = copies.find(|copy| copy.trigger_key.as_deref() == Some(key))?;
        Some((
            instance,
            instance.version.workflow(&copy.source_workflow_id)?,
        ))
    }

    /// Every change to an instance ends here, so that the keys stay those of its workflows.
    pub(super) fn store_instance(&mut self, mut instance: Instance) -> Arc<Instance> {
        let kept = |key: &&Id| instance.trigger_keys().any(|kept| kept == *key);
        if let Some(old) = self.instances.get(&instance.id) {
            self.triggers
                .retire(old.trigger_keys().filter(|key| !kept(key)));
        }
        for copy in &mut instance.workflows {
            if let (Some(url), None) = (&copy.trigger_url, &copy.trigger_key) {
                copy.trigger_key =
                    Some(self.claim_key(url, &instance.id, &copy.source_workflow_id));
            }
        }
        self.instances.put(instance)
    }

    pub(super) fn drop_instance(&mut self, id: &str) {
        if let Some(instance) = self.instances.remove(id) {
            self.triggers.retire(instance.trigger_keys());
        }
    }

    /// Takes the key in the URL if it is free. Many accounts can load a seed that pins one URL, so the
    /// others derive a key of their own.
    fn claim_key(&mut self, url: &str, instance: &Id, workflow: &Id) -> Id {
        let salt = &self.triggers.salt;
        let other = |count| derived_uuid(&format!("{salt} {instance} {workflow} {count}"));
        let free = |key: Id| {
            let claim = self.credentials.claim(&listing(&key)).ok()?;
            (!self.triggers.live.contains_key(&key)).then_some((key, claim))
        };
        let mut candidates = key_in(url).into_iter().chain((0_u64..).map(other));
        let (key, claim) = candidates.find_map(free).expect("the candidates never end");
        self.triggers
            .live
            .insert(key.clone(), (instance.clone(), claim));
        key
    }
}

impl Instance {
    fn trigger_keys(&self) -> impl Iterator<Item = &Id> {
        self.workflows.iter().flat_map(|copy| &copy.trigger_key)
    }
}

impl Triggers {
    /// Goes on claiming the keys that are no longer live.
    pub fn inherit(&mut self, old: &mut Self) {
        std::mem::swap(&mut self.retired, &mut old.retired);
        let ended = old
            .live
            .drain()
            .filter(|(key, _)| !self.live.contains_key(key));
        for (key, (_, claim)) in ended {
            self.retired.insert(key, claim);
        }
    }

    fn retire<'a>(&mut self, keys: impl Iterator<Item = &'a Id>) {
        for (key, (_, claim)) in keys.filter_map(|key| self.live.remove_entry(key)) {
            self.retired.insert(key, claim);
        }
    }
}

//! Tray's rules over plain data. Nothing here knows HTTP, GraphQL or the seed format.

pub mod authentications;
pub mod claim;
pub mod clock;
pub mod connector_versions;
pub mod connectors;
pub mod credentials;
pub mod headers;
pub mod hosts;
pub mod ids;
pub mod instances;
pub mod json;
pub mod pages;
pub mod paging;
pub mod refusal;
pub mod root_fields;
pub mod schemas;
pub mod services;
pub mod solutions;
pub mod table;
pub mod triggers;
pub mod users;
pub mod versions;

use std::sync::Arc;

use ahash::HashMap;
use hashlink::LruCache;

use crate::limits;
use authentications::Authentication;
use claim::{Registrar, Unlisted};
use clock::Clock;
use connector_versions::ConnectorVersion;
use connectors::ConnectorResponse;
use credentials::Credentials;
use ids::{Ids, UserId};
use instances::Instance;
use refusal::Refusal;
use services::Service;
use solutions::Solution;
use table::Table;
use triggers::Triggers;
use users::User;

/// Who makes a request, and so who owns what it creates.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Caller {
    Master,
    User(UserId),
}

impl Caller {
    /// A user's id. The master has no user record, so its name is a constant.
    pub fn username(&self) -> &str {
        match self {
            Self::Master => "00000000-0000-4000-8000-000000000000",
            Self::User(id) => id,
        }
    }
}

/// Everything that a state document describes. The rules are its methods, a file per topic.
#[derive(Clone)]
pub struct Data {
    pub clock: Clock,
    pub ids: Ids,
    pub credentials: Credentials,
    pub users: Table<User>,
    by_external_id: HashMap<Arc<str>, UserId>,
    /// The latest to be removed, so that the journal can still name them.
    removed_users: LruCache<UserId, Arc<User>>,
    pub services: Table<Service>,
    pub solutions: Table<Solution>,
    pub connectors: Vec<ConnectorResponse>,
    pub connector_versions: Vec<ConnectorVersion>,
    pub instances: Table<Instance>,
    pub triggers: Triggers,
    pub authentications: Table<Authentication>,
    pub test_users_by_default: bool,
}

impl Data {
    pub fn empty(clock: Clock, ids: Ids, registrar: Arc<dyn Registrar>) -> Self {
        Self {
            clock,
            ids,
            credentials: Credentials::new(registrar),
            users: Table::default(),
            by_external_id: HashMap::default(),
            removed_users: LruCache::new(limits::REMEMBERED),
            services: Table::default(),
            solutions: Table::default(),
            connectors: Vec::new(),
            connector_versions: Vec::new(),
            instances: Table::default(),
            triggers: Triggers::default(),
            authentications: Table::default(),
            test_users_by_default: false,
        }
    }

    /// Empty data that no request can reach.
    pub fn scratch() -> Self {
        Self::empty(Clock::default(), Ids::random(), Arc::new(Unlisted))
    }

    /// For data that was loaded to replace `old`: takes over what a document does not hold.
    pub fn inherit(&mut self, old: &mut Self) {
        let has_user = |id: &UserId| self.users.get(id).is_some();
        self.credentials.inherit(&mut old.credentials, has_user);
        self.triggers.inherit(&mut old.triggers);
        std::mem::swap(&mut self.removed_users, &mut old.removed_users);
    }

    /// Whom an id stands for: a user, or else the master.
    pub fn caller_named(&self, id: &str) -> Result<Caller, Refusal> {
        match self.user(id) {
            Ok(user) => Ok(Caller::User(user.id.clone())),
            Err(_) if id == Caller::Master.username() => Ok(Caller::Master),
            Err(unknown) => Err(unknown),
        }
    }

    /// Whether a user, an instance, an authentication, a solution or a service has this id.
    pub fn has_id(&self, id: &str) -> bool {
        self.users.get(id).is_some()
            || self.instances.get(id).is_some()
            || self.authentications.get(id).is_some()
            || self.solutions.get(id).is_some()
            || self.services.get(id).is_some()
    }

    pub fn row_count(&self) -> usize {
        self.users.len() + self.instances.len() + self.authentications.len()
    }
}

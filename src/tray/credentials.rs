//! Access tokens, authorization codes and page keys: whose they are, and until when.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use ahash::HashMap;
use chrono::TimeDelta;
use hashlink::LruCache;

use super::claim::{Claim, Registrar};
use super::clock::{Time, with_millis};
use super::ids::{Ids, Secret, UserId};
use super::pages::Task;
use super::refusal::Refusal;
use super::{Caller, Data};
use crate::error::{Error, ErrorKind};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Token,
    Code,
    /// Held by the page that spent a code, and needed to submit its form.
    PageKey,
}

impl Kind {
    pub fn lifetime(self) -> TimeDelta {
        match self {
            Self::Token => TimeDelta::days(2),
            Self::Code => TimeDelta::minutes(5),
            Self::PageKey => TimeDelta::hours(1),
        }
    }

    fn draw(self, ids: &mut Ids) -> Secret {
        match self {
            Self::Token => ids.secret::<32>(),
            Self::Code => ids.secret::<20>(),
            // Not from the account's generator: an id seed must not make a page's key guessable.
            Self::PageKey => Ids::random().secret::<32>(),
        }
    }
}

#[derive(Clone)]
pub struct Grant {
    claim: Claim,
    pub kind: Kind,
    /// For a code or a page key, this may be the master's username.
    pub user: UserId,
    pub expires: Time,
    /// What a page key may be used for.
    pub task: Option<Box<Task>>,
}

impl Grant {
    pub fn secret(&self) -> &Secret {
        &self.claim.secret
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Death {
    Expired(Time),
    Used(Time),
    UserRemoved(Time),
}

/// Why a token, a code or a page key was refused.
#[derive(Debug)]
pub struct Rejection {
    pub kind: Kind,
    /// Whose it was and how it ended, unless the account does not remember it.
    pub past: Option<(UserId, Death)>,
    /// For a secret that no account remembers: what the server knows of it.
    pub cause: Option<String>,
}

/// Orders grants by expiry, and those that expire together by age.
type Key = (Time, u64);

#[derive(Clone)]
pub struct Credentials {
    registrar: Arc<dyn Registrar>,
    live: BTreeMap<Key, Grant>,
    keys: HashMap<Secret, Key>,
    by_user: HashMap<UserId, BTreeSet<Key>>,
    /// The latest to die, so that a refusal can say what happened.
    dead: LruCache<Secret, (Grant, Death)>,
    granted: u64,
}

impl Credentials {
    pub fn new(registrar: Arc<dyn Registrar>) -> Self {
        Self {
            registrar,
            live: BTreeMap::new(),
            keys: HashMap::default(),
            by_user: HashMap::default(),
            dead: LruCache::new(limits::REMEMBERED),
            granted: 0,
        }
    }

    pub fn count(&self) -> usize {
        self.live.len()
    }

    pub fn is_live(&self, secret: &str) -> bool {
        self.keys.contains_key(secret)
    }

    pub fn holder_of_token(&self, token: &str, now: Time) -> Option<&UserId> {
        let grant = self.live.get(self.keys.get(token)?)?;
        (grant.kind == Kind::Token && grant.expires > now).then_some(&grant.user)
    }

    /// The live secrets, the last to expire first.
    pub fn live_secrets(&self) -> impl Iterator<Item = &Secret> {
        self.live.values().rev().map(Grant::secret)
    }

    /// Whether the secret is live, or dead and still remembered.
    fn knows(&self, secret: &str) -> bool {
        self.is_live(secret) || self.dead.peek(secret).is_some()
    }

    pub fn claim(&self, secret: &Secret) -> Result<Claim, Error> {
        Claim::new(&self.registrar, secret)
    }

    /// Adds a secret that is not live in this account. It fails if another account has it.
    pub fn add(
        &mut self,
        secret: &Secret,
        kind: Kind,
        user: &UserId,
        expires: Time,
    ) -> Result<&mut Grant, Error> {
        let claim = self.claim(secret)?;
        self.dead.remove(secret);
        self.granted += 1;
        let key = (expires, self.granted);
        self.keys.insert(secret.clone(), key);
        self.by_user.entry(user.clone()).or_default().insert(key);
        Ok(self.live.entry(key).or_insert(Grant {
            claim,
            kind,
            user: user.clone(),
            expires,
            task: None,
        }))
    }

    /// A user's live secrets of one kind, the soonest to expire first.
    pub fn of(&self, user: &str, kind: Kind, now: Time) -> impl DoubleEndedIterator<Item = &Grant> {
        let keys = self.by_user.get(user).into_iter().flatten();
        let grants = keys.filter_map(|key| self.live.get(key));
        grants.filter(move |grant| grant.kind == kind && grant.expires > now)
    }

    /// A secret is dead from the instant its lifetime is reached.
    pub fn expire(&mut self, now: Time) {
        while let Some((&key, _)) = self.live.first_key_value()
            && key.0 <= now
        {
            self.end(key, Death::Expired(key.0));
        }
    }

    pub fn check(&mut self, secret: &str, kind: Kind, now: Time) -> Result<&Grant, Rejection> {
        self.expire(now);
        let live = self.keys.get(secret).and_then(|key| self.live.get(key));
        live.filter(|grant| grant.kind == kind).ok_or_else(|| {
            let dead = self.dead.peek(secret).filter(|(was, _)| was.kind == kind);
            let past = dead.map(|(grant, death)| (grant.user.clone(), *death));
            let cause = None;
            Rejection { kind, past, cause }
        })
    }

    pub fn set_task(&mut self, secret: &str, task: Task) {
        if let Some(grant) = self.keys.get(secret).and_then(|key| self.live.get_mut(key)) {
            grant.task = Some(Box::new(task));
        }
    }

    pub fn spend(&mut self, secret: &str, now: Time) {
        if let Some(&key) = self.keys.get(secret) {
            self.end(key, Death::Used(now));
        }
    }

    pub fn revoke_all(&mut self, user: &str, now: Time) {
        self.expire(now);
        for key in self.by_user.remove(user).unwrap_or_default() {
            self.end(key, Death::UserRemoved(now));
        }
    }

    /// Takes over what no document holds: open pages, the master's codes, and how secrets ended.
    pub fn inherit(&mut self, old: &mut Self, has_user: impl Fn(&UserId) -> bool) {
        for (secret, past) in old.dead.drain() {
            if !self.is_live(&secret) {
                self.dead.insert(secret, past);
            }
        }
        for grant in old.live.values_mut() {
            let is_masters = &*grant.user == Caller::Master.username();
            let is_unwritten = is_masters || (grant.kind == Kind::PageKey && has_user(&grant.user));
            if is_unwritten
                && !self.is_live(grant.secret())
                && let Ok(heir) = self.add(grant.secret(), grant.kind, &grant.user, grant.expires)
            {
                heir.task = grant.task.take();
            }
        }
    }

    fn end(&mut self, key: Key, death: Death) {
        let Some(grant) = self.live.remove(&key) else {
            return;
        };
        self.keys.remove(grant.secret());
        if let Some(keys) = self.by_user.get_mut(&grant.user)
            && keys.remove(&key)
            && keys.is_empty()
        {
            self.by_user.remove(&grant.user);
        }
        self.dead.insert(grant.secret().clone(), (grant, death));
    }
}

impl Data {
    pub fn issue(&mut self, kind: Kind, user_id: &str) -> Result<Secret, Refusal> {
        // The master can open a page, but is no end user and gets no token.
        let user = match kind {
            Kind::Token => self.user(user_id)?.id.clone(),
            Kind::Code | Kind::PageKey => self.caller_named(user_id)?.username().into(),
        };
        let now = self.clock.now();
        self.credentials.expire(now);
        let expires = now + kind.lifetime();
        // A repeatable generator can meet a secret that was imported, here or in another account.
        loop {
            let secret = kind.draw(&mut self.ids);
            if !self.credentials.knows(&secret)
                && self.credentials.add(&secret, kind, &user, expires).is_ok()
            {
                return Ok(secret);
            }
        }
    }

    pub fn redeem_code(&mut self, code: &str) -> Result<UserId, Rejection> {
        let user = self.holder(code, Kind::Code)?;
        self.credentials.spend(code, self.clock.now());
        Ok(user)
    }

    pub fn holder(&mut self, secret: &str, kind: Kind) -> Result<UserId, Rejection> {
        let grant = self.credentials.check(secret, kind, self.clock.now())?;
        Ok(grant.user.clone())
    }
}

impl Rejection {
    pub fn unknown(kind: Kind) -> Self {
        Self {
            kind,
            past: None,
            cause: None,
        }
    }

    pub fn death(&self) -> Option<Death> {
        self.past.as_ref().map(|(_, death)| *death)
    }

    /// Says what happened and what to do. It never repeats the secret.
    pub fn explain(&self) -> String {
        let is_orphan = matches!(self.death(), Some(Death::UserRemoved(_)));
        let (what, remedy) = match self.kind {
            Kind::Token => (
                "token",
                "Send the master token, or a user's token from `authorize`; those last 2 days.",
            ),
            Kind::Code if is_orphan => ("authorization code", "No code works for them any more."),
            Kind::Code => (
                "authorization code",
                "A code from generateAuthorizationCode works once, within 5 minutes.",
            ),
            Kind::PageKey if is_orphan => ("page", "Nothing can be saved for them."),
            Kind::PageKey => ("page", "Open it again with a new authorization code."),
        };
        let happened = match self.death() {
            Some(Death::Expired(at)) => format!("expired at {}", with_millis(at)),
            Some(Death::Used(at)) => format!("was already used at {}", with_millis(at)),
            Some(Death::UserRemoved(at)) => {
                format!("belongs to a user who was removed at {}", with_millis(at))
            }
            None => {
                let guess = "it was never issued, or a reset or restart dropped it";
                format!("is unknown: {}", self.cause.as_deref().unwrap_or(guess))
            }
        };
        format!("This {what} {happened}. {remedy}")
    }
}

/// For a page, and for a code that a control redeems.
impl From<Rejection> for Error {
    fn from(rejection: Rejection) -> Self {
        let kind = match rejection.death() {
            Some(Death::Expired(_)) => ErrorKind::CodeExpired,
            Some(Death::Used(_)) => ErrorKind::CodeUsed,
            Some(Death::UserRemoved(_)) | None => ErrorKind::CodeUnknown,
        };
        Self::new(kind, rejection.explain())
    }
}

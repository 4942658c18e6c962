//! Random sequences of operations, clock moves and state round trips, against a simple model.

use std::time::Duration;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::support::*;

#[derive(Clone, Debug)]
enum Step {
    Create(&'static str),
    Rename(Index, &'static str),
    Remove(Index),
    Authorize(Index),
    MintCode(Index),
    Redeem(Index),
    Instantiate(Index),
    Advance(u64),
    RoundTrip,
    Reset,
}

fn step() -> impl Strategy<Value = Step> {
    let (name, any) = (|| select(&["a", "b", "c"][..]), any::<Index>);
    prop_oneof![
        6 => name().prop_map(Step::Create),
        2 => (any(), name()).prop_map(|(user, name)| Step::Rename(user, name)),
        2 => any().prop_map(Step::Remove),
        4 => any().prop_map(Step::Authorize),
        4 => any().prop_map(Step::MintCode),
        4 => any().prop_map(Step::Redeem),
        4 => any().prop_map(Step::Instantiate),
        4 => select(&[1, 299, 300, 172_500, 172_799][..]).prop_map(Step::Advance),
        3 => Just(Step::RoundTrip),
        1 => Just(Step::Reset),
    ]
}

/// Removed users and dead secrets stay listed, so that later steps try them.
#[derive(Default)]
struct Model {
    now: u64,
    /// Id, and external id unless removed.
    users: Vec<(String, Option<&'static str>)>,
    /// Secret, user and expiry.
    tokens: Vec<(String, String, u64)>,
    codes: Vec<(String, String, u64)>,
    /// Id and owner.
    instances: Vec<(String, String)>,
}

impl Model {
    fn exists(&self, user: &str) -> bool {
        self.users
            .iter()
            .any(|(id, name)| id == user && name.is_some())
    }

    fn holder(&self, name: &str) -> Option<&String> {
        self.users
            .iter()
            .find(|(_, held)| *held == Some(name))
            .map(|(id, _)| id)
    }

    fn is_live(&self, (_, user, expires): &(String, String, u64)) -> bool {
        self.exists(user) && self.now < *expires
    }

    async fn on_user(
        &self,
        app: &Actor,
        user: Index,
        field: &str,
        selection: &str,
    ) -> Option<(String, Value)> {
        let id = pick(&self.users, user)?.0.clone();
        let reply = app.mutate(field, json!({"userId": id}), selection).await;
        if self.exists(&id) {
            return Some((id, reply.root()[selection].clone()));
        }
        assert_eq!(reply.failure(), "user_does_not_exist");
        None
    }

    async fn apply(&mut self, step: Step, app: &Actor) -> Option<()> {
        match step {
            Step::Create(name) if self.holder(name).is_some() => {
                assert_eq!(app.try_create(name).await.failure(), "user_already_exists");
            }
            Step::Create(name) => self.users.push((app.create(name).await, Some(name))),
            Step::Rename(user, name) => {
                let id = pick(&self.users, user)?.0.clone();
                let input = json!({"userId": id, "externalUserId": name});
                let reply = app
                    .mutate("updateExternalUser", input, "clientMutationId")
                    .await;
                let allowed =
                    self.exists(&id) && self.holder(name).is_none_or(|holder| *holder == id);
                assert_eq!(reply.succeeded(), allowed);
                if allowed {
                    user.get_mut(&mut self.users).1 = Some(name);
                }
            }
            Step::Remove(user) => {
                self.on_user(app, user, "removeExternalUser", "clientMutationId")
                    .await?;
                user.get_mut(&mut self.users).1 = None;
            }
            Step::Authorize(user) => {
                let (id, token) = self.on_user(app, user, "authorize", "accessToken").await?;
                self.tokens
                    .push((text(&token), id, self.now + TWO_DAYS.as_secs()));
            }
            Step::MintCode(user) => {
                let (id, code) = self
                    .on_user(app, user, "generateAuthorizationCode", "authorizationCode")
                    .await?;
                self.codes
                    .push((text(&code), id, self.now + FIVE_MINUTES.as_secs()));
            }
            Step::Redeem(index) => {
                let code = pick(&self.codes, index)?;
                let redeemed = app.redeem(&code.0).await.body["userId"] == code.1;
                assert_eq!(redeemed, self.is_live(code));
                index.get_mut(&mut self.codes).2 = 0;
            }
            Step::Instantiate(index) => {
                let token = pick(&self.tokens, index).filter(|token| self.is_live(token))?;
                let id = app.bearing(&token.0).new_instance(LEADS).await;
                self.instances.push((id, token.1.clone()));
            }
            Step::Advance(seconds) => {
                app.advance(Duration::from_secs(seconds)).await;
                self.now += seconds;
            }
            Step::RoundTrip => {
                let saved = app.state().await;
                app.reset().await;
                app.control("PUT", "state", saved).await.is(204);
            }
            Step::Reset => {
                app.reset().await;
                app.freeze().await;
                self.users.iter_mut().for_each(|user| user.1 = None);
            }
        }
        Some(())
    }

    async fn compare(&self, app: &Actor) {
        let names: Value = self.users.iter().filter_map(|user| user.1).collect();
        assert_eq!(app.external_ids().await, names);
        let instances = self
            .instances
            .iter()
            .filter(|(_, owner)| self.exists(owner));
        let instances: Value = instances
            .map(|(id, owner)| json!({"id": id, "owner": owner}))
            .collect();
        assert_eq!(app.nodes("solutionInstances", "id owner").await, instances);
        for token in &self.tokens {
            let reply = app.bearing(&token.0).send(VIEWER).await;
            if self.is_live(token) {
                assert_eq!(reply.root()["details"]["username"], token.1);
            } else {
                assert_eq!(reply.status, 403);
            }
        }
    }
}

fn pick<T>(items: &[T], index: Index) -> Option<&T> {
    (!items.is_empty()).then(|| index.get(items))
}

#[test]
fn server_agrees_with_the_model() {
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let app = runtime.block_on(TestApp::start());
    proptest!(seeded_cases(32), |(steps in prop::collection::vec(step(), 10..50))| {
        runtime.block_on(async {
            let account = app.new_account(json!({})).await;
            account.freeze().await;
            let mut model = Model::default();
            for step in steps {
                model.apply(step, &account).await;
                model.compare(&account).await;
            }
        });
    });
}

//! Take any seed, do any work, apply any other seeds, and return to the first. The API then answers as
//! it did before those edits. The server restarts for each edit.

use rand::rngs::ChaCha12Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use crate::pages::forms::{open_wizard, submit};
use crate::support::*;

const CASES: u64 = 60;
/// Few different names, so that edits often meet what earlier ones left.
const NAMES: [&str; 3] = ["a", "b", "c"];

struct Dice(ChaCha12Rng);

impl Dice {
    fn flip(&mut self) -> bool {
        self.0.random()
    }

    fn name(&mut self) -> &'static str {
        NAMES.choose(&mut self.0).unwrap()
    }

    fn maybe_name(&mut self) -> Option<&'static str> {
        self.flip().then(|| self.name())
    }

    /// A list with an item for some of the names, in any order.
    fn list(&mut self, mut item: impl FnMut(&mut Self, &str) -> Option<Value>) -> Vec<Value> {
        let mut names = NAMES;
        names.shuffle(&mut self.0);
        let count = self.0.random_range(0..=3);
        names[..count]
            .iter()
            .filter_map(|name| item(self, name))
            .collect()
    }

    fn pick<'a>(&mut self, list: &'a Value) -> Option<&'a Value> {
        list.as_array()?.choose(&mut self.0)
    }

    fn pinned<'a>(&mut self, list: &'a Value) -> Option<&'a Value> {
        self.pick(list).filter(|item| item["id"].is_string())
    }

    fn solution(&mut self, id: Option<&str>, services: &Value) -> Value {
        let config = self.list(|dice, id| {
            let default = [json!(null), json!(null), json!(1), json!("x")];
            Some(json!({"externalId": id, "title": "T", "defaultValue": default.choose(&mut dice.0)}))
        });
        let auth = self.list(|dice, id| {
            let service = dice.pinned(services).map(|service| &service["id"]);
            Some(json!({"externalId": id.to_uppercase(), "title": "T", "serviceId": service}))
        });
        let workflows = self.list(|dice, id| {
            Some(json!({"id": dice.flip().then_some(id), "name": dice.name(), "webhook": dice.flip()}))
        });
        json!({
            "id": id, "title": self.name(), "description": self.maybe_name(),
            "configSlots": config, "authSlots": auth, "workflows": workflows,
        })
    }

    fn instance(&mut self, id: String, solutions: &Value, owned: &Value) -> Option<Value> {
        let solution = self.pinned(solutions)?;
        let config = self.pick(&solution["configSlots"]).into_iter();
        let config: Vec<_> = config
            .map(|slot| json!({"externalId": slot["externalId"], "value": self.name()}))
            .collect();
        let auth = self.pick(&solution["authSlots"]).zip(self.pinned(owned));
        let auth = auth
            .map(|(slot, used)| [json!({"externalId": slot["externalId"], "authId": used["id"]})]);
        let source = self
            .pinned(&solution["workflows"])
            .filter(|source| source["webhook"] == true);
        let url = format!("https://{id}{}.trayapp.io", self.name());
        let pins =
            source.map(|source| [json!({"sourceWorkflowId": source["id"], "triggerUrl": url})]);
        Some(json!({
            "id": self.flip().then_some(id), "name": self.name(), "solutionId": solution["id"],
            "enabled": self.flip(), "created": self.flip().then_some("2020-01-01T00:00:00Z"),
            "configValues": config, "authValues": auth, "workflows": pins,
        }))
    }

    fn user(&mut self, name: &str, services: &Value, solutions: &Value) -> Value {
        let owned = json!(self.list(|dice, id| {
            let service = &dice.pinned(services)?["id"];
            let id = dice.flip().then(|| format!("{name}{id}"));
            Some(json!({"id": id, "name": dice.name(), "serviceId": service}))
        }));
        let instances =
            self.list(|dice, id| dice.instance(format!("{name}{id}"), solutions, &owned));
        let token =
            json!({"token": format!("token-{}", self.name()), "expiresAt": "2100-01-01T00:00:00Z"});
        json!({
            "id": self.maybe_name(), "name": self.name(), "externalUserId": name,
            "accessTokens": self.flip().then_some([token]),
            "authentications": owned, "solutionInstances": instances,
        })
    }

    fn seed(&mut self) -> String {
        loop {
            let services = json!(self.list(|dice, id| {
                let environments = dice.list(|dice, id| {
                    Some(json!({"id": dice.flip().then_some(id), "title": dice.name()}))
                });
                let id = dice.0.random_ratio(3, 4).then_some(id);
                Some(json!({"id": id, "name": dice.name(), "environments": environments}))
            }));
            let solutions = json!(self.list(|dice, id| {
                let id = dice.0.random_ratio(3, 4).then_some(id);
                Some(dice.solution(id, &services))
            }));
            let users = self.list(|dice, name| Some(dice.user(name, &services, &solutions)));
            let connectors = self
                .list(|_, name| Some(json!({"connector": name, "operation": "o", "output": 1})));
            let seed = json!({
                "services": services, "solutions": solutions, "users": users, "connectors": connectors,
            });
            // It may repeat a user's id or a token.
            if Seed::parse(seed.to_string()).is_ok() {
                return seed.to_string();
            }
        }
    }

    /// One step of an app's or an end user's. It may be refused, which is work too.
    async fn work(&mut self, app: &Actor, tokens: &mut Vec<String>) -> Option<()> {
        let state = app.state().await;
        let step = self.0.random_range(0..14);
        if step == 0 {
            app.try_create(self.name()).await;
            return Some(());
        }
        let solution = self.pick(&state["solutions"])?;
        if step == 1 {
            let id = [text(&solution["id"]), self.name().into()];
            let path = format!("solutions/{}", id.choose(&mut self.0)?);
            let newer = self.solution(None, &state["services"]);
            app.control("PUT", &path, newer).await;
            return Some(());
        }
        let owner = self.pick(&state["users"])?;
        let id = text(&owner["id"]);
        match step {
            2 => {
                let input = json!({"userId": id, "name": self.maybe_name(), "externalUserId": self.maybe_name()});
                app.mutate("updateExternalUser", input, "user { id }").await;
                return Some(());
            }
            3 if self.flip() => return app.remove(&id).await.succeeded().then_some(()),
            _ => {}
        }
        // A seeded token where there is one, since a minted one keeps its user from being dropped.
        let user = match owner["accessTokens"][0]["token"].as_str() {
            Some(token) => app.bearing(token),
            None => app.authorize(&id).await,
        };
        tokens.push(user.token.clone());
        let service = self.pick(&state["services"]);
        let environment = service.and_then(|service| self.pick(&service["environments"]));
        let instance = self.pick(&owner["solutionInstances"]);
        let instance = instance.map(|instance| text(&instance["id"]));
        let slot = self.name();
        match step {
            3..=6 => user.try_instance(&text(&solution["id"]), self.name()).await,
            7 => {
                user.try_authentication(&text(&service?["id"]), &text(&environment?["id"]))
                    .await
            }
            8 => {
                let input =
                    json!({"authenticationId": self.pick(&owner["authentications"])?["id"]});
                user.mutate("removeAuthentication", input, "clientMutationId")
                    .await
            }
            9 => user.change_instance("remove", &instance?, json!({})).await,
            10 | 11 => {
                let value = [format!("{:?}", self.name()), "2".into()];
                let values = json!([{"externalId": slot, "value": value.choose(&mut self.0)}]);
                let input = json!({"instanceName": self.maybe_name(), "enabled": self.flip(), "configValues": values});
                user.change_instance("update", &instance?, input).await
            }
            12 => {
                let page = open_wizard(app, &id, &instance?).await;
                submit(app, &page, "wizard", json!({"config": [[slot, "3"]]})).await
            }
            _ => {
                let new = json!({"name": "N", "serviceId": service?["id"], "environmentId": environment?["id"]});
                let page = open_wizard(app, &id, &instance?).await;
                submit(
                    app,
                    &page,
                    "wizard",
                    json!({"newAuth": [[slot.to_uppercase(), new]]}),
                )
                .await
            }
        };
        Some(())
    }
}

/// Starts the binary on this seed, and returns its answers and why it refused the seed, if it did.
async fn answers_under(seed: &str, stack: &DevStack, tokens: &[String]) -> (Value, Value) {
    std::fs::write(&stack.seed, seed).unwrap();
    let server = stack.start(&["--quiet"]);
    let answers = server.master.answers(tokens).await;
    let refusal = server.master.get("health").await.body["seedError"].take();
    server.close_stdin();
    (answers, refusal)
}

/// Returns how many of its edits were merged and changed an answer.
async fn try_case(number: u64) -> usize {
    let mut dice = Dice(ChaCha12Rng::seed_from_u64(number));
    let first = dice.seed();
    let stack = DevStack::new(&first);
    let mut tokens = NAMES.map(|name| format!("token-{name}")).to_vec();
    let server = stack.start(&["--quiet"]);
    for _ in 0..dice.0.random_range(0..16) {
        dice.work(&server.master, &mut tokens).await;
    }
    tokens.sort();
    tokens.dedup();
    let before = server.master.answers(&tokens).await;
    server.close_stdin();

    let mut effective = 0;
    for _ in 0..dice.0.random_range(1..=3) {
        let edit = dice.seed();
        let (edited, refusal) = answers_under(&edit, &stack, &tokens).await;
        effective += usize::from(edited != before);
        let is_fair =
            |cause: &str| cause.contains("another user") || cause.contains("duplicate id");
        assert!(
            refusal.as_str().is_none_or(is_fair),
            "case {number}: {refusal}"
        );
        let (again, _) = answers_under(&edit, &stack, &tokens).await;
        assert_eq!(
            again, edited,
            "in case {number}, a second merge changed something"
        );
    }
    let (after, refusal) = answers_under(&first, &stack, &tokens).await;
    assert_eq!(refusal, Value::Null, "case {number}");
    assert_eq!(after, before, "case {number}");
    effective
}

#[tokio::test]
async fn returning_to_a_seed_undoes_every_edit_since() {
    let cases = std::env::var("MERGES").map_or(CASES, |count| count.parse().unwrap());
    let mut effective = 0;
    for number in 0..cases {
        effective += try_case(number).await;
    }
    // Refusing every edit would pass too.
    assert!(
        effective as u64 > cases * 3 / 2,
        "only {effective} edits had an effect"
    );
}

use std::time::Duration;

use reqwest::{Client, Method, RequestBuilder};

use super::*;

/// The holder of a token.
#[derive(Clone)]
pub struct Actor {
    client: Client,
    pub url: String,
    pub token: String,
    /// The user's id, for a user.
    pub id: String,
}

impl Actor {
    pub fn new(url: &str, token: &str) -> Self {
        // macOS allows only 256 open files unless asked, and some tests connect many times at once.
        let _best_effort = rlimit::increase_nofile_limit(65_536);
        let client = Client::builder()
            .no_proxy()
            .timeout(DEADLINE)
            .build()
            .unwrap();
        Self {
            client,
            url: url.into(),
            token: token.into(),
            id: String::new(),
        }
    }

    pub fn bearing(&self, token: &str) -> Self {
        Self {
            token: token.into(),
            ..self.clone()
        }
    }

    pub fn anonymous(&self, method: &str, path: &str) -> RequestBuilder {
        let method = Method::from_bytes(method.as_bytes()).unwrap();
        self.client.request(method, format!("{}{path}", self.url))
    }

    pub fn request(&self, method: &str, path: &str) -> RequestBuilder {
        self.anonymous(method, path).bearer_auth(&self.token)
    }

    pub fn graphql(&self, query: &str, variables: Value) -> RequestBuilder {
        self.request("POST", "/graphql")
            .json(&json!({"query": query, "variables": variables}))
    }

    pub async fn send(&self, query: &str) -> Reply {
        self.send_with(query, Value::Null).await
    }

    pub async fn send_with(&self, query: &str, variables: Value) -> Reply {
        Reply::to(self.graphql(query, variables)).await
    }

    pub async fn mutate(&self, field: &str, input: Value, selection: &str) -> Reply {
        let ty = match field {
            "removeAuthentication" => "RemoveUserAuthentication".into(),
            "callConnector" => "ConnectorCall".into(),
            _ => field[..1].to_uppercase() + &field[1..],
        };
        let query =
            format!("mutation ($input: {ty}Input!) {{ {field}(input: $input) {{ {selection} }} }}");
        self.send_with(&query, json!({"input": input})).await
    }

    pub async fn get(&self, path: &str) -> Reply {
        Reply::to(self.request("GET", &format!("/_mock/{path}"))).await
    }

    pub async fn control(&self, method: &str, path: &str, body: Value) -> Reply {
        Reply::to(self.request(method, &format!("/_mock/{path}")).json(&body)).await
    }

    pub async fn freeze(&self) {
        self.control("POST", "clock", json!({"now": START, "frozen": true}))
            .await
            .is(200);
    }

    pub async fn advance(&self, by: Duration) {
        self.control("POST", "clock", json!({"advanceSeconds": by.as_secs_f64()}))
            .await
            .is(200);
    }

    pub async fn reset(&self) {
        Reply::to(self.request("POST", "/_mock/reset"))
            .await
            .is(204);
    }

    pub async fn redeem(&self, code: &str) -> Reply {
        self.control("POST", "codes/redeem", json!({"code": code}))
            .await
    }

    pub async fn fault(&self, fault: Value) {
        self.control("POST", "faults", fault).await.is(201);
    }

    pub async fn journal(&self) -> Value {
        self.get("requests").await.is(200).body["requests"].clone()
    }

    pub async fn state(&self) -> Value {
        self.get("state").await.is(200).body
    }

    pub async fn new_account(&self, settings: Value) -> Self {
        let created = self.control("POST", "accounts", settings).await.is(201);
        self.bearing(&text(&created.body["masterToken"]))
    }

    pub async fn try_create(&self, external_id: &str) -> Reply {
        let input = json!({"name": "Test User", "externalUserId": external_id});
        self.send_with(CREATE_USER, json!({"input": input})).await
    }

    pub async fn create(&self, external_id: &str) -> String {
        text(&self.try_create(external_id).await.root()["userId"])
    }

    pub async fn authorize(&self, id: &str) -> Self {
        let minted = self
            .mutate("authorize", json!({"userId": id}), "accessToken")
            .await;
        Self {
            id: id.into(),
            ..self.bearing(&text(&minted.root()["accessToken"]))
        }
    }

    pub async fn new_user(&self, external_id: &str) -> Self {
        self.authorize(&self.create(external_id).await).await
    }

    pub async fn code_for(&self, id: &str) -> String {
        let field = "generateAuthorizationCode";
        let minted = self
            .mutate(field, json!({"userId": id}), "authorizationCode")
            .await;
        text(&minted.root()["authorizationCode"])
    }

    pub async fn remove(&self, id: &str) -> Reply {
        self.mutate(
            "removeExternalUser",
            json!({"userId": id}),
            "clientMutationId",
        )
        .await
    }

    pub async fn external_ids(&self) -> Value {
        let users = self
            .send("{ users { edges { node { externalUserId } } } }")
            .await
            .root();
        pluck(&users["edges"], "/node/externalUserId")
    }

    pub async fn try_instance(&self, solution: &str, name: &str) -> Reply {
        let input = json!({"solutionId": solution, "instanceName": name});
        self.mutate("createSolutionInstance", input, "solutionInstance { id }")
            .await
    }

    pub async fn new_instance(&self, solution: &str) -> String {
        text(&self.try_instance(solution, "Mine").await.root()["solutionInstance"]["id"])
    }

    /// `verb` is `update`, `upgrade` or `remove`.
    pub async fn change_instance(&self, verb: &str, id: &str, mut input: Value) -> Reply {
        input["solutionInstanceId"] = id.into();
        self.mutate(
            &format!("{verb}SolutionInstance"),
            input,
            "clientMutationId",
        )
        .await
    }

    /// The nodes of one of `viewer`'s connections, such as `solutions(first: 1)`.
    pub async fn nodes(&self, connection: &str, selection: &str) -> Value {
        let query =
            format!("{{ viewer {{ it: {connection} {{ edges {{ node {{ {selection} }} }} }} }} }}");
        pluck(&self.send(&query).await.root()["it"]["edges"], "/node")
    }

    /// The caller's first instance.
    pub async fn instance(&self, selection: &str) -> Value {
        self.nodes("solutionInstances", selection).await[0].clone()
    }

    pub async fn try_authentication(&self, service: &str, environment: &str) -> Reply {
        let input = json!({
            "name": "My Slack",
            "serviceId": service,
            "serviceEnvironmentId": environment,
            "data": r#"{"token":"hunter2"}"#,
        });
        self.mutate("createUserAuthentication", input, "authenticationId")
            .await
    }

    pub async fn new_authentication(&self) -> String {
        text(
            &self
                .try_authentication(SLACK, SLACK_PRODUCTION)
                .await
                .root()["authenticationId"],
        )
    }
}

use crate::support::*;

const SEED: &str = r##"
services:
  - id: crm
    name: acme-crm
    version: "2"
    authType: apiKey
    environments:
      - id: live
        title: Live
        credentialsSchema: {type: object, required: [key], properties: {key: {type: string, pattern: "^k-"}}}
        userDataSchema: {properties: {region: {enum: [us, eu]}}}
        scopes: [{scope: read, description: Reads}]
  - {id: mail, name: mail, environments: [{id: inbox, title: Inbox}]}
connectorVersions:
  - name: crm
    version: "9.0"
    title: CRM
    serviceId: crm
    operations:
      - name: find
        authScopes: [read]
        inputSchema:
          type: object
          required: [id]
          advanced: [note]
          properties:
            id: {$ref: "#/definitions/id"}
            note: {type: string, format: code, required: true}
          definitions: {id: {type: integer, minimum: 1}}
connectors:
  - {connector: crm, operation: find, output: {name: Ada, tags: [a]}}
  - {connector: crm, operation: find, input: {id: 2}, outcome: error, output: {message: Gone}}
  - {connector: math, operation: add, input: {a: 1}, output: 2}
"##;
const CRM: &str = "connectors/crm/versions/9.0";
const UNKNOWN: &str = "00000000-0000-4000-8000-000000000000";

impl Actor {
    async fn rest(&self, method: &str, path: &str, body: Value) -> Reply {
        Reply::to(
            self.request(method, &format!("/core/v1/{path}"))
                .json(&body),
        )
        .await
    }

    async fn elements(&self, path: &str) -> Value {
        self.rest("GET", path, Value::Null).await.is(200).body["elements"].clone()
    }

    async fn call(&self, body: Value) -> Reply {
        self.rest("POST", &format!("{CRM}/call"), body).await
    }

    async fn connect(&self, environment: &str, credentials: Value) -> Reply {
        let body = json!({"name": "Mine", "serviceEnvironmentId": environment, "credentials": credentials});
        self.rest("POST", "authentications", body).await
    }

    async fn connected(&self, environment: &str) -> String {
        text(
            &self
                .connect(environment, json!({"key": "k-1"}))
                .await
                .is(200)
                .body["id"],
        )
    }
}

#[tokio::test]
async fn seed_with_entries_alone_gives_a_catalogue() {
    let app = TestApp::start().await;
    let service = json!({"id": SLACK, "name": "slack", "version": 1});
    assert_eq!(
        app.elements("connectors").await[1],
        json!({"name": "slack", "version": "1.0", "title": "slack", "description": "", "service": service})
    );
    let operations = app
        .elements("connectors/slack/versions/9.0/operations")
        .await;
    assert_eq!(pluck(&operations, "/name"), json!(["list_channels"]));
    let channel = &operations[0]["outputSchema"]["properties"]["channels"]["items"];
    assert_eq!(channel["properties"]["id"], json!({"type": "string"}));
    let environments = app.elements("services/slack/versions/1/environments").await;
    assert_eq!(environments[0]["id"], SLACK_PRODUCTION);
    assert_eq!(environments[0]["authenticationType"], "oauth2");
}

#[tokio::test]
async fn described_catalogue_is_listed_and_survives_an_export() {
    let source = TestApp::seeded(SEED).await;
    let app = TestApp::seeded(&source.state().await.to_string()).await;
    let connectors = app.elements("connectors").await;
    assert_eq!(pluck(&connectors, "/title"), json!(["CRM", "math"]));
    assert_eq!(
        connectors[0]["service"],
        json!({"id": "crm", "name": "acme-crm", "version": 2})
    );
    let find = &app.elements(&format!("{CRM}/operations")).await[0];
    assert_eq!(find["inputSchema"]["advanced"], json!(["note"]));
    assert_eq!(
        (&find["authScopes"], &find["hasDynamicOutput"]),
        (&json!(["read"]), &json!(false))
    );
    let live = &app
        .elements("services/acme-crm/versions/2/environments")
        .await[0];
    assert_eq!(live["authenticationType"], "token");
    assert_eq!(live["credentialsSchema"]["required"], json!(["key"]));
    assert_eq!(
        live["scopes"],
        json!([{"scope": "read", "description": "Reads"}])
    );
    assert_eq!(
        app.elements("services/math/versions/1/environments").await,
        json!([])
    );

    for (path, status) in [
        ("connectors/crm/versions/8.0/operations", 404),
        ("connectors/none/versions/9.0/operations", 404),
        ("services/acme-crm/versions/1/environments", 404),
        ("services/acme-crm/versions/2.0/environments", 400),
        ("authentications/%FF", 400),
    ] {
        assert!(app.rest("GET", path, Value::Null).await.is(status).body["message"].is_string());
    }
}

#[tokio::test]
async fn call_answers_from_the_closest_entry() {
    let app = TestApp::seeded(SEED).await;
    let find = async |id| {
        app.call(json!({"operation": "find", "input": {"id": id}}))
            .await
            .is(200)
    };
    assert_eq!(
        find(1).await.text,
        r#"{"outcome":"success","output":{"name":"Ada","tags":["a"]}}"#
    );
    assert_eq!(
        find(2).await.body,
        json!({"outcome": "error", "output": {"message": "Gone"}})
    );

    let unknown = app
        .call(json!({"operation": "lose", "input": {}}))
        .await
        .is(200);
    assert_eq!(unknown.body["outcome"], "error");
    assert_has(&unknown.body["output"]["message"], "lose");
    assert_has(unknown.hint(), "Add one to the seed");

    let add = async |body| {
        app.rest("POST", "connectors/math/versions/3.1/call", body)
            .await
            .body
    };
    assert_eq!(
        add(json!({"operation": "add", "input": {"a": 1}})).await["output"],
        json!({"result": 2})
    );
    assert_eq!(
        add(json!({"operation": "add", "input": {"a": 5}})).await["outcome"],
        "error"
    );
    let schema = add(json!({"operation": "add", "input": {}, "returnOutputSchema": true})).await;
    assert_eq!(
        schema["output"]["properties"],
        json!({"result": {"type": "number"}})
    );
}

#[tokio::test]
async fn call_checks_its_body_and_the_declared_schema() {
    let app = TestApp::seeded(SEED).await;
    let failed = "Connector input validation failed.";
    for (body, cause) in [
        (json!({"input": {}}), "operation is required".into()),
        (json!({"operation": "find"}), "input is required".into()),
        (
            json!({"operation": "find", "input": "{}"}),
            "input must be an object".into(),
        ),
        (json!([]), "The body must be one JSON object".into()),
        (
            json!({"operation": "find", "input": {}}),
            format!("{failed} missing properties 'id'"),
        ),
        (
            json!({"operation": "find", "input": {"id": "1"}}),
            format!("{failed} at /id: want integer"),
        ),
        (
            json!({"operation": "find", "input": {"id": 0}}),
            format!("{failed} at /id: it does not meet minimum"),
        ),
    ] {
        let message = text(&app.call(body).await.is(400).body["message"]);
        assert!(message.starts_with(&cause), "{message}");
    }
}

#[tokio::test]
async fn call_takes_only_the_callers_authentication_of_the_connectors_service() {
    let app = TestApp::seeded(SEED).await;
    let (user, other) = (app.new_user("a").await, app.new_user("b").await);
    let (right, wrong) = (user.connected("live").await, user.connected("inbox").await);
    let using = |id: &str| json!({"operation": "find", "input": {"id": 1}, "authId": id});
    user.call(using(&right)).await.is(200);
    let forbidden = user.call(using(&wrong)).await.is(403);
    assert_eq!(forbidden.text, r#"{"message":"The request is forbidden"}"#);
    other.call(using(&right)).await.is(404);
    app.call(using(&right)).await.is(404);
    user.call(using(UNKNOWN)).await.is(404);
    user.call(using("no-uuid")).await.is(400);

    let pinned = json!({"name": "N", "externalUserId": "c", "authentications": [{"id": "a1", "name": "A", "serviceId": "crm"}]});
    let added = app.control("POST", "users", pinned).await.is(201).body;
    app.bearing(&text(&added["accessTokens"][0]["token"]))
        .call(using("a1"))
        .await
        .is(200);
}

#[tokio::test]
async fn authentications_are_the_ones_that_graphql_has() {
    let app = TestApp::start().await;
    let (user, other) = (app.new_user("a").await, app.new_user("b").await);
    let id = user.new_authentication().await;
    let path = format!("authentications/{id}");
    let shown = json!({"id": id, "name": "My Slack", "serviceEnvironmentId": SLACK_PRODUCTION});
    assert_eq!(user.rest("GET", &path, Value::Null).await.body, shown);
    assert_eq!(app.rest("GET", &path, Value::Null).await.body, shown);
    let change = json!({"name": "Renamed", "credentials": {}, "scopes": ["chat"]});
    for method in ["GET", "PUT", "DELETE"] {
        other.rest(method, &path, change.clone()).await.is(404);
    }
    assert_eq!(
        user.rest("PUT", &path, change).await.body["scopes"],
        json!(["chat"])
    );
    user.rest("PUT", &path, json!({"name": "No secret"}))
        .await
        .is(400);
    let kept = user
        .rest("PUT", &path, json!({"name": "Again", "credentials": {}}))
        .await;
    assert_eq!(kept.body["scopes"], json!(["chat"]));

    let second = user.connected(SLACK_PRODUCTION).await;
    assert_eq!(
        pluck(&user.nodes("authentications", "name").await, "/name"),
        json!(["Again", "Mine"])
    );
    app.rest("DELETE", &path, Value::Null).await.is(204);
    user.rest("DELETE", &path, Value::Null).await.is(404);
    app.remove(&user.id).await.root();
    app.rest("GET", &format!("authentications/{second}"), Value::Null)
        .await
        .is(404);
}

#[tokio::test]
async fn bad_authentication_changes_nothing() {
    let app = TestApp::seeded(SEED).await;
    let path = format!("authentications/{}", app.connected("live").await);
    let before = app.state().await;
    app.connect("none", json!({})).await.is(404);
    assert_has(
        app.connect("live", Value::Null).await.is(400).text,
        "missing properties 'key'",
    );
    let abroad =
        json!({"name": "N", "credentials": {"key": "k-2"}, "userData": {"region": "mars"}});
    assert_has(
        app.rest("PUT", &path, abroad).await.is(400).text,
        "userData validation failed. at /region",
    );
    app.rest(
        "PUT",
        &path,
        json!({"name": "", "credentials": {"key": "k-2"}}),
    )
    .await
    .is(400);

    let deep = format!(r#"{{"input": {}{}}}"#, "[".repeat(70), "]".repeat(70));
    for (media, body, status, cause) in [
        (
            "application/json",
            "{\"name\":".into(),
            400,
            "not valid JSON",
        ),
        ("application/json", deep, 400, "64 levels"),
        ("application/json", " ".repeat((1 << 20) + 1), 413, "1 MiB"),
        ("text/plain", "{}".into(), 415, "Content-Type"),
    ] {
        let request = app
            .request("POST", "/core/v1/authentications")
            .header("content-type", media);
        assert_has(
            &Reply::to(request.body(body)).await.is(status).body["message"],
            cause,
        );
    }
    assert_eq!(app.state().await, before);
}

#[tokio::test]
async fn credentials_are_not_stored_journalled_logged_or_quoted() {
    let app = TestApp::seeded(SEED).await;
    let mut seen = Vec::new();
    for credentials in [
        json!({"key": "k-hunter2"}),
        json!({"key": "hunter2"}),
        json!("hunter2"),
    ] {
        seen.push(app.connect("live", credentials).await.text);
    }
    let misspelt = json!({"name": "N", "credential": "hunter2", "userData": {"region": "hunter2"}});
    seen.push(app.rest("POST", "authentications", misspelt).await.text);
    let journal = app.journal().await;
    assert_eq!(pluck(&journal, "/status"), json!([200, 400, 400, 400]));
    assert_eq!(journal[0]["rest"]["body"]["credentials"], "[redacted]");
    seen.extend([journal.to_string(), app.state().await.to_string()]);
    let server = Process::start(&["--stop-on-eof"]);
    let misspelt = json!({"name": "N", "credential": "hunter2"});
    let request = server.master.request("POST", "/core/v1/authentications");
    Reply::to(request.json(&misspelt)).await.is(400);
    let (_, log) = server.close_stdin();
    assert_has(&log, "400");
    seen.push(log);
    assert!(!seen.concat().contains("hunter2"), "{seen:?}");
}

#[tokio::test]
async fn missing_unknown_or_expired_token_is_401() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    user.elements("connectors").await;
    app.advance(TWO_DAYS).await;
    let path = "/core/v1/connectors";
    for (request, cause) in [
        (app.anonymous("GET", path), "Send the header"),
        (app.bearing("stranger").request("GET", path), "is unknown"),
        (user.request("GET", path), "expired"),
    ] {
        let reply = Reply::to(request).await.is(401);
        assert_eq!(reply.text, r#"{"message":"The request is unauthorized"}"#);
        assert_has(reply.hint(), cause);
    }
}

#[tokio::test]
async fn journal_names_the_route_and_graphql_entries_gain_no_key() {
    let app = TestApp::start().await;
    app.send(VIEWER).await;
    app.rest("GET", "authentications/a1?x=1", Value::Null)
        .await
        .is(404);
    assert!(app.journal().await[0].get("rest").is_none());
    let found = app
        .tray
        .requests_for("GET /core/v1/authentications/{id}")
        .unwrap()
        .requests;
    let [entry] = &found[..] else {
        panic!("{found:?}")
    };
    let rest = entry.rest.as_ref().unwrap();
    assert_eq!(
        (&*rest.method, &*rest.path),
        ("GET", "/core/v1/authentications/a1")
    );
    assert_eq!((entry.status, rest.body()), (Some(404), Value::Null));
    let fault = json!({"field": "GET /core/v1/authentications/a1", "status": 500});
    app.control("POST", "faults", fault).await.is_error(
        400,
        "invalid_request",
        "/authentications/{id}",
    );
}

#[tokio::test]
async fn faults_apply_by_route_or_to_any_request() {
    let app = TestApp::seeded(SEED).await;
    let field = "POST /core/v1/authentications";
    app.fault(json!({"field": "authorize", "status": 502}))
        .await;
    app.fault(json!({"field": field, "status": 503, "when": "after"}))
        .await;
    app.elements("connectors").await;
    app.connect("inbox", json!({})).await.is(503);
    app.fault(json!({"field": field, "error": "internal", "delayMs": 1}))
        .await;
    app.connect("inbox", json!({})).await.is(500);
    assert_eq!(
        app.nodes("authentications", "name").await,
        json!([{"name": "Mine"}])
    );

    for (error, status) in [
        ("rate_limit", 429),
        ("access_not_allowed", 403),
        ("resource_does_not_exist", 404),
    ] {
        app.fault(json!({"error": error})).await;
        app.rest("GET", "connectors", Value::Null).await.is(status);
    }
    app.fault(json!({"disconnect": true})).await;
    assert!(
        app.request("GET", "/core/v1/connectors")
            .send()
            .await
            .is_err()
    );
    let journal = app.tray.requests().unwrap().requests;
    let [.., coded, dropped] = &journal[..] else {
        panic!()
    };
    assert_eq!(
        (&coded.error_codes[..], dropped.status),
        (&["resource_does_not_exist"][..], None)
    );
    assert_eq!(app.tray.faults().len(), 1);
}

#[tokio::test]
async fn rate_limit_is_shared_with_graphql_and_spares_calls() {
    let app = TestApp::with(
        TrayMock::builder()
            .seed(Seed::parse(SEED).unwrap())
            .rate_limit(true),
    )
    .await;
    for _ in 0..25 {
        app.send(VIEWER).await.root();
        app.elements("connectors").await;
    }
    app.rest("GET", "connectors", Value::Null).await.is(429);
    app.call(json!({"operation": "find", "input": {"id": 1}}))
        .await
        .is(200);
}

#[tokio::test]
async fn other_routes_say_that_they_are_left_out() {
    let app = TestApp::start().await;
    for (method, path) in [
        ("GET", "/users"),
        ("GET", "/authentications"),
        ("PATCH", "/authentications/a"),
        ("GET", "/connectors/slack"),
        ("GET", ""),
        ("GET", "/"),
    ] {
        let reply = Reply::to(app.anonymous(method, &format!("/core/v1{path}")))
            .await
            .is(404);
        assert_has(
            reply.hint(),
            &format!("The mock leaves out {method} /core/v1{path}."),
        );
    }
}

#[test]
fn schema_that_cannot_be_used_is_a_mistake_in_the_seed() {
    let read = |schema: &str| {
        Seed::parse(format!(
            "connectorVersions: [{{name: a, version: '1', operations: [{{name: b, inputSchema: {schema}}}]}}]"
        ))
    };
    let nested = |levels| format!("{}{{}}{}", "{not: ".repeat(levels), "}".repeat(levels));
    let doubling = (0..15).map(|n| {
        format!(
            "d{n}: {{properties: {{a: {{$ref: '#/d{0}'}}, b: {{$ref: '#/d{0}'}}}}}}",
            n + 1
        )
    });
    let doubling = format!(
        "{{$ref: '#/d0', d15: {{}}, {}}}",
        doubling.collect::<Vec<_>>().join(", ")
    );
    for (schema, cause) in [
        ("{$ref: 'http://schemas.test/a.json'}", "none is fetched"),
        ("{$ref: 'file:///schema.json'}", "none is fetched"),
        ("{type: text}", "at /type"),
        ("text", "keys with values"),
        (&nested(33), "32 levels"),
        (&doubling, "10000 parts"),
    ] {
        assert_has(read(schema).unwrap_err(), cause);
    }
    read(&nested(32)).unwrap();
    read("{$schema: 'http://schemas.test/meta', required: [], properties: {next: {$ref: '#'}}}")
        .unwrap();
}

#[tokio::test]
async fn built_in_seed_has_what_trays_connector_tester_needs() {
    let app = TestApp::start().await;
    for actor in [&app.new_user("a").await, &app] {
        let me = Reply::to(actor.request("GET", "/v1/me")).await.is(200).body;
        assert_eq!(me, actor.send(VIEWER).await.root()["details"]);
    }
    let mut required = Vec::new();
    for connector in app.elements("connectors").await.as_array().unwrap() {
        let path = format!(
            "connectors/{}/versions/1.0/operations",
            text(&connector["name"])
        );
        required.push(pluck(&app.elements(&path).await, "/inputSchema/required"));
    }
    assert_eq!(required, [json!([["object"]]), json!([[]])]);
    for (input, status) in [(json!({}), 400), (json!({"object": "Lead"}), 200)] {
        let call = json!({"operation": "find_records", "input": input});
        app.rest("POST", "connectors/salesforce/versions/1.0/call", call)
            .await
            .is(status);
    }
}

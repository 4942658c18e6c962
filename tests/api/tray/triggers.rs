use crate::support::*;

const PINNED: &str = "https://0b000000-0000-4000-8000-000000000001.trayapp.io";

fn seed(reply: Value) -> Value {
    let workflows = json!([{"sourceWorkflowId": "w", "triggerUrl": PINNED}]);
    json!({
        "solutions": [{"id": "s", "title": "S", "workflows": [
            {"id": "w", "name": "W", "webhook": true, "reply": reply},
        ]}],
        "users": [{"id": "u", "name": "U", "externalUserId": "u", "solutionInstances": [
            {"id": "i", "name": "I", "solutionId": "s", "enabled": true, "workflows": workflows},
        ]}],
    })
}

async fn start(reply: Value) -> TestApp {
    let seed = Seed::parse(seed(reply).to_string()).unwrap();
    TestApp::with(TrayMock::builder().seed(seed)).await
}

async fn trigger_url(actor: &Actor) -> String {
    let instance = actor
        .instance("workflows { edges { node { triggerUrl } } }")
        .await;
    text(&instance["workflows"]["edges"][0]["node"]["triggerUrl"])
}

/// It refuses any URL that is not the mock's own.
async fn trigger(actor: &Actor) -> Actor {
    let url = trigger_url(actor).await;
    assert!(
        url.starts_with(&format!("{}/_mock/triggers/", actor.url)),
        "{url}"
    );
    Actor::new(&url, "hunter2")
}

async fn post(trigger: &Actor) -> Reply {
    Reply::to(trigger.anonymous("POST", "").json(&json!({"n": 1}))).await
}

async fn deliveries(actor: &Actor) -> Value {
    actor.get("deliveries").await.is(200).body["deliveries"].clone()
}

async fn with_refused(actor: &Actor) -> Value {
    actor.get("deliveries?refused=true").await.is(200).body["deliveries"].clone()
}

#[tokio::test]
async fn delivery_shows_what_the_workflow_would_see_without_credentials() {
    let app = start(Value::Null).await;
    let trigger = trigger(&app).await;
    let request = trigger
        .request("POST", "/leads/new?a=1&b=x%20y&a=2")
        .header("cookie", "id=hunter2")
        .header("x-api-key", "hunter2")
        .header("idempotency-key", "once")
        .json(&json!({"lead": [1.5]}));
    assert_eq!(Reply::to(request).await.is(200).body, json!({}));
    Reply::to(trigger.anonymous("GET", "/")).await.is(200);
    Reply::to(trigger.anonymous("POST", "").form(&[("k", "v")]))
        .await
        .is(200);
    Reply::to(trigger.anonymous("POST", "").body("{plain"))
        .await
        .is(200);

    let all = deliveries(&app).await;
    let mut first = all[0].clone();
    let headers = first["headers"].take();
    assert_eq!(
        first,
        json!({
            "time": START, "solutionInstanceId": "i", "sourceWorkflowId": "w", "method": "POST",
            "path": "/leads/new", "query": {"a": ["1", "2"], "b": "x y"}, "headers": null,
            "body": {"lead": [1.5]}, "status": 200,
        })
    );
    assert_eq!(
        [&headers["authorization"], &headers["idempotency-key"]],
        ["[redacted]", "once"]
    );
    assert!(!all.to_string().contains("hunter2"));
    assert_eq!(
        pluck(&all, "/body"),
        json!([{"lead": [1.5]}, null, {"k": "v"}, "{plain"])
    );
    assert_eq!(
        app.tray.deliveries().unwrap().deliveries[2].body(),
        json!({"k": "v"})
    );
    assert_eq!(
        app.tray.users()[0].solution_instances[0].trigger_urls,
        [trigger.url]
    );

    Reply::to(app.request("DELETE", "/_mock/deliveries"))
        .await
        .is(204);
    assert_eq!(
        app.get("deliveries").await.body,
        json!({"deliveries": [], "dropped": 0})
    );
}

#[tokio::test]
async fn trigger_listens_only_while_its_instance_is_enabled_and_there() {
    for ending in ["instance", "user", "workflow", "reset"] {
        let app = TestApp::start().await;
        let user = app.new_user("a").await;
        let id = user.new_instance(LEADS).await;
        let trigger = trigger(&user).await;
        assert_has(post(&trigger).await.is(404).hint(), "disabled");
        user.change_instance("update", &id, json!({"enabled": true}))
            .await
            .root();
        post(&trigger).await.is(200);
        assert_eq!(pluck(&deliveries(&app).await, "/status"), json!([200]));
        assert_eq!(
            pluck(&with_refused(&app).await, "/status"),
            json!([404, 200])
        );
        match ending {
            "instance" => drop(user.change_instance("remove", &id, json!({})).await.root()),
            "user" => drop(app.remove(&user.id).await.root()),
            "workflow" => app.tray.publish_solution(LEADS, "title: Bare").unwrap(),
            _ => app.reset().await,
        }
        post(&trigger).await.is(404);
        let kept = if ending == "reset" { 0 } else { 1 };
        assert_eq!(
            app.tray.deliveries().unwrap().deliveries.len(),
            kept,
            "{ending}"
        );
    }
}

#[tokio::test]
async fn declared_reply_is_sent_and_cannot_run_as_a_page() {
    let headers = json!({"Content-Type": "text/html", "Content-Security-Policy": "default-src *"});
    let app = start(json!({"status": 502, "headers": headers, "body": "<script>1</script>"})).await;
    let reply = post(&trigger(&app).await).await.is(502);
    assert_eq!(
        (reply.header("content-type"), &*reply.text),
        ("text/html", "<script>1</script>")
    );
    let policies = Vec::from_iter(reply.headers.get_all("content-security-policy"));
    assert_eq!(policies, ["sandbox; default-src 'none'"]);
    assert_eq!(deliveries(&app).await[0]["status"], 502);

    let app = start(json!({"body": {"ok": true}})).await;
    app.control("PUT", "state", app.state().await).await.is(204);
    assert_eq!(
        post(&trigger(&app).await).await.is(200).body,
        json!({"ok": true})
    );
}

#[test]
fn reply_that_could_not_be_sent_is_a_mistake_in_the_seed() {
    for (reply, cause) in [
        (json!({"status": 101}), "reply.status: must be from 200"),
        (json!({"headers": {"a b": "c"}}), "not a header's name"),
        (json!({"headers": {"a": "b\r\nc: d"}}), "printable ASCII"),
        (
            json!({"headers": {"Content-Length": "9"}}),
            "set by the server",
        ),
    ] {
        assert_has(Seed::parse(seed(reply).to_string()).unwrap_err(), cause);
    }
    let silent = "solutions: [{title: S, workflows: [{name: W, reply: {}}]}]";
    assert_has(Seed::parse(silent).unwrap_err(), "webhook: true");
}

#[tokio::test]
async fn accounts_with_one_seed_and_id_seed_keep_their_deliveries_apart() {
    let app = TestApp::start().await;
    let settings = json!({"seed": seed(Value::Null), "idSeed": 1});
    let first = app.new_account(settings.clone()).await;
    let second = app.new_account(settings.clone()).await;
    let (to_first, to_second) = (trigger(&first).await, trigger(&second).await);
    post(&to_first).await.is(200);
    assert_eq!(deliveries(&second).await, json!([]));
    second.reset().await;
    post(&to_second).await.is(200);
    assert_eq!(pluck(&deliveries(&first).await, "/status"), json!([200]));

    first.remove("u").await.root();
    let third = app.new_account(settings).await;
    post(&to_first).await.is(404);
    assert_eq!(deliveries(&third).await, json!([]));
}

#[tokio::test]
async fn url_follows_the_requests_host_and_the_state_keeps_trays_form() {
    let app = start(Value::Null).await;
    let request = app
        .request("GET", "/_mock/users")
        .header("host", "mock.test:99");
    assert_has(
        Reply::to(request).await.text,
        "\"http://mock.test:99/_mock/triggers/0b000000-",
    );
    assert_has(app.state().await, PINNED);
    let plain = app.new_account(json!({"localTriggers": false})).await;
    assert_eq!(trigger_url(&plain).await, PINNED);
}

#[tokio::test]
async fn url_is_the_one_that_a_reverse_proxy_was_asked_for() {
    let app = start(Value::Null).await;
    let query = "{ viewer { solutionInstances { edges { node { workflows { edges { node { triggerUrl } } } } } } } }";
    let forwarded = r#"for=192.0.2.1;Proto=https;host="a.test:8443", proto=http;host=inner"#;
    for (headers, base) in [
        (&[("x-forwarded-proto", "https")][..], "https://mock.test"),
        (
            &[("x-forwarded-host", "a.test:81, inner")],
            "http://a.test:81",
        ),
        (&[("x-forwarded-prefix", "/tray/")], "http://mock.test/tray"),
        (
            &[
                ("forwarded", forwarded),
                ("x-forwarded-host", "b.test"),
                ("x-forwarded-prefix", "/x/y"),
            ],
            "https://a.test:8443/x/y",
        ),
        (
            &[
                ("x-forwarded-proto", "javascript"),
                ("x-forwarded-host", "a.test/\"><"),
                ("x-forwarded-prefix", "/a?b"),
            ],
            "http://mock.test",
        ),
    ] {
        let mut request = app.graphql(query, Value::Null).header("host", "mock.test");
        for (name, value) in headers {
            request = request.header(*name, *value);
        }
        let expected = format!("\"{base}/_mock/triggers/0b000000-");
        assert_has(Reply::to(request).await.text, &expected);
    }
}

#[tokio::test]
async fn binary_gives_trays_form_only_when_told_to() {
    let stack = DevStack::new(&seed(Value::Null).to_string());
    for (options, is_local) in [
        (&[][..], true),
        (&["--local-triggers=false"], false),
        (&["--local-triggers", "--quiet"], true),
    ] {
        let server = stack.start(options);
        let url = trigger_url(&server.master).await;
        assert_eq!(url.starts_with(&server.master.url), is_local, "{url}");
        assert_eq!(url == PINNED, !is_local);
        server.close_stdin();
        assert_has(std::fs::read_to_string(&stack.state).unwrap(), PINNED);
    }
}

#[tokio::test]
async fn any_origin_may_post_whatever_the_cors_option_says() {
    let builder = TrayMock::builder().allow_origin("http://other.test");
    let app = TestApp::with(builder.seed(Seed::parse(Seed::EXAMPLE).unwrap())).await;
    let trigger = trigger(&app).await;
    for method in ["OPTIONS", "POST"] {
        let request = trigger
            .anonymous(method, "")
            .header("origin", "http://app.test")
            .header("access-control-request-method", "POST");
        let reply = Reply::to(request).await.is(200);
        assert_eq!(
            reply.header("access-control-allow-origin"),
            "http://app.test"
        );
    }
    assert_eq!(pluck(&deliveries(&app).await, "/method"), json!(["POST"]));
}

#[tokio::test]
async fn bad_request_is_refused_and_listed_with_its_status() {
    let app = start(Value::Null).await;
    let trigger = trigger(&app).await;
    for (body, status, cause) in [
        ("{\"a\":".into(), 400, "not valid JSON"),
        ("\"\\ud800\"".into(), 400, "surrogate"),
        ("[".repeat(65) + &"]".repeat(65), 400, "limit of 64"),
        (" ".repeat((1 << 20) + 1), 413, "limit of 1 MiB"),
    ] {
        let request = trigger
            .anonymous("POST", "")
            .header("content-type", "application/json");
        assert_has(Reply::to(request.body(body)).await.is(status).hint(), cause);
    }
    Reply::to(trigger.anonymous("PUT", "")).await.is_error(
        405,
        "method_not_allowed",
        "POST and GET",
    );
    assert_eq!(deliveries(&app).await, json!([]));
    let listed = with_refused(&app).await;
    assert_eq!(pluck(&listed, "/status"), json!([400, 400, 400, 413, 405]));
    assert_eq!(listed[0]["body"], "{\"a\":");
}

#[tokio::test]
async fn deliveries_are_bounded_as_the_journal_is() {
    let app = start(Value::Null).await;
    let trigger = trigger(&app).await;
    for _ in 0..5 {
        Reply::to(trigger.anonymous("POST", "").body("x".repeat(1 << 20)))
            .await
            .is(200);
    }
    assert_has(app.tray.deliveries().unwrap_err(), "last_deliveries");
    let kept = app.tray.last_deliveries(3).unwrap();
    assert_eq!((kept.deliveries.len(), kept.dropped), (3, 2));
}

#[tokio::test]
async fn body_is_read_in_its_charset_or_else_kept_as_base64() {
    let app = start(Value::Null).await;
    let trigger = trigger(&app).await;
    let form = "application/x-www-form-urlencoded";
    for (content_type, bytes, body, base64) in [
        ("image/png", &b"\x89PNG"[..], json!(null), json!("iVBORw==")),
        (
            "application/octet-stream",
            b"\0\x01",
            json!(null),
            json!("AAE="),
        ),
        (
            "text/plain; charset=ISO-8859-1",
            b"Zo\xeb",
            json!("Zoë"),
            json!(null),
        ),
        (
            "application/json; charset=utf-16le",
            b"[\0\x31\0]\0",
            json!([1]),
            json!(null),
        ),
        (
            &format!("{form}; charset=latin1"),
            b"n=Zo%EB+A",
            json!({"n": "Zoë A"}),
            json!(null),
        ),
        (form, b"n=%EB", json!(null), json!("bj0lRUI=")),
    ] {
        app.tray.clear_deliveries();
        let request = trigger
            .anonymous("POST", "")
            .header("content-type", content_type);
        Reply::to(request.body(bytes)).await.is(200);
        let listed = &deliveries(&app).await[0];
        assert_eq!(
            [&listed["body"], &listed["bodyBase64"]],
            [&body, &base64],
            "{content_type}"
        );
    }
}

#[tokio::test]
async fn only_names_that_credentials_alone_have_are_masked() {
    let app = start(Value::Null).await;
    let secret = [
        "api_key",
        "access_token",
        "X-Jwt",
        "apiKey",
        "X-AuthToken",
        "clientSecret",
        "X-Access-Token",
        "sig",
    ];
    let plain = [
        "X-Author",
        "keyword",
        "monkey",
        "tokenizer",
        "Idempotency-Key",
        "issue_key",
        "pageToken",
        "session",
        "plan",
    ];
    let mut request = trigger(&app).await.anonymous("GET", "");
    for name in secret.iter().chain(&plain) {
        request = request
            .header(*name, "Basic plan")
            .query(&[(name, "Basic plan")]);
    }
    Reply::to(request).await.is(200);
    let listed = &deliveries(&app).await[0];
    for (names, shown) in [(&secret[..], "[redacted]"), (&plain, "Basic plan")] {
        for name in names {
            let both = [
                &listed["query"][name],
                &listed["headers"][name.to_lowercase()],
            ];
            assert_eq!(both, [shown; 2], "{name}");
        }
    }
}

#[tokio::test]
async fn fault_stops_a_request_before_it_is_a_delivery_or_fails_it_after() {
    let app = start(Value::Null).await;
    let trigger = trigger(&app).await;
    let other = app.create("other").await;
    app.fault(json!({"status": 500})).await;
    app.fault(json!({"field": "trigger", "status": 500, "userId": other}))
        .await;
    let outage = json!({"field": "trigger", "status": 503, "headers": {"Retry-After": "1"}, "skip": 1, "times": 2, "userId": "u"});
    app.fault(outage).await;
    post(&trigger).await.is(200);
    for _ in 0..2 {
        assert_eq!(post(&trigger).await.is(503).header("retry-after"), "1");
    }
    app.fault(json!({"field": "trigger", "error": "rate_limit", "when": "after"}))
        .await;
    post(&trigger).await.is(429);
    app.fault(json!({"field": "trigger", "disconnect": true}))
        .await;
    assert!(trigger.anonymous("POST", "").send().await.is_err());
    app.fault(json!({"field": "trigger", "delayMs": 1})).await;
    post(&trigger).await.is(200);

    assert_eq!(
        pluck(&deliveries(&app).await, "/status"),
        json!([200, 429, 200])
    );
    let all = with_refused(&app).await;
    assert_eq!(pluck(&all, "/status"), json!([200, 503, 503, 429, 0, 200]));
    assert_eq!(all[1]["fault"]["status"], 503);
    assert_eq!(app.tray.faults().len(), 2);
    assert!(app.tray.unmatched().unwrap().requests.is_empty());
}

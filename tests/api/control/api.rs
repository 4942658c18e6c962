use crate::support::*;

#[tokio::test]
async fn health_is_open_and_every_other_described_route_needs_a_master_token() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    assert_eq!(
        Reply::to(app.anonymous("GET", "/_mock/health"))
            .await
            .is(200)
            .body["status"],
        "ok"
    );

    let api = app.get("openapi.json").await.body;
    let paths = api["paths"]
        .as_object()
        .unwrap()
        .iter()
        .filter(|(path, _)| *path != "/_mock/health");
    let mut tried = 0;
    for (path, operations) in paths {
        for method in operations
            .as_object()
            .unwrap()
            .keys()
            .map(|it| it.to_uppercase())
        {
            Reply::to(app.anonymous(&method, path))
                .await
                .is_error(401, "unauthorized", "Bearer");
            Reply::to(user.request(&method, path))
                .await
                .is_error(403, "forbidden", "master token");
            Reply::to(app.bearing("x").request(&method, path))
                .await
                .is_error(403, "forbidden", "unknown");
            tried += 1;
        }
    }
    assert_eq!(tried, 26);
}

#[tokio::test]
async fn openapi_description_is_open_and_matches_its_snapshot() {
    let app = TestApp::start().await;
    let mut api = Reply::to(app.anonymous("GET", "/_mock/openapi.json"))
        .await
        .is(200)
        .in_order();
    for reference in api.to_string().split("\"$ref\":\"#").skip(1) {
        let pointer = reference.split('"').next().unwrap();
        assert!(
            pointer
                .split('/')
                .skip(1)
                .try_fold(&api, |it, key| it.get(key))
                .is_some(),
            "{pointer} leads nowhere"
        );
    }
    assert_eq!(api["info"]["version"].take(), env!("CARGO_PKG_VERSION"));
    insta::assert_snapshot!("openapi", format!("{api:#}"));
}

#[tokio::test]
async fn mistake_gets_a_json_error_that_names_it() {
    let app = TestApp::start().await;
    app.get("nothing")
        .await
        .is_error(404, "not_found", "/_mock/nothing");
    app.get("reset")
        .await
        .is_error(405, "method_not_allowed", "GET");
    app.get("requests?feild=users")
        .await
        .is_error(400, "invalid_request", "feild");
    app.control("POST", "reset", json!({"all": true}))
        .await
        .is_error(400, "invalid_request", "`all`");
    app.control("POST", "clock", json!([START]))
        .await
        .is_error(400, "invalid_request", "object");
    app.control("DELETE", "faults?field=users", json!({}))
        .await
        .is_error(400, "invalid_request", "`field`");
}

#[tokio::test]
async fn reset_returns_everything_to_the_seed() {
    let app = TestApp::seeded(Seed::EXAMPLE).await;
    let pinned = app.bearing("customer-1-token");
    let added = app.new_user("added").await;
    app.remove("05e40000-0000-4000-8000-000000000001")
        .await
        .root();
    app.fault(json!({"status": 500})).await;
    app.reset().await;

    assert_eq!(
        app.get("requests").await.body,
        json!({"requests": [], "dropped": 0})
    );
    assert_eq!(app.get("faults").await.body, json!({"faults": []}));
    assert!(!app.tray.clock().frozen);
    assert_eq!(app.external_ids().await, json!(["customer-1"]));
    pinned.send(VIEWER).await.root();
    added.send(VIEWER).await.is(403);
}

#[tokio::test]
async fn users_can_be_searched_and_paged() {
    let app = TestApp::start().await;
    for id in ["Émile-1", "other", "émile-2"] {
        app.create(id).await;
    }
    let first = app.get("users?search=%C3%89MILE&first=1").await.body;
    assert_eq!(
        (pluck(&first["users"], "/externalUserId"), &first["total"]),
        (json!(["Émile-1"]), &json!(3))
    );
    let after = text(&first["next"]).replace('+', "%2B");
    let second = app
        .get(&format!("users?search=mile&after={after}"))
        .await
        .body;
    assert_eq!(
        (pluck(&second["users"], "/externalUserId"), &second["next"]),
        (json!(["émile-2"]), &Value::Null)
    );
}

#[tokio::test]
async fn open_pages_carry_the_built_in_token_but_never_a_chosen_one() {
    let built_in = TestApp::start().await;
    let chosen = TestApp::with(TrayMock::builder().master_token("my-secret")).await;
    for path in ["/", "/graphql"] {
        let load = async |app: &Actor| {
            Reply::to(app.anonymous("GET", path).header("accept", "text/html"))
                .await
                .is(200)
                .text
        };
        assert_has(load(&built_in).await, TrayMock::DEFAULT_MASTER_TOKEN);
        let page = load(&chosen).await;
        assert!(!page.contains("my-secret") && !page.contains(TrayMock::DEFAULT_MASTER_TOKEN));
    }
}

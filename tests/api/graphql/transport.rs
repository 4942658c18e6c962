//! GraphQL over HTTP. tests/node runs the whole `graphql-http` audit.

use crate::support::*;

const QUERY: &str = r#"{"query": "{ __typename }"}"#;

async fn post(app: &Actor, content_type: &str, body: impl Into<reqwest::Body>) -> Reply {
    Reply::to(
        app.request("POST", "/graphql")
            .header("content-type", content_type)
            .body(body),
    )
    .await
}

#[tokio::test]
async fn malformed_body_gets_a_json_error_that_names_the_cause() {
    let app = TestApp::start().await;
    for (body, cause) in [
        (&b"{\"query\": "[..], "not valid JSON"),
        (b"", "one JSON object"),
        (b"[{\"query\": \"{ __typename }\"}]", "one JSON object"),
        (b"{}", "no `query`"),
        (b"{\"query\": 1}", "expected a string"),
        (
            b"{\"query\": \"{ __typename }\", \"variables\": \"{}\"}",
            "`variables` must be an object",
        ),
        (b"{\"query\": \"\xff\"}", "not UTF-8"),
    ] {
        post(&app, "application/json", body)
            .await
            .is(400)
            .is_invalid(cause);
    }
    assert_eq!(post(&app, "application/json", QUERY).await.root(), "Query");
}

#[tokio::test]
async fn body_must_be_labelled_as_json() {
    let app = TestApp::start().await;
    for accepted in [
        "Application/JSON; charset=\"UTF-8\"",
        "application/json;charset=utf8",
    ] {
        post(&app, accepted, QUERY).await.root();
    }
    for refused in [
        "application/x-www-form-urlencoded",
        "application/graphql",
        "text/plain;charset=UTF-8",
        "application/json; charset=latin1",
    ] {
        post(&app, refused, QUERY)
            .await
            .is(415)
            .is_invalid("Content-Type: application/json");
    }
    Reply::to(app.request("POST", "/graphql").body(QUERY))
        .await
        .is(415);
}

#[tokio::test]
async fn get_runs_queries_but_not_mutations() {
    let app = TestApp::start().await;
    let query =
        "/graphql?query=query($n:Int){users(first:$n){edges{cursor}}}&variables=%7B%22n%22:1%7D";
    assert_eq!(
        Reply::to(app.request("GET", query)).await.root(),
        json!({"edges": []})
    );

    let mutation = r#"/graphql?query=mutation{createExternalUser(input:{name:"A",externalUserId:"a"}){userId}}"#;
    assert_eq!(
        Reply::to(app.request("GET", mutation))
            .await
            .is(405)
            .header("allow"),
        "POST"
    );
    assert_eq!(app.external_ids().await, json!([]));
    Reply::to(app.request("PUT", "/graphql"))
        .await
        .is(405)
        .is_invalid("POST");
}

#[tokio::test]
async fn accept_chooses_the_reply_type_and_the_status_of_an_invalid_request() {
    let app = TestApp::start().await;
    for (accept, media, status) in [
        ("*/*", "application/json", 200),
        (
            "application/graphql-response+json, application/json",
            "application/graphql-response+json",
            400,
        ),
        (
            "application/graphql-response+json;q=0.5, application/json",
            "application/json",
            200,
        ),
    ] {
        let reply = Reply::to(
            app.graphql("{ nope }", Value::Null)
                .header("accept", accept),
        )
        .await;
        assert_eq!(
            reply.is(status).header("content-type"),
            format!("{media}; charset=utf-8")
        );
    }
}

#[tokio::test]
async fn users_text_stays_one_ascii_line_in_the_hint() {
    let app = TestApp::start().await;
    let reply = app
        .remove(&format!("é\r\nX-Evil: 1{}", "x".repeat(100_000)))
        .await;
    assert_has(reply.hint(), r"\u{e9}\r\nX-Evil: 1");
    assert!(reply.header("x-evil").is_empty() && reply.hint().len() < 1100);
}

#[tokio::test]
async fn cors_headers_go_only_to_allowed_origins_on_errors_too() {
    let from = async |app: &Actor, method, origin| {
        let request = app.anonymous(method, "/graphql").header("origin", origin);
        let request = request.header("access-control-request-method", "POST");
        Reply::to(request.header("access-control-request-headers", "authorization")).await
    };
    let (origin, allow) = ("http://localhost:3000", "access-control-allow-origin");
    let closed = TestApp::start().await;
    assert_eq!(from(&closed, "OPTIONS", origin).await.header(allow), "");

    let open = TestApp::with(TrayMock::builder().allow_origin("HTTP://localhost:3000/")).await;
    let preflight = from(&open, "OPTIONS", origin).await.is(200);
    assert_eq!(
        preflight.header("access-control-allow-headers"),
        "authorization"
    );
    let refused = from(&open, "POST", origin).await.is(401);
    assert_eq!(refused.header(allow), origin);
    assert_eq!(
        refused.header("access-control-expose-headers"),
        "tray-mock-hint"
    );
    assert_eq!(
        from(&open, "POST", "http://localhost:3001")
            .await
            .header(allow),
        ""
    );

    let mistaken = TrayMock::builder()
        .allow_origin("localhost:3000")
        .start()
        .await;
    assert_has(mistaken.unwrap_err(), "not an origin");
}

#[tokio::test]
async fn schema_file_is_served_without_a_token() {
    let app = TestApp::start().await;
    let served = Reply::to(app.anonymous("GET", "/schema.graphql"))
        .await
        .is(200);
    assert_eq!(served.text, include_str!("../../../schema.graphql"));
}

//! The journal's `inputs`.

use crate::support::*;

#[tokio::test]
async fn inputs_are_the_same_inline_in_variables_and_by_default() {
    let app = TestApp::start().await;
    let mutation = |head: &str, input: &str| {
        format!("mutation {head} {{ createExternalUser(input: {input}) {{ userId }} }}")
    };
    app.send(&mutation("", r#"{name: "Test User", externalUserId: "a"}"#))
        .await;
    app.try_create("a").await;
    let head = r#"($name: String! = "Test User", $id: String!, $unsent: Boolean)"#;
    let input = "{name: $name, externalUserId: $id, isTestUser: $unsent}";
    app.send_with(&mutation(head, input), json!({"id": "a"}))
        .await;
    let inputs = json!([{"name": "Test User", "externalUserId": "a"}]);
    assert_eq!(
        pluck(&app.journal().await, "/inputs"),
        json!([inputs, inputs, inputs])
    );
}

#[tokio::test]
async fn each_root_field_has_an_object_and_an_invalid_request_has_none() {
    let app = TestApp::start().await;
    app.send(r#"{ users(first: 1, criteria: {name: "A"}) { __typename } __typename }"#)
        .await;
    app.send("{ users(frist: 1) { __typename } }").await;
    Reply::to(app.request("POST", "/core/v1/authentications").body("{")).await;
    assert_eq!(
        pluck(&app.journal().await, "/inputs"),
        json!([[{"first": 1, "criteria": {"name": "A"}}, {}], [], []])
    );
}

#[tokio::test]
async fn rest_inputs_have_the_path_and_the_body_and_no_input_has_a_secret() {
    let app = TestApp::start().await;
    app.new_authentication().await;
    let body = json!({"name": "N", "credentials": {"token": "hunter2"}});
    let replace = app.request("PUT", "/core/v1/authentications/a%20b");
    Reply::to(replace.json(&body)).await;
    let journal = app.journal().await;
    assert_eq!(journal[0]["inputs"][0]["data"], "[redacted]");
    assert_eq!(journal[0]["inputs"][0]["name"], "My Slack");
    assert_eq!(
        journal[1]["inputs"],
        json!([{"id": "a b", "name": "N", "credentials": "[redacted]"}])
    );
}

#[tokio::test]
async fn variable_that_is_repeated_without_end_does_not_blow_up_the_journal() {
    let app = TestApp::start().await;
    let field = |number| format!("u{number}: users(criteria: {{name: $n}}) {{ __typename }}");
    let fields: String = (0..100).map(field).collect();
    let variables = json!({"n": "x".repeat(50_000)});
    app.send_with(&format!("query ($n: String) {{ {fields} }}"), variables)
        .await
        .root();
    assert_eq!(app.journal().await[0]["inputs"], json!([]));
}

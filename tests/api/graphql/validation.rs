//! One case or more for each kind of fault. tests/node compares many more with graphql-js itself.

use crate::support::*;

/// Puts a valid mutation first, so that running any part of the request would show.
fn after_a_write(variables: &str, field: &str) -> String {
    let write = r#"w: createExternalUser(input: {name: "W", externalUserId: "w"}) { userId }"#;
    format!("mutation {variables} {{ {write} {field} }}")
}

#[tokio::test]
async fn invalid_request_is_refused_and_changes_nothing() {
    let app = TestApp::start().await;
    let authorize = "authorize(input: {userId: $id}) { accessToken }";
    let id = json!({"id": "x"});
    let whole_input = "authorize(input: $in) { accessToken }";
    for (declared, field, variables, cause) in [
        (
            "($id: String!)",
            authorize,
            &id,
            r#"used in position expecting type "ID!""#,
        ),
        (
            "($id: ID)",
            authorize,
            &id,
            r#"used in position expecting type "ID!""#,
        ),
        ("($id: [ID!]!)", authorize, &id, "used in position"),
        ("($id: ID!)", authorize, &json!({}), "was not provided"),
        (
            "($id: ID!)",
            authorize,
            &json!({"id": null}),
            "must not be null",
        ),
        (
            "($id: ID = 1)",
            authorize,
            &json!({"id": null}),
            "must not be null",
        ),
        (
            "($id: ID!)",
            authorize,
            &json!({"id": true}),
            "ID cannot represent",
        ),
        ("($id: ID!, $id: ID!)", authorize, &id, "only one variable"),
        ("($id: ID!, $spare: ID)", authorize, &id, "never used"),
        ("($id: UUID!)", authorize, &id, "Unknown type"),
        ("()", "", &id, "Syntax Error"),
        (
            "($in: AuthorizeInput!)",
            whole_input,
            &json!({"in": {"userId": "x", "id": 1}}),
            "not defined by type",
        ),
        (
            "($in: AuthorizeInput!)",
            whole_input,
            &json!({"in": {}}),
            "was not provided",
        ),
        (
            "",
            r#"authorize(input: {userId: "x", id: "x"}) { accessToken }"#,
            &id,
            "not defined by type",
        ),
        (
            "",
            r#"authorize(input: {userId: "x", userId: "x"}) { accessToken }"#,
            &id,
            "only one input field",
        ),
        (
            "",
            r#"authorize(input: {userId: "\ud83d"}) { accessToken }"#,
            &id,
            "Invalid escape",
        ),
        (
            "",
            r#"authorize(input: {userId: "x"})"#,
            &id,
            "selection of subfields",
        ),
        (
            "",
            r#"w: createExternalUser(input: {name: "W", externalUserId: "v"}) { userId }"#,
            &id,
            "argument",
        ),
        (
            "",
            r#"authorize(input: {userId: "x", clientMutationId}) { accessToken }"#,
            &id,
            "Syntax Error",
        ),
        ("", "__typename @skip(unless if: true)", &id, "Syntax Error"),
        ("", "...Missing", &id, "Unknown fragment"),
        ("", "__typename @nonsense", &id, "nonsense"),
    ] {
        let reply = app
            .send_with(&after_a_write(declared, field), variables.clone())
            .await;
        reply.is(200).is_invalid(cause);
    }
    assert_eq!(app.external_ids().await, json!([]));
}

#[tokio::test]
async fn invalid_examples_in_trays_reference_are_refused_with_their_cause() {
    let app = TestApp::start().await;
    for (query, cause) in [
        (
            r#"mutation { createExternalUser(input: {name: "A", externalUserId: "a", isTestUser: "true"}) { userId } }"#,
            r#"Boolean cannot represent a non boolean value: "true""#,
        ),
        (
            r#"mutation { updateExternalUser(input: {userId: "a"}) { user { name clientMutationId } } }"#,
            r#"Cannot query field "clientMutationId" on type "ExternalUser""#,
        ),
        (
            "mutation { removeExternalUser(input: {userId: $userId}) { clientMutationId } }",
            r#"Variable "$userId" is not defined"#,
        ),
    ] {
        let reply = app.send(query).await;
        reply.is_invalid(cause);
        assert_has(reply.hint(), cause);
    }
}

#[tokio::test]
async fn what_graphql_js_accepts_is_accepted() {
    let app = TestApp::start().await;
    let query = r#"mutation { createExternalUser(input: {name: "N", externalUserId: "\uD83D\uDE00\u{e9}"}) { userId } }"#;
    app.send(query).await.root();
    assert_eq!(app.external_ids().await, json!(["\u{1F600}é"]));

    let query = "query ($tags: [ String! ], $n: Int) { \
        viewer { solutions(criteria: {tags: $tags}, first: $n) { edges { node { id } } } } }";
    let found = app
        .send_with(
            query,
            json!({"tags": "reporting", "n": 1.0, "undeclared": {}}),
        )
        .await;
    assert_eq!(
        pluck(&found.root()["solutions"]["edges"], "/node/id"),
        json!([DIGEST])
    );
}

#[tokio::test]
async fn merged_mutation_runs_once() {
    let app = TestApp::start().await;
    let query = r#"mutation {
        createExternalUser(input: {name: "A", externalUserId: "a"}) { userId }
        ... { createExternalUser(input: {externalUserId: "a", name: "A"}) { clientMutationId } }
    }"#;
    let reply = app.send(query).await.in_order();
    let payload = reply["data"]["createExternalUser"].as_object().unwrap();
    assert_eq!(
        payload.keys().map(|key| key.as_str()).collect::<Vec<_>>(),
        ["userId", "clientMutationId"]
    );
    assert_eq!(app.external_ids().await, json!(["a"]));
}

#[tokio::test]
async fn documents_that_differ_only_in_strings_keep_their_own_values_and_verdicts() {
    let app = TestApp::start().await;
    let twice = |first: &str, second: &str| {
        let field = |id| {
            format!(
                r#"createExternalUser(input: {{name: "N", externalUserId: "{id}"}}) {{ userId }}"#
            )
        };
        format!("mutation {{ {} {} }}", field(first), field(second))
    };
    app.send(&twice("a", "a")).await.root();
    app.send(&twice("§0", "§0")).await.root();
    app.send(&twice("c", "d")).await.is_invalid("argument");
    assert_eq!(app.external_ids().await, json!(["a", "§0"]));
}

#[tokio::test]
async fn error_location_points_into_the_text_that_was_sent() {
    let app = TestApp::start().await;
    let query =
        "{\r\n users(after: \"\"\"one\ntwo\"\"\", before: \"\u{1F600} and more\") { nope } }";
    let reply = app.send(query).await;
    assert_eq!(
        reply.body["errors"][0]["locations"],
        json!([{"line": 3, "column": 34}])
    );
}

#[tokio::test]
async fn operation_is_chosen_by_name() {
    let app = TestApp::start().await;
    let send = async |name: Value| {
        let body = json!({"query": "query A { a: __typename } mutation B { b: __typename }", "operationName": name});
        Reply::to(app.request("POST", "/graphql").json(&body)).await
    };
    assert_eq!(
        send(json!("B")).await.body,
        json!({"data": {"b": "Mutation"}})
    );
    send(json!("C")).await.is_invalid("Unknown operation");
    send(Value::Null)
        .await
        .is_invalid("Must provide operation name");
}

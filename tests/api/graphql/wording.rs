//! What a client reads about an invalid document.

use crate::support::*;

/// Between them, these draw every text of apollo-compiler's that the mock rewords or leaves out.
const DOCUMENTS: &[&str] = &[
    "{ viewer {",
    "{ viewer { __typename }",
    "{ viewer { } }",
    "{ users(first: 1 { a } }",
    "query ($a: [Int) { a }",
    "query ($a Int) { a }",
    "query ($a: Int) 5",
    "query Q",
    "{ ... on Query }",
    "fragment F on Query",
    "5",
    "{ nope }",
    "{ viewer }",
    "{ __typename { a } }",
    "{ ... on Nope { a } }",
    "{ users(first: 1, first: 1, nope: 1) { __typename } }",
    "query A { __typename } query A { __typename } { __typename }",
    "query @skip(if: true) { __typename @nope @skip(if: true) @skip(if: true) }",
    "{ __typename } fragment F on Query { __typename }",
    "{ ...F ... on Viewer { __typename } } fragment F on Viewer { __typename }",
    "subscription { a }",
    "{ users(first: 1) { __typename } users(first: 2) { __typename } }",
    "{ viewer { details { a: name a: email } } }",
    "{ first: __typename { ...F } } fragment F on Query { __typename }",
    "{ ... on Nope { ...F } } fragment F on Query { __typename }",
    "{ nope { ...F } } fragment F on Query { __typename }",
];

#[tokio::test]
async fn errors_are_in_the_words_of_graphql_js() {
    let app = TestApp::start().await;
    let mut shown = String::new();
    for document in DOCUMENTS {
        shown += &format!("{document}\n");
        for error in app.send(document).await.body["errors"].as_array().unwrap() {
            shown += &format!("    {}\n", text(&error["message"]));
        }
    }
    insta::assert_snapshot!("wording", shown);
}

//! Generated and mutated documents: none may panic the server, and a refusal may change nothing.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::support::*;

/// Valid documents, with spaces between all tokens.
const DOCUMENTS: &[&str] = &[
    r#"mutation ( $s : String! , $b : Boolean = true ) { createExternalUser ( input : { name : $s , externalUserId : "new" , isTestUser : $b } ) { userId } }"#,
    r#"mutation M { a : authorize ( input : { userId : "u" } ) { accessToken } ... F } fragment F on Mutation { removeExternalUser ( input : { userId : """u""" } ) { clientMutationId } }"#,
    r#"query ( $n : Int , $b : Boolean! ) { users ( first : $n , criteria : { name : "\u00e9" } ) @include ( if : $b ) { edges { node { ... on Node { id } name } } } }"#,
    r#"query ( $s : String! ) { viewer { solutions ( criteria : { tags : [ $s , "x" ] } , last : 2 ) { edges { cursor } } } __type ( name : $s ) { fields { name } } }"#,
];

const ODDITIES: &[&str] = &[
    "null",
    "-0",
    "1e999",
    "2147483648",
    "\"",
    "\"\"\"",
    "\"\\u",
    "\"\\ud800\"",
    "\"§0\"",
    "§",
    "é",
    "\u{1F600}",
    "\u{feff}",
    "\0",
    "#",
    "\r",
    "\\",
    "$",
    "@skip",
    "subscription",
    "type",
    "extend",
    "schema",
    "|",
    "&",
    "__typename",
];

fn token() -> impl Strategy<Value = &'static str> {
    let known = DOCUMENTS.iter().flat_map(|document| document.split(' '));
    select(known.chain(ODDITIES.iter().copied()).collect::<Vec<_>>())
}

fn document() -> impl Strategy<Value = String> {
    let edits = prop::collection::vec(
        (any::<Index>(), 0..3_usize, prop::option::of(token())),
        0..3,
    );
    let mutated = (select(DOCUMENTS), edits).prop_map(|(document, edits)| {
        let mut tokens: Vec<_> = document.split(' ').collect();
        for (at, removed, inserted) in edits {
            let at = at.index(tokens.len());
            tokens.splice(at..tokens.len().min(at + removed), inserted);
        }
        tokens.join(" ")
    });
    let soup = (
        prop::collection::vec(token(), 0..20),
        select(&["", " "][..]),
    );
    prop_oneof![4 => mutated, 1 => soup.prop_map(|(tokens, gap)| tokens.join(gap))]
}

fn variables() -> impl Strategy<Value = Value> {
    let odd = select(vec![
        json!(null),
        json!(1.5),
        json!(-1),
        json!(1e40),
        json!(""),
        json!([[]]),
        json!({"a": 1}),
    ]);
    prop::option::weighted(0.3, (select(&["s", "b", "n"][..]), odd)).prop_map(|change| {
        let mut variables = json!({"s": "Query", "b": true, "n": 1});
        if let Some((name, value)) = change {
            variables[name] = value;
        }
        variables
    })
}

#[test]
fn no_document_panics_and_no_refusal_changes_anything() {
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let app = runtime.block_on(TestApp::seeded(
        "users: [{id: u, name: U, externalUserId: u}]",
    ));
    let start = app.tray.state();
    let (ran, refused) = (Cell::new(0), Cell::new(0));
    proptest!(seeded_cases(2000), |(document in document(), variables in variables())| {
        let reply = runtime.block_on(app.send_with(&document, variables));
        prop_assert_eq!(reply.status, 200, "{}", reply.text);
        prop_assert!(!reply.text.contains("InternalError"), "{}", reply.text);
        if reply.body.get("data").is_some() {
            ran.set(ran.get() + 1);
            app.tray.set_state(&start).unwrap();
        } else {
            refused.set(refused.get() + 1);
            prop_assert_eq!(app.tray.state().to_json(), start.to_json());
        }
    });
    assert!(
        ran.get() > 200 && refused.get() > 200,
        "{ran:?} ran, {refused:?} were refused"
    );
}

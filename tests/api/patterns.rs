//! A pattern gets JavaScript's verdict, or a warning. tests/node compares many more with Node's.

use crate::schemas::{assert_verdicts, call, seed};
use crate::support::*;

#[tokio::test]
async fn pattern_gets_javascripts_verdict() {
    assert_verdicts(
        r#"[
        [{"pattern": "^[0-9()+-\\s]+$"}, ["+1 555"], ["a"]],
        [{"pattern": "^[+-\\d]+$"}, ["-1"], ["A]"]],
        [{"pattern": "^[\\--z]+$"}, ["abc"], ["+"]],
        [{"pattern": "\\Aabc"}, ["Aabc"], ["abc"]],
        [{"pattern": "^[\\w-.]+\\@a{,2}$"}, ["a-.@a{,2}"], ["a@a"]],
        [{"pattern": "^\\p{L}.$"}, ["é😀"], ["1a"]],
        [{"pattern": "^[\\s\\S]{0,32767}$"}, ["x"], []]
    ]"#,
    )
    .await;
}

#[test]
fn pattern_that_is_too_large_or_not_javascripts_is_named_in_a_warning() {
    for pattern in [r"^[\s\S]{0,32767}$", "(?i)a", "a++", r"\p{Greek}"] {
        let warnings = seed(json!({"pattern": pattern})).warnings().to_vec();
        assert_has(warnings.concat(), &format!("{pattern:?}"));
    }
}

#[tokio::test]
async fn pattern_for_names_allows_many_valid_keys() {
    let app = TestApp::start().await;
    let schema = json!({"propertyNames": {"pattern": "^.{1,255}$"}});
    app.tray.set_state(&seed(schema)).unwrap();
    let mut value: Value = (0..400).map(|number| (format!("key{number}"), 1)).collect();
    call(&app, &value).await.is(200);
    value[""] = 1.into();
    call(&app, &value).await.is(400);
}

#[tokio::test]
async fn newer_draft_gets_a_warning_and_its_tuples_are_not_refused() {
    for draft in ["2019-09", "2020-12"] {
        let schema = json!({"$schema": format!("https://json-schema.org/draft/{draft}/schema")});
        assert_has(seed(schema).warnings().concat(), draft);
    }
    assert_verdicts(r#"[
        [{"$schema": "https://json-schema.org/draft/2020-12/schema", "prefixItems": [{"const": 1}], "items": false},
            [[], [1]], [[1, 2]]]
    ]"#).await;
}

#[test]
fn reference_to_an_anchor_names_the_limit() {
    let seed = "services: [{name: s, environments: [{title: E, userDataSchema: {$ref: '#name'}}]}]";
    assert_has(Seed::parse(seed).unwrap_err(), "anchor");
}

#[tokio::test]
async fn costly_check_does_not_hold_its_account() {
    let app = TestApp::start().await;
    let items = json!({"$ref": "#/definitions/d"});
    let doubling = json!({"oneOf": [{"items": items}, {"items": items}]});
    let schema = json!({"$ref": "#/definitions/d", "definitions": {"d": doubling}});
    app.tray.set_state(&seed(schema)).unwrap();
    let nested = (0..17).fold(json!(1), |inner, _| json!([inner]));
    // The journal shows when this fault has let the request go on.
    app.fault(json!({"delayMs": 0})).await;
    let meanwhile = async {
        let has_begun = async || !app.tray.requests().unwrap().requests.is_empty();
        eventually("the call has begun", has_begun).await;
        for _ in 0..10 {
            app.send(VIEWER).await.root();
        }
        assert_eq!(app.tray.requests().unwrap().requests[0].status, None);
    };
    let (costly, ()) = tokio::join!(call(&app, &nested), meanwhile);
    costly.is(400);
}

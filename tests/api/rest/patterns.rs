//! A pattern gets JavaScript's verdict, or a warning. tests/node compares many more with Node's.

use crate::rest::schemas::{assert_verdicts, call, seed};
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
        [{"pattern": "^(?=.*[a-z])(?=.*\\d).{8,}$"}, ["abcdefg1"], ["abcdefgh"]],
        [{"pattern": "^(?!\\s*$).+"}, [" a"], ["  "]],
        [{"pattern": "^[\\p{L}\\p{N} _-]{1,255}$"}, ["é 1"], ["a!"]],
        [{"pattern": "^.{0,10000}$"}, ["x"], ["a\nb"]],
        [{"not": {"pattern": "(a)\\1"}}, ["ab"], ["aa"]]
    ]"#,
    )
    .await;
}

#[test]
fn pattern_that_is_too_large_or_not_javascripts_is_named_in_a_warning() {
    for pattern in [
        "(?i)a",
        "a++",
        "(a",
        "(|a){2000000000}",
        "((|a){9999}){9999}",
        &"a".repeat(70_000),
    ] {
        let warnings = seed(json!({"pattern": pattern})).warnings().to_vec();
        assert_has(warnings.concat(), &format!("\"{pattern:.20}"));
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

#[tokio::test]
async fn runaway_match_is_refused_and_holds_up_neither_requests_nor_a_stop() {
    let mut app = TestApp::start().await;
    let schema = json!({"properties": {"a": {"pattern": "^(a+)+$"}, "b": {"pattern": "^b$"}}});
    app.tray.set_state(&seed(schema)).unwrap();
    // A few seconds of work, so that the thread does not outlive the tests by long.
    let length = if cfg!(debug_assertions) { 25 } else { 30 };
    let runaway = json!({"a": format!("{}!", "a".repeat(length))});
    let refused = call(&app, &runaway).await.is(400);
    assert_has(&refused.text, "^(a+)+$");
    assert_has(&refused.text, "limit of 1 second");
    assert_has(call(&app, &json!({"a": "a"})).await.is(400).text, "^(a+)+$");
    call(&app, &json!({"b": "b"})).await.is(200);
    app.tray.stop().unwrap();
}

#[tokio::test]
async fn pattern_of_an_extreme_shape_does_not_crash_the_server() {
    let app = TestApp::start().await;
    for pattern in [
        "|".repeat(16 << 10),
        format!("{}a{}", "(?=".repeat(250), ")".repeat(250)),
        format!("{}a{}", "(".repeat(8_000), ")".repeat(8_000)),
        "(?:a?)".repeat(2_000),
    ] {
        let operation = json!({"name": "o", "inputSchema": {"pattern": pattern}});
        let connector = json!({"name": "c", "version": "1", "operations": [operation]});
        let state = json!({"connectorVersions": [connector]});
        Reply::to(app.request("PUT", "/_mock/state").json(&state))
            .await
            .is(204);
        app.tray
            .set_state(&seed(json!({"pattern": pattern})))
            .unwrap();
        call(&app, &json!("a")).await.is(200);
    }
}

#[tokio::test]
async fn integer_has_no_point_unless_the_schema_declares_a_later_draft() {
    assert_verdicts(
        r#"[
        [{"type": "integer"}, [1, -1, 1e30], [1.0, 1.5]],
        [{"$schema": "http://json-schema.org/draft-04/schema#", "type": "integer"}, [1], [1.0]],
        [{"$schema": "http://json-schema.org/draft-07/schema#", "type": "integer"}, [1, 1.0], [1.5]]
    ]"#,
    )
    .await;
}

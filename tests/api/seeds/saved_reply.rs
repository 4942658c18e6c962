use crate::support::*;

pub const SOLUTION: &str = "id title description tags customFields { key value } \
    configSlots { externalId title defaultValue } authSlots { externalId title }";

/// Defaults as an API could return them, many of which no plain value gives back.
pub fn awkward_solution() -> Value {
    let deep = format!("{}{}", "[".repeat(200), "]".repeat(200));
    let long_key = format!(r#"{{"{}":1}}"#, "k".repeat(2000));
    let defaults = [
        "50",
        "null",
        "\"50\"",
        "\"null\"",
        "\"\"",
        "",
        "1.50",
        "-0.0",
        "1e21",
        "1e+21",
        "1e-7",
        "51.248178375505404",
        "18446744073709551615",
        "123456789012345678901234567890",
        "not JSON",
        "\"\\u00e9\"",
        "\"é\u{7f}\u{85}\u{2028}\u{feff}\u{ffff}\\n\"",
        r#"{"b":1,"a":[true,null]}"#,
        r#"{"a": 1}"#,
        r#"{"<<":{"a":1}}"#,
        r#"{"1":1,"null":2,"":3}"#,
        r#""a // b # c""#,
        &deep,
        &long_key,
    ];
    let slot =
        |(n, text)| json!({"externalId": format!("{n}"), "title": "no", "defaultValue": text});
    json!({
        "id": "0042",
        "title": "a: b # \"c\"\n- d 😀",
        "description": "",
        "tags": ["yes", "~", "1.0"],
        "customFields": [{"key": "*a", "value": "&b"}],
        "configSlots": defaults.into_iter().enumerate().map(slot).collect::<Vec<_>>(),
        "authSlots": [{"externalId": "login", "title": " "}],
    })
}

pub fn reply_with(nodes: &[Value], page_info: Value) -> Value {
    let edges = nodes
        .iter()
        .map(|node| json!({"node": node, "cursor": "c"}))
        .collect::<Vec<_>>();
    json!({"data": {"viewer": {"solutions": {"edges": edges, "pageInfo": page_info}}}})
}

#[tokio::test]
async fn saved_reply_is_a_seed_that_gives_the_same_reply() {
    let saved = reply_with(&[awkward_solution()], Value::Null).to_string();
    assert_eq!(Seed::parse(&saved).unwrap().warnings(), [""; 0]);
    let app = TestApp::seeded(&saved).await;
    let copy = TestApp::seeded(&app.get("state").await.text).await;
    for it in [app, copy] {
        assert_eq!(
            it.nodes("solutions", SOLUTION).await,
            json!([awkward_solution()])
        );
    }
}

#[tokio::test]
async fn default_of_null_in_a_saved_reply_leaves_the_slot_empty() {
    let slot = json!({"externalId": "channel", "title": "C", "defaultValue": "null", "__typename": "ConfigSlot"});
    let solution = json!({"id": "s", "title": "S", "configSlots": [slot]});
    let app = TestApp::seeded(&reply_with(&[solution], Value::Null).to_string()).await;
    let user = app.new_user("a").await;
    let enable = json!({"enabled": true, "errorOnEnablingWithMissingValues": true});
    let refused = user
        .change_instance("update", &user.new_instance("s").await, enable)
        .await;
    assert_has(refused.text, "missing values: channel");
}

#[test]
fn partial_reply_is_never_taken_unremarked() {
    let page = reply_with(&[], json!({"hasNextPage": true}));
    assert_has(
        &Seed::parse(page.to_string()).unwrap().warnings()[0],
        "one page of more",
    );
    for (key, value, cause) in [
        ("errors", json!([{"message": "x"}]), "has errors"),
        ("users", json!([]), "unknown field `data`"),
        ("data", json!({"users": {}}), "missing field `viewer`"),
    ] {
        let mut changed = page.clone();
        changed[key] = value;
        assert_has(Seed::parse(changed.to_string()).unwrap_err(), cause);
    }
}

#[test]
fn plain_seed_whose_defaults_all_look_stringified_gets_a_warning() {
    let warnings = |first: &str| {
        let slots = json!([
            {"externalId": "a", "title": "A", "defaultValue": first},
            {"externalId": "b", "title": "B", "defaultValue": "50"},
        ]);
        let seed = json!({"solutions": [{"title": "S", "configSlots": slots}]});
        Seed::parse(seed.to_string()).unwrap().warnings().concat()
    };
    assert_has(warnings("\"#sales\""), "looks stringified already");
    assert_eq!(warnings("#sales"), "");
}

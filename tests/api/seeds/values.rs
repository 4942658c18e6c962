//! Free-form values in a seed keep their key order and their numbers.

use crate::support::*;

const PLACE: &str = r#"{"z":51.248178375505404,"a":[1,9007199254740993]}"#;

async fn call(app: &Actor, input: &str) -> Reply {
    let input = json!({"connector": "c", "version": "1", "operation": "o", "input": input});
    app.mutate("callConnector", input, "output").await
}

async fn echoing(value: &str) -> TestApp {
    let entry =
        format!(r#""connector": "c", "operation": "o", "input": {value}, "output": {value}"#);
    TestApp::seeded(&format!(r#"{{"connectors": [{{{entry}}}]}}"#)).await
}

#[tokio::test]
async fn key_order_and_every_digit_survive_a_seed_and_a_saved_state() {
    let app = echoing(PLACE).await;
    assert_eq!(call(&app, PLACE).await.root()["output"], PLACE);
    let copy = TestApp::seeded(&app.get("state").await.text).await;
    assert_eq!(call(&copy, PLACE).await.root()["output"], PLACE);
}

#[tokio::test]
async fn inputs_match_by_the_value_of_their_numbers() {
    let app = echoing(PLACE).await;
    call(
        &app,
        r#"{"a": [1.0, 9007199254740993], "z": 5.1248178375505404e1}"#,
    )
    .await
    .root();
    for other in [
        PLACE.replace("993", "992"),
        PLACE.replace("505404", "50541"),
        PLACE.replace("[1,", "[\"1\","),
        PLACE.replace(",9007199254740993", ""),
        PLACE.replace("]}", "],\"more\":1}"),
    ] {
        assert_eq!(
            call(&app, &other).await.failure(),
            "resource_does_not_exist",
            "{other}"
        );
    }
}

/// Cargo unifies features, so what this crate turns on shows in its own tests as in its users'.
#[test]
fn serde_json_behaves_as_it_does_without_this_crate() {
    assert_eq!(json!({"b": 1, "a": 2}).to_string(), r#"{"a":2,"b":1}"#);
    let read = |text| serde_json::from_str::<Value>(text).unwrap().to_string();
    assert_eq!(read("1.50"), "1.5");
    assert_eq!(read("51.248178375505404"), "51.24817837550541");
}

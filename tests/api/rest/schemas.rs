//! What REST's checks make of a seed's JSON Schemas.

use crate::support::*;

/// The schema is that of the input's one key, `v`. Its `definitions` are moved to the top.
pub fn seed(mut schema: Value) -> Seed {
    let definitions = schema
        .as_object_mut()
        .and_then(|keys| keys.remove("definitions"));
    let input = json!({"properties": {"v": schema}, "definitions": definitions});
    let operation = json!({"name": "o", "inputSchema": input});
    let seed =
        json!({"connectorVersions": [{"name": "c", "version": "1", "operations": [operation]}]});
    Seed::parse(seed.to_string()).unwrap()
}

pub async fn call(app: &TestApp, value: &Value) -> Reply {
    let body = json!({"operation": "o", "input": {"v": value}});
    Reply::to(
        app.request("POST", "/core/v1/connectors/c/versions/1/call")
            .json(&body),
    )
    .await
}

/// Each case is a schema, the values that it allows, and those that it refuses.
pub async fn assert_verdicts(cases: &str) {
    let app = TestApp::start().await;
    for (schema, valid, invalid) in
        serde_json::from_str::<Vec<(Value, Vec<Value>, Vec<Value>)>>(cases).unwrap()
    {
        app.tray.set_state(&seed(schema.clone())).unwrap();
        for (values, status) in [(valid, 200), (invalid, 400)] {
            for value in values {
                assert_eq!(
                    call(&app, &value).await.status,
                    status,
                    "{value} against {schema}"
                );
            }
        }
    }
}

#[tokio::test]
async fn keywords_for_single_values() {
    assert_verdicts(r#"[
        [{"type": ["", "string"]}, ["a"], [1, null]],
        [{"type": "integer"}, [1], [1.5, "1"]],
        [{"enum": [1, {"a": [2]}]}, [1.0, {"a": [2.0]}], [true, {"a": []}]],
        [{"multipleOf": 0.01}, [19.99, 0, -0.07, 100, 1e300], [19.995, 1e-9]],
        [{"multipleOf": 300}, [900, 3e3], [1000, 30]],
        [{"exclusiveMinimum": 0, "maximum": 9007199254740992}, [0.1, 9007199254740992], [0, 9007199254740993]],
        [{"minimum": 0, "maximum": 2, "exclusiveMaximum": true}, [0, 1.9], [-1, 2]],
        [{"minLength": 1, "maxLength": 2}, ["😀😀", 5], ["", "abc"]],
        [{"pattern": "^\\d[\\w[]+\\/.$"}, ["1a[/é"], ["١a/é", "1é/a", "1a/\r"]],
        [{"format": "email", "required": true, "title": 5}, ["no address"], []]
    ]"#).await;
}

#[tokio::test]
async fn keywords_for_lists_and_objects() {
    assert_verdicts(r#"[
        [{"items": {"type": "string"}, "minItems": 1, "maxItems": 2}, [["a"]], [[], [1], ["a", "b", "c"]]],
        [{"items": [{"const": 1}], "additionalItems": false}, [[], [1]], [[2], [1, 1]]],
        [{"uniqueItems": true}, [[1, "1", true]], [[1, 1.0], [{"a": 1, "b": 2}, {"b": 2, "a": 1}]]],
        [{"contains": {"const": 1}}, [[2, 1]], [[], [2]]],
        [{"required": ["a"], "maxProperties": 1}, [{"a": null}, []], [{}, {"a": 1, "b": 2}]],
        [{"properties": {"a": {}}, "patternProperties": {"^x-": {"type": "string"}}, "additionalProperties": false},
            [{"a": 1, "x-b": "c"}], [{"x-b": 1}, {"b": 1}]],
        [{"dependencies": {"a": ["b"], "c": {"required": ["d"]}}}, [{"a": 1, "b": 1}, {"d": 1}], [{"a": 1}, {"c": 1}]],
        [{"propertyNames": {"maxLength": 1}}, [{"a": 1}], [{"ab": 1}]]
    ]"#).await;
}

#[tokio::test]
async fn branches_and_references_keep_their_meaning() {
    assert_verdicts(r##"[
        [{"oneOf": [{"const": "a"}, {"const": "b"}]}, ["a", "b"], ["c"]],
        [{"oneOf": [{"minimum": 1}, {"maximum": 2}]}, [0, 3], [1]],
        [{"anyOf": [{"const": 1}, {"const": 2}], "allOf": [{"not": {"const": 2}}]}, [1], [2, 3]],
        [{"if": {"minimum": 5}, "then": {"const": 6}, "else": {"const": 1}}, [6, 1], [5, 2]],
        [{"$ref": "#/definitions/a%20b", "definitions": {"a b": {"type": "string"}}}, ["a"], [1]],
        [{"$ref": "#/definitions/tree", "definitions": {"tree": {"oneOf": [
            {"type": "string"}, {"type": "array", "items": {"$ref": "#/definitions/tree"}}]}}},
            [["a", [["b"]]]], [["a", [[1]]]]],
        [{"$ref": "#/definitions/loop", "definitions": {"loop": {"$ref": "#/definitions/loop"}}}, [1], []]
    ]"##).await;
}

#[tokio::test]
async fn invalid_pattern_gets_a_warning_and_refuses_nothing() {
    assert_has(
        &seed(json!({"pattern": "a++"})).warnings()[0],
        r#""a++" at /properties/v/pattern"#,
    );
    assert_eq!(seed(json!({"contains": 5})).warnings().len(), 1);
    assert_verdicts(r#"[
        [{"pattern": "a++", "maxLength": 5}, ["user"], ["too long"]],
        [{"not": {"pattern": "a++"}}, ["admin"], []],
        [{"oneOf": [{"pattern": "a++"}, {"const": "b"}]}, ["aa", "b"], []],
        [{"patternProperties": {"a++b": {"const": 1}}, "additionalProperties": false}, [{"ab": 1}], []]
    ]"#).await;
}

#[tokio::test]
async fn costly_schemas_are_handled_or_refused_clearly() {
    let app = TestApp::start().await;
    let reference = json!({"$ref": "#/definitions/d"});
    let branches = (0..8).fold(
        json!({"type": "string"}),
        |inner, _| json!({"oneOf": [inner, inner]}),
    );
    let large_enum = json!({"d": {"enum": (0..20_000).collect::<Vec<_>>()}});
    let patterns: Vec<_> = (0..400)
        .map(|number| json!({"pattern": format!(r"\p{{L}}{{100}}|{number}|a")}))
        .collect();
    for (schema, value, status, cause) in [
        (
            json!({"items": branches}),
            json!(vec![1; 20_000]),
            400,
            "at /v/0",
        ),
        (
            json!({"allOf": vec![&reference; 2000], "definitions": large_enum}),
            json!(7),
            200,
            "",
        ),
        (json!({"allOf": patterns}), json!("a"), 200, ""),
        (
            json!({"items": {"allOf": vec![json!({"uniqueItems": true}); 1000]}}),
            json!(vec![["a".repeat(1000)]; 30]),
            400,
            "limit of 20000000 steps",
        ),
    ] {
        app.tray.set_state(&seed(schema)).unwrap();
        assert_has(call(&app, &value).await.is(status).text, cause);
    }
}

#[tokio::test]
async fn rest_keeps_the_seeds_order_of_keys() {
    let schema = r#"{"type":"object","properties":{"z":{"type":"string","title":"Z"},"a":{}},"required":[]}"#;
    let app = TestApp::seeded(&format!(
        "services: [{{name: c, environments: [{{title: E, credentialsSchema: {schema}}}]}}]
connectorVersions: [{{name: c, version: '1', operations: [{{name: o, inputSchema: {schema}}}]}}]
connectors: [{{connector: c, operation: o, output: [{{z: 1, a: 2}}]}}]"
    ))
    .await;
    let get = async |path| {
        Reply::to(app.request("GET", &format!("/core/v1/{path}")))
            .await
            .text
    };
    let operations = get("connectors/c/versions/1/operations").await;
    assert_has(&operations, schema);
    assert_has(&operations, r#"{"z":{"type":"number"},"a""#);
    assert_has(get("services/c/versions/1/environments").await, schema);
    assert_has(
        call(&app, &json!(1)).await.text,
        r#"{"result":[{"z":1,"a":2}]}"#,
    );
}

//! Who may call each root field. `server/routes.rs` has the same test for routes.

use crate::support::*;

const MASTER_ONLY: [&str; 6] = [
    "users",
    "createExternalUser",
    "authorize",
    "generateAuthorizationCode",
    "updateExternalUser",
    "removeExternalUser",
];
const EITHER: [&str; 4] = [
    "viewer",
    "createUserAuthentication",
    "removeAuthentication",
    "callConnector",
];

/// The names and types of what introspection lists, for those that are required.
fn required(inputs: &Value) -> impl Iterator<Item = (String, String)> {
    let inputs = inputs.as_array().unwrap().iter();
    let required = inputs.filter(|input| input["type"]["kind"] == "NON_NULL");
    required.map(|input| (text(&input["name"]), text(&input["type"]["ofType"]["name"])))
}

#[tokio::test]
async fn each_root_field_of_the_schema_takes_only_its_kind_of_token() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let members = async |ty: &str| {
        let input = "{ name type { kind ofType { name } } }";
        let selection = format!("fields {{ name args {input} }} inputFields {input}");
        app.send(&format!("{{ __type(name: {ty:?}) {{ {selection} }} }}"))
            .await
            .root()
    };
    let mut tried = 0;
    for root in ["Query", "Mutation"] {
        for field in members(root).await["fields"].as_array().unwrap() {
            let name = text(&field["name"]);
            let mut arguments = String::new();
            for (argument, ty) in required(&field["args"]) {
                let input = members(&ty).await;
                let keys = required(&input["inputFields"]).map(|(key, _)| key + r#": "x" "#);
                arguments = format!("({argument}: {{{}}})", keys.collect::<String>());
            }
            let query = format!(
                "{} {{ {name}{arguments} {{ __typename }} }}",
                root.to_lowercase()
            );
            let mut statuses = Vec::new();
            for actor in [&app.bearing(""), &user, &app] {
                let reply = actor.send(&query).await;
                assert!(
                    reply.status != 200 || reply.body.get("data").is_some(),
                    "{reply:?}"
                );
                statuses.push(reply.status);
            }
            let expected = match name.as_str() {
                name if MASTER_ONLY.contains(&name) => [401, 403, 200],
                name if EITHER.contains(&name) => [401, 200, 200],
                name if name.ends_with("SolutionInstance") => [401, 200, 403],
                name => panic!("say here who may call {name}"),
            };
            assert_eq!(statuses, expected, "{name}");
            tried += 1;
        }
    }
    assert_eq!(tried, 14);
}

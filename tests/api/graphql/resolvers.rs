//! Nothing but this ties the resolvers to `schema.graphql`, so it asks for every field that the file has.

use apollo_compiler::Schema;
use apollo_compiler::ast::Type;

use crate::support::*;

const SEED: &str = "
services: [{id: s, name: slack}]
solutions:
  - id: leads
    title: Leads
    description: Sends leads
    tags: [crm]
    customFields: [{key: k, value: v}]
    configSlots: [{externalId: channel, title: Channel}]
    authSlots: [{externalId: account, title: Account}]
    workflows: [{name: Post, webhook: true}]
connectors: [{connector: slack, operation: post, output: {}}]
users:
  - id: ann
    name: Ann
    externalUserId: ann
    authentications: [{id: team, name: Team, serviceId: s, customFields: {a: 1}}]
    solutionInstances:
      - id: alerts
        name: Alerts
        solutionId: leads
        configValues: [{externalId: channel, value: 1}]
        authValues: [{externalId: account, authId: team}]
";

fn everything(schema: &Schema, ty: &Type) -> String {
    let Some(object) = schema.get_object(ty.inner_named_type()) else {
        return String::new();
    };
    let fields = object.fields.values();
    let fields = fields.map(|field| format!("{} {}", field.name, everything(schema, &field.ty)));
    format!("{{ __typename {} }}", fields.collect::<String>())
}

/// The seed leaves nothing null and no list empty, so either is a field that no resolver knows.
fn assert_filled(schema: &Schema, ty: &Type, value: &Value, path: &str) {
    if ty.is_list() {
        return assert_filled(schema, ty.item_type(), &value[0], path);
    }
    let name = ty.inner_named_type().as_str();
    match (schema.get_object(name), name) {
        (Some(object), _) => {
            assert_eq!(value["__typename"], name, "{path}");
            for (key, field) in &object.fields {
                let path = format!("{path}.{key}");
                assert_filled(schema, &field.ty, &value[key.as_str()], &path);
            }
        }
        (_, "Boolean") => assert!(value.is_boolean(), "{path} is {value}"),
        (_, "Int") => assert!(value.is_u64(), "{path} is {value}"),
        _ => assert!(value.is_string(), "{path} is {value}"),
    }
}

#[tokio::test]
async fn every_field_of_the_schema_has_a_resolver_that_gives_its_type() {
    let schema = Schema::parse_and_validate(tray_mock::SCHEMA, "schema.graphql").unwrap();
    let app = TestApp::seeded(SEED).await;
    let ann = app.authorize("ann").await;
    for (name, field) in &schema.get_object("Query").unwrap().fields {
        let caller: &Actor = if name == "users" { &app } else { &ann };
        let query = format!("{{ {name} {} }}", everything(&schema, &field.ty));
        assert_filled(&schema, &field.ty, &caller.send(&query).await.root(), name);
    }

    let state = app.tray.state();
    let known = json!({
        "userId": "ann", "externalUserId": "new", "name": "New", "clientMutationId": "c",
        "solutionId": "leads", "solutionInstanceId": "alerts", "instanceName": "New",
        "configValues": {"externalId": "channel", "value": "2"},
        "authValues": {"externalId": "account", "authId": "team"},
        "serviceId": "s", "serviceEnvironmentId": app.state().await["services"][0]["environments"][0]["id"],
        "data": "{}", "authenticationId": "team",
        "connector": "slack", "version": "1", "operation": "post", "input": "{}",
    });
    for (name, field) in &schema.get_object("Mutation").unwrap().fields {
        let input_type = field.arguments[0].ty.inner_named_type();
        let keys = schema.get_input_object(input_type).unwrap().fields.keys();
        let input = keys.map(|key| (key.as_str(), known[key.as_str()].clone()));
        let is_users = name.contains("Instance") || name.contains("Authentication");
        let caller: &Actor = if is_users { &ann } else { &app };
        let selection = everything(&schema, &field.ty);
        let selection = &selection[1..selection.len() - 1];
        let reply = caller.mutate(name, input.collect(), selection).await;
        assert_filled(&schema, &field.ty, &reply.root(), name);
        app.tray.set_state(&state).unwrap();
    }
}

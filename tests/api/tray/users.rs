use crate::support::*;

const USER: &str = "user { id name externalUserId isTestUser }";

#[tokio::test]
async fn new_user_has_a_uuid_and_keeps_text_as_sent() {
    let app = TestApp::start().await;
    let name = " <b>Zoë</b> \u{1F600}\n\0";
    let input = json!({"name": name, "externalUserId": " a "});
    let id = text(
        &app.mutate("createExternalUser", input, "userId")
            .await
            .root()["userId"],
    );
    assert!(is_uuid_v4(&id), "{id}");

    let users = app
        .send("{ users { edges { node { id name externalUserId isTestUser } } } }")
        .await;
    let expected = json!({"id": id, "name": name, "externalUserId": " a ", "isTestUser": false});
    assert_eq!(pluck(&users.root()["edges"], "/node"), json!([expected]));
}

#[tokio::test]
async fn flag_flips_the_default_of_is_test_user_only() {
    let app = TestApp::with(TrayMock::builder().test_users_by_default(true)).await;
    app.create("a").await;
    let input = json!({"name": "B", "externalUserId": "b", "isTestUser": false});
    app.mutate("createExternalUser", input, "userId")
        .await
        .root();
    assert_eq!(
        pluck(&app.state().await["users"], "/isTestUser"),
        json!([true, false])
    );
}

#[tokio::test]
async fn every_mutation_echoes_its_client_mutation_id() {
    for sent in [json!("é-1"), Value::Null] {
        let app = TestApp::start().await;
        let user = app.new_user("a").await;
        let (instance, auth) = (
            user.new_instance(LEADS).await,
            user.new_authentication().await,
        );
        let the_user = json!({"userId": user.id});
        let the_instance = json!({"solutionInstanceId": instance});
        let new_auth = json!({"name": "A", "serviceId": SLACK, "serviceEnvironmentId": SLACK_PRODUCTION, "data": "{}"});
        let call = json!({"connector": "slack", "version": "1", "operation": "list_channels", "input": "{}"});
        for (actor, field, mut input) in [
            (
                &*app,
                "createExternalUser",
                json!({"name": "B", "externalUserId": "b"}),
            ),
            (&app, "authorize", the_user.clone()),
            (&app, "generateAuthorizationCode", the_user.clone()),
            (&app, "updateExternalUser", the_user.clone()),
            (
                &user,
                "createSolutionInstance",
                json!({"solutionId": LEADS, "instanceName": "I"}),
            ),
            (&user, "updateSolutionInstance", the_instance.clone()),
            (&user, "upgradeSolutionInstance", the_instance.clone()),
            (&user, "removeSolutionInstance", the_instance),
            (&user, "createUserAuthentication", new_auth),
            (
                &user,
                "removeAuthentication",
                json!({"authenticationId": auth}),
            ),
            (&user, "callConnector", call),
            (&app, "removeExternalUser", the_user),
        ] {
            input["clientMutationId"] = sent.clone();
            let reply = actor.mutate(field, input, "clientMutationId").await;
            assert_eq!(reply.root(), json!({"clientMutationId": sent}), "{field}");
        }
    }
}

#[tokio::test]
async fn clash_of_external_ids_comes_in_trays_envelope() {
    let app = TestApp::start().await;
    let first = app.create("a").await;
    let query = "mutation {\n  again: createExternalUser(input: {name: \"A\", externalUserId: \"a\"}) { userId }\n}";
    let reply = app.send(query).await.is(200);
    let error = json!({
        "message": "A user with the externalUserId \"a\" already exists",
        "locations": [{"line": 2, "column": 3}],
        "path": ["again"],
        "extensions": {
            "name": "PreconditionError",
            "code": "user_already_exists",
            "time_thrown": "2030-01-01T00:00:00.000Z",
        },
    });
    assert_eq!(reply.body, json!({"errors": [error], "data": null}));
    assert_has(reply.hint(), &first);
}

#[tokio::test]
async fn one_of_many_simultaneous_creations_wins() {
    let app = TestApp::start().await;
    let replies = at_once(50, async |_| app.try_create("same").await).await;
    let losers: Vec<_> = replies
        .iter()
        .filter(|it| !it.succeeded())
        .map(Reply::failure)
        .collect();
    assert_eq!(losers, ["user_already_exists"; 49]);
    assert_eq!(app.external_ids().await, json!(["same"]));
}

#[tokio::test]
async fn unknown_user_does_not_exist_whatever_the_form_of_the_id() {
    let app = TestApp::start().await;
    for field in [
        "authorize",
        "generateAuthorizationCode",
        "updateExternalUser",
        "removeExternalUser",
    ] {
        for id in ["00000000-0000-4000-8000-000000000001", "nonsense", ""] {
            let reply = app
                .mutate(field, json!({"userId": id}), "clientMutationId")
                .await;
            assert_eq!(reply.failure(), "user_does_not_exist");
        }
    }
}

#[tokio::test]
async fn empty_name_or_external_id_is_refused() {
    let app = TestApp::start().await;
    let id = app.create("a").await;
    for (field, input) in [
        (
            "createExternalUser",
            json!({"name": "", "externalUserId": "b"}),
        ),
        (
            "createExternalUser",
            json!({"name": "B", "externalUserId": ""}),
        ),
        ("updateExternalUser", json!({"userId": id, "name": ""})),
        (
            "updateExternalUser",
            json!({"userId": id, "externalUserId": ""}),
        ),
    ] {
        assert_eq!(
            app.mutate(field, input, "clientMutationId").await.failure(),
            "GraphQLError"
        );
    }
    assert_eq!(app.external_ids().await, json!(["a"]));
}

#[tokio::test]
async fn update_changes_only_what_is_given_and_null_is_not_given() {
    let app = TestApp::start().await;
    let id = app.create("a").await;
    let input = json!({"userId": id, "isTestUser": true, "name": null});
    assert_eq!(
        app.mutate("updateExternalUser", input, USER).await.root()["user"],
        json!({"id": id, "name": "Test User", "externalUserId": "a", "isTestUser": true})
    );
    let input = json!({"userId": id, "name": "Renamed", "isTestUser": null});
    assert_eq!(
        app.mutate("updateExternalUser", input, USER).await.root()["user"],
        json!({"id": id, "name": "Renamed", "externalUserId": "a", "isTestUser": true})
    );
}

#[tokio::test]
async fn update_keeps_external_ids_unique_and_frees_the_old_one() {
    let app = TestApp::start().await;
    let (id, _) = (app.create("a").await, app.create("b").await);
    let rename = async |to| {
        app.mutate(
            "updateExternalUser",
            json!({"userId": id, "externalUserId": to}),
            USER,
        )
        .await
    };
    assert_eq!(rename("b").await.failure(), "user_already_exists");
    rename("a").await.root();
    rename("c").await.root();
    app.create("a").await;
    assert_eq!(app.external_ids().await, json!(["c", "b", "a"]));
}

#[tokio::test]
async fn removal_takes_tokens_and_codes_and_frees_the_external_id() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let code = app.code_for(&user.id).await;
    app.remove(&user.id).await.root();

    assert_has(user.send(VIEWER).await.is(403).hint(), "removed");
    app.redeem(&code)
        .await
        .is_error(404, "code_unknown", "removed");
    assert_eq!(app.remove(&user.id).await.failure(), "user_does_not_exist");
    assert_ne!(app.create("a").await, user.id);
}

#[tokio::test]
async fn criteria_are_exact_case_sensitive_and_all_must_match() {
    let app = TestApp::seeded(
        "users:
          - {id: u1, name: Same, externalUserId: a, isTestUser: true}
          - {id: u2, name: Same, externalUserId: b}
          - {id: u3, name: Other, externalUserId: c}",
    )
    .await;
    let query = "query ($c: UserSearchCriteria) { users(criteria: $c) { edges { node { id } } } }";
    for (criteria, expected) in [
        (json!({}), json!(["u1", "u2", "u3"])),
        (json!({"name": null}), json!(["u1", "u2", "u3"])),
        (json!({"name": "Same"}), json!(["u1", "u2"])),
        (json!({"name": "same"}), json!([])),
        (json!({"name": "Sam"}), json!([])),
        (json!({"externalUserId": "b"}), json!(["u2"])),
        (json!({"userId": "u3"}), json!(["u3"])),
        (json!({"isTestUser": false}), json!(["u2", "u3"])),
        (json!({"name": "Same", "isTestUser": true}), json!(["u1"])),
        (json!({"userId": "u1", "externalUserId": "b"}), json!([])),
    ] {
        let found = app.send_with(query, json!({"c": criteria})).await.root();
        assert_eq!(pluck(&found["edges"], "/node/id"), expected, "{criteria}");
    }
}

#[tokio::test]
async fn viewer_details_describe_the_tokens_user() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let viewer = user
        .send("{ viewer { details { name username email } } }")
        .await
        .root();
    let email = format!("{}@tray-mock.invalid", user.id);
    assert_eq!(
        viewer["details"],
        json!({"name": "Test User", "username": user.id, "email": email})
    );
}

#[tokio::test]
async fn failed_mutation_stops_the_ones_after_it() {
    let app = TestApp::start().await;
    let create = |id| {
        format!(r#"createExternalUser(input: {{name: "N", externalUserId: "{id}"}}) {{ userId }}"#)
    };
    let query = format!(
        "mutation {{ x: {} y: {} z: {} }}",
        create("a"),
        create("a"),
        create("b")
    );
    assert_eq!(app.send(&query).await.failure(), "user_already_exists");
    assert_eq!(app.external_ids().await, json!(["a"]));
}

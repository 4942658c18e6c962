use crate::support::*;

#[tokio::test]
async fn solutions_come_from_the_seed_and_any_one_tag_matches() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    for (tags, expected) in [
        ("[]", json!([LEADS, DIGEST])),
        (r#"["reporting", "none"]"#, json!([DIGEST])),
        (r#"["Sales"]"#, json!([])),
    ] {
        let found = user
            .nodes(&format!("solutions(criteria: {{tags: {tags}}})"), "id")
            .await;
        assert_eq!(pluck(&found, "/id"), expected);
    }
    let solutions = app
        .nodes(
            "solutions",
            "configSlots { defaultValue } authSlots { externalId }",
        )
        .await;
    assert_eq!(
        pluck(&solutions[0]["configSlots"], "/defaultValue"),
        json!(["null", "50"])
    );
    assert_eq!(solutions[0]["authSlots"][0]["externalId"], SLACK_SLOT);
}

#[tokio::test]
async fn new_instance_is_disabled_and_has_its_own_workflows() {
    let app = TestApp::with(TrayMock::builder().local_triggers(false)).await;
    let user = app.new_user("a").await;
    user.new_instance(LEADS).await;
    user.new_instance(DIGEST).await;
    assert_eq!(
        user.instance("name enabled owner created solution { id }")
            .await,
        json!({"name": "Mine", "enabled": false, "owner": user.id, "created": "2030-01-01T00:00:00.000000Z", "solution": {"id": LEADS}})
    );

    let instances = user
        .nodes(
            "solutionInstances",
            "workflows { edges { node { id triggerUrl } } }",
        )
        .await;
    let workflows = pluck(&instances, "/workflows/edges/0/node");
    let url = text(&workflows[0]["triggerUrl"]);
    let host = url
        .strip_prefix("https://")
        .unwrap()
        .strip_suffix(".trayapp.io")
        .unwrap();
    assert!(is_uuid_v4(host) && workflows[0]["id"] != host);
    assert_eq!(workflows[1]["triggerUrl"], Value::Null);
}

#[tokio::test]
async fn user_sees_their_own_instances_and_the_master_sees_all() {
    let app = TestApp::start().await;
    let (one, two) = (app.new_user("a").await, app.new_user("b").await);
    let (first, second) = (
        one.new_instance(LEADS).await,
        two.new_instance(DIGEST).await,
    );
    for (actor, criteria, expected) in [
        (&one, String::new(), json!([first])),
        (&one, format!("id: {second:?}"), json!([])),
        (&one, format!("owner: {:?}", two.id), json!([])),
        (&app, String::new(), json!([first, second])),
        (&app, format!("owner: {:?}", two.id), json!([second])),
        (&app, format!("id: {first:?}"), json!([first])),
        (
            &app,
            format!("solutionId: {DIGEST:?}, name: \"Mine\""),
            json!([second]),
        ),
        (&app, "name: \"mine\"".into(), json!([])),
    ] {
        let found = actor
            .nodes(
                &format!("solutionInstances(criteria: {{{criteria}}})"),
                "id",
            )
            .await;
        assert_eq!(pluck(&found, "/id"), expected, "{criteria}");
    }
    let counted = app
        .send("{ viewer { solutionInstances(first: 1) { n: totalCount } } }")
        .await;
    assert_eq!(counted.root()["solutionInstances"]["n"], 2);
}

#[tokio::test]
async fn another_users_instance_does_not_exist() {
    let app = TestApp::start().await;
    let (owner, other) = (app.new_user("a").await, app.new_user("b").await);
    let id = owner.new_instance(LEADS).await;
    for verb in ["update", "upgrade", "remove"] {
        assert_eq!(
            other.change_instance(verb, &id, json!({})).await.failure(),
            "resource_does_not_exist"
        );
    }
    owner.change_instance("remove", &id, json!({})).await.root();
    assert_eq!(owner.nodes("solutionInstances", "id").await, json!([]));
}

#[tokio::test]
async fn values_merge_by_external_id_and_come_back_as_sent() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let channel = json!({"externalId": "external_channel", "value": "{ \"a\": 1.0 }"});
    let score = |value| json!({"externalId": "external_min_score", "value": value});
    let input =
        json!({"solutionId": LEADS, "instanceName": "Old", "configValues": [channel, score("1")]});
    let created = user
        .mutate("createSolutionInstance", input, "solutionInstance { id }")
        .await;
    let id = text(&created.root()["solutionInstance"]["id"]);

    let change = json!({"instanceName": "New", "configValues": [score("2")]});
    user.change_instance("update", &id, change).await.root();
    assert_eq!(
        user.instance("name configValues { externalId value }")
            .await,
        json!({"name": "New", "configValues": [channel, score("2")]})
    );

    let unstringified = json!({"configValues": [{"externalId": "external_min_score", "value": 3}]});
    user.change_instance("update", &id, unstringified)
        .await
        .is_invalid("stringify");
}

#[tokio::test]
async fn reference_to_nothing_is_refused_and_changes_nothing() {
    let app = TestApp::start().await;
    let (user, other) = (app.new_user("a").await, app.new_user("b").await);
    assert_eq!(
        user.try_instance("nothing", "I").await.failure(),
        "resource_does_not_exist"
    );

    let id = user.new_instance(LEADS).await;
    let (own, foreign) = (
        user.new_authentication().await,
        other.new_authentication().await,
    );
    for mut change in [
        json!({"configValues": [{"externalId": "nothing", "value": "1"}]}),
        json!({"authValues": [{"externalId": "external_channel", "authId": own}]}),
        json!({"authValues": [{"externalId": SLACK_SLOT, "authId": "nothing"}]}),
        json!({"authValues": [{"externalId": SLACK_SLOT, "authId": foreign}]}),
    ] {
        change["enabled"] = true.into();
        assert_eq!(
            user.change_instance("update", &id, change).await.failure(),
            "resource_does_not_exist"
        );
    }
    assert_eq!(
        user.instance("enabled authValues { authId }").await,
        json!({"enabled": false, "authValues": []})
    );
}

#[tokio::test]
async fn enabling_with_empty_slots_fails_only_on_request() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let (lacking, defaulted) = (
        user.new_instance(LEADS).await,
        user.new_instance(DIGEST).await,
    );
    let strictly = json!({"enabled": true, "errorOnEnablingWithMissingValues": true});
    let refused = user
        .change_instance("update", &lacking, strictly.clone())
        .await;
    assert_eq!(refused.failure(), "GraphQLError");
    assert_has(refused.text, "external_channel");
    assert_eq!(user.instance("enabled").await["enabled"], false);

    user.change_instance("update", &defaulted, strictly)
        .await
        .root();
    user.change_instance("update", &lacking, json!({"enabled": true}))
        .await
        .root();
    assert_eq!(
        pluck(
            &user.nodes("solutionInstances", "enabled").await,
            "/enabled"
        ),
        json!([true, true])
    );
}

#[tokio::test]
async fn removing_a_user_leaves_no_orphan_even_in_a_race() {
    let app = TestApp::start().await;
    let survivor = app.new_user("survivor").await.new_instance(LEADS).await;
    for _ in 0..10 {
        let user = app.new_user("a").await;
        user.new_instance(LEADS).await;
        at_once(20, async |index| match index {
            10 => app.remove(&user.id).await,
            _ => user.try_instance(LEADS, "Racing").await,
        })
        .await;
    }
    assert_eq!(
        app.nodes("solutionInstances", "id").await,
        json!([{"id": survivor}])
    );
}

#[tokio::test]
async fn create_that_passed_the_token_check_fails_once_the_user_is_gone() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let create = format!(
        r#"mutation {{ createSolutionInstance(input: {{solutionId: "{LEADS}", instanceName: "Late"}}) {{ __typename }} }}"#
    );
    let request = user.hold("POST /graphql", json!({"query": create})).await;
    app.remove(&user.id).await.root();
    assert_has(request.release().await, r#""code":"user_does_not_exist""#);
    assert_eq!(app.nodes("solutionInstances", "id").await, json!([]));
}

use crate::support::*;

async fn publish(app: &Actor, slots: Value) -> Reply {
    let solution = json!({"title": "Sync", "configSlots": slots, "workflows": [{"name": "Run"}]});
    app.control("PUT", "solutions/sync", solution).await
}

/// Has a newer version, needs user input, needs system input.
async fn flags(user: &Actor) -> Value {
    let names = [
        "hasNewerVersion",
        "requiresUserInputToUpdateVersion",
        "requiresSystemInputToUpdateVersion",
    ];
    let selection = format!("it: solutionVersionFlags {{ {} }}", names.join(" "));
    let instance = user.instance(&selection).await;
    json!(names.map(|name| &instance["it"][name]))
}

#[tokio::test]
async fn version_that_needs_nothing_new_arrives_by_itself() {
    let app = TestApp::start().await;
    publish(&app, json!([])).await.is(201);
    let user = app.new_user("a").await;
    user.new_instance("sync").await;
    let workflows = user.instance("workflows { edges { node { id } } }").await;

    publish(
        &app,
        json!([{"externalId": "new", "title": "New", "defaultValue": 1}]),
    )
    .await
    .is(200);
    assert_eq!(flags(&user).await, json!([false, false, false]));
    assert_eq!(
        user.instance("workflows { edges { node { id } } }").await,
        workflows
    );
}

#[tokio::test]
async fn new_slots_raise_their_flags_until_an_upgrade_fills_them() {
    let app = TestApp::start().await;
    publish(&app, json!([])).await.is(201);
    let user = app.new_user("a").await;
    let id = user.new_instance("sync").await;
    let slots = json!([{"externalId": "shown", "title": "S"}, {"externalId": "hidden", "title": "H", "hidden": true}]);
    publish(&app, slots).await.is(200);
    assert_eq!(flags(&user).await, json!([true, true, true]));

    let fill = |slot| json!({"configValues": [{"externalId": slot, "value": "1"}]});
    assert_eq!(
        user.change_instance("update", &id, fill("shown"))
            .await
            .failure(),
        "resource_does_not_exist"
    );
    user.change_instance("upgrade", &id, fill("hidden"))
        .await
        .root();
    assert_eq!(flags(&user).await, json!([true, true, false]));

    app.control("PUT", "state", app.state().await).await.is(204);
    assert_eq!(flags(&user).await, json!([true, true, false]));

    let wizard = crate::pages::forms::open_wizard(&app, &user.id, &id).await;
    crate::pages::forms::submit(&app, &wizard, "wizard", json!({"config": [["shown", "2"]]}))
        .await
        .is(200);
    assert_eq!(flags(&user).await, json!([false, false, false]));
}

#[tokio::test]
async fn mistaken_solution_is_refused() {
    let app = TestApp::start().await;
    let twice = json!([{"externalId": "a", "title": "A"}, {"externalId": "a", "title": "B"}]);
    publish(&app, twice)
        .await
        .is_error(400, "invalid_seed", "duplicate externalId");
    let other_id = json!({"id": "other", "title": "T"});
    app.control("PUT", "solutions/sync", other_id)
        .await
        .is_error(400, "invalid_seed", "other");
    assert_eq!(
        pluck(&app.nodes("solutions", "id").await, "/id"),
        json!([LEADS, DIGEST])
    );
}

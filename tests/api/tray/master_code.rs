//! An authorization code for the master, as Tray's connector tester mints one for an admin.

use crate::pages::forms::submit;
use crate::support::*;

async fn own_id(app: &Actor) -> String {
    text(&Reply::to(app.request("GET", "/v1/me")).await.body["username"])
}

async fn open_dialog(app: &Actor, code: &str) -> Reply {
    Reply::to(app.anonymous("GET", &format!("/external/auth/create/p?code={code}"))).await
}

#[tokio::test]
async fn code_for_the_master_makes_an_authentication_that_works_in_a_call() {
    let app = TestApp::start().await;
    let code = app.code_for(&own_id(&app).await).await;
    let page = open_dialog(&app, &code).await.is(200);
    assert_has(
        open_dialog(&app, &code).await.is(403).hint(),
        "already used",
    );
    let form = json!({"name": "Admin's", "serviceId": SLACK, "environmentId": SLACK_PRODUCTION});
    let id = submit(&app, &page, "dialog", form).await.is(200).body["authId"].take();
    assert_eq!(
        app.nodes("authentications", "id").await,
        json!([{"id": id}])
    );

    let call = app.request("POST", "/core/v1/connectors/slack/versions/1.0/call");
    let body = json!({"operation": "list_channels", "input": {}, "authId": id});
    assert_eq!(Reply::to(call.json(&body)).await.body["outcome"], "success");
}

#[tokio::test]
async fn masters_code_lives_five_minutes_and_the_master_is_still_no_user() {
    let app = TestApp::start().await;
    let id = own_id(&app).await;
    let code = app.code_for(&id).await;
    app.advance(FIVE_MINUTES).await;
    assert_has(open_dialog(&app, &code).await.is(403).hint(), "expired");

    assert_eq!(app.external_ids().await, json!([]));
    for field in ["authorize", "updateExternalUser", "removeExternalUser"] {
        let refused = app.mutate(field, json!({"userId": id}), "clientMutationId");
        assert_eq!(refused.await.failure(), "user_does_not_exist");
    }
}

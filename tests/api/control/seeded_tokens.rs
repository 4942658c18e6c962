//! The tokens and codes that the server's seed sets, in other accounts than the default one.

use crate::support::*;

const SEED: &str = "users: [{name: A, externalUserId: a, accessTokens: [{token: seeded-token}], \
    authorizationCodes: [{code: seeded-code}]}]\nclock: {frozenAt: '2030-01-01T00:00:00Z'}";

#[tokio::test]
async fn new_account_gives_a_seeded_user_a_token_of_their_own_and_shifts_no_id() {
    let app = TestApp::seeded(SEED).await;
    let account = app
        .new_account(json!({"masterToken": "mine", "idSeed": 1}))
        .await;
    let seeded = account.state().await["users"][0].clone();
    let token = text(&seeded["accessTokens"][0]["token"]);
    app.bearing(&token).send(VIEWER).await.root();
    assert_eq!(
        pluck(&account.journal().await, "/userId"),
        json!([seeded["id"]])
    );

    // As a01ac4e gave them.
    assert_eq!(seeded["id"], "81376105-2eb9-4201-b057-87c787e53e01");
    assert_eq!(
        account.create("b").await,
        "a5f323b6-dd83-45d4-a452-f8043fd59838"
    );
    account.reset().await;
    app.bearing(&token).send(VIEWER).await.root();
}

#[tokio::test]
async fn borrowed_token_and_code_act_in_the_borrower_and_are_fresh_for_the_next() {
    let app = TestApp::seeded(SEED).await;
    let user = app.bearing("seeded-token");
    for _ in 0..2 {
        let account = app.new_account(json!({"borrowSeededTokens": true})).await;
        account.reset().await;
        assert_eq!(user.nodes("authentications", "id").await, json!([]));
        assert_eq!(user.send(VIEWER).await.hint(), "");
        let dialog = app.anonymous("GET", "/external/auth/create/p?code=seeded-code");
        Reply::to(dialog).await.is(200);
        account.advance(TWO_DAYS).await;
        user.send(VIEWER).await.is(403);
        assert_eq!(
            pluck(&account.journal().await, "/status"),
            json!([200, 200, 403])
        );
        account
            .control("DELETE", "account", json!({}))
            .await
            .is(204);
    }
    assert_eq!(app.journal().await, json!([]));
    user.send(VIEWER).await.root();
    app.redeem("seeded-code").await.is(200);
}

#[tokio::test]
async fn seeded_token_never_acts_in_the_wrong_account_silently() {
    let app = TestApp::seeded(SEED).await;
    let user = app.bearing("seeded-token");
    assert_eq!(user.send(VIEWER).await.hint(), "");
    app.new_account(json!({})).await;
    assert_has(
        user.send(VIEWER).await.is(200).hint(),
        "acted in the default account",
    );

    let borrow = json!({"borrowSeededTokens": true});
    app.new_account(borrow.clone()).await;
    let second = app.control("POST", "accounts", borrow).await;
    second.is_error(409, "token_taken", "two tests cannot have them at once");
}

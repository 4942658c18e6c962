//! The tokens and codes that the server's seed sets, in other accounts than the default one.

use crate::support::*;

const SEED: &str = "users: [{name: A, externalUserId: a, accessTokens: [{token: seeded-token}], \
    authorizationCodes: [{code: seeded-code}]}]";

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

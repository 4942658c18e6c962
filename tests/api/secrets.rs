//! No log line or hint holds a whole token or code.

use crate::support::*;

const TOKEN: &str = "marked.token-of-a-user";
const CODE: &str = "marked-code";

#[tokio::test]
async fn no_refusal_repeats_a_token_or_a_code() {
    let server = Process::start(&["--stop-on-eof", "--master-token", "marked-master"]);
    let master = &server.master;
    let holder = |id| {
        json!({
            "name": "A", "externalUserId": id,
            "accessTokens": [{"token": TOKEN}], "authorizationCodes": [{"code": CODE}],
        })
    };
    master.control("POST", "users", holder("a")).await.is(201);
    let other = master.new_account(json!({})).await;
    let dropped = other.new_user("a").await.token;
    other.reset().await;
    let twice = json!([{"token": "marked-twice"}, {"token": "marked-twice"}]);
    let stranger = master.bearing("marked-stranger");

    let mut replies = vec![
        master.control("POST", "users", holder("b")).await,
        other.control("POST", "users", holder("b")).await,
        other
            .control("PUT", "state", json!({"users": [holder("b")]}))
            .await,
        master
            .control(
                "POST",
                "accounts",
                json!({"seed": {"users": [holder("b")]}}),
            )
            .await,
        master
            .control(
                "POST",
                "users",
                json!({"name": "C", "externalUserId": "c", "accessTokens": twice}),
            )
            .await,
        stranger.send(VIEWER).await,
        Reply::to(stranger.request("POST", "/graphql/marked-stranger")).await,
    ];
    for secret in [TOKEN, CODE, &master.token, &other.token, &dropped] {
        replies.extend([
            master
                .control(
                    "POST",
                    "accounts",
                    json!({"masterToken": secret, "idSeed": secret}),
                )
                .await,
            master
                .control("POST", "faults", json!({"field": secret, "status": 500}))
                .await,
            master.remove(secret).await,
            master
                .send(&format!("{{ users(first: {secret:?}) {{ __typename }} }}"))
                .await,
            master.get(&format!("users?after={secret}")).await,
            Reply::to(master.request("GET", &format!("/core/v1/authentications/{secret}"))).await,
            Reply::to(master.anonymous(
                "GET",
                &format!("/external/solutions/p/configure/{secret}?code={CODE}"),
            ))
            .await,
            Reply::to(master.anonymous("GET", &format!("/external/auth/create/p&code={secret}")))
                .await,
            Reply::to(master.anonymous("GET", &format!("/nowhere/{secret}"))).await,
        ]);
    }
    let mut written = pluck(&master.journal().await, "/hint").to_string();
    for reply in &replies {
        assert_ne!(reply.hint(), "", "{}", reply.text);
        written += &format!("\n{}", reply.hint());
    }
    let (_, log) = server.close_stdin();
    assert_eq!(log.lines().count(), replies.len() + 2);
    for line in written.lines().chain(log.lines()) {
        for secret in ["marked", &other.token, &dropped] {
            assert!(!line.contains(secret), "{line}");
        }
    }
}

//! A list says when entries that it would have had are gone.

use crate::support::*;

#[tokio::test]
async fn journal_is_incomplete_only_where_a_matching_entry_was_dropped() {
    let app = TestApp::start().await;
    app.remove("nobody").await;
    for _ in 0..1000 {
        app.send(VIEWER).await;
    }
    for (query, is_incomplete) in [
        ("", true),
        ("last=1001", true),
        ("field=removeExternalUser", true),
        ("field=removeExternalUser&last=1", true),
        ("last=1000", false),
        ("field=viewer", false),
        ("field=authorize", false),
    ] {
        let listed = app.get(&format!("requests?{query}")).await.is(200).body;
        assert_eq!(listed["incomplete"] == true, is_incomplete, "{query}");
    }
    let refusal = app.tray.requests_for("removeExternalUser").unwrap_err();
    assert_has(refusal, "clear_requests");
    assert_has(app.tray.requests().unwrap_err(), "last_requests");
    let whole = app.tray.requests_for("viewer").unwrap();
    assert_eq!(whole.requests.len(), 1000);

    app.tray.clear_requests();
    assert!(app.tray.requests_for("removeExternalUser").is_ok());
}

#[tokio::test]
async fn deliveries_and_unmatched_requests_say_so_too() {
    let app = TestApp::start().await;
    let instances = json!([{"name": "I", "solutionId": LEADS}]);
    let owner = json!({"name": "A", "externalUserId": "a", "solutionInstances": instances});
    let user = app.tray.add_user(owner.to_string()).unwrap();
    let path = user.solution_instances[0].trigger_urls[0].replace(&app.url, "");
    // The instance is disabled, so each request enters both lists.
    for _ in 0..1001 {
        Reply::to(app.anonymous("GET", &path)).await.is(404);
    }
    for list in ["deliveries?refused=true&", "unmatched?"] {
        assert_eq!(app.get(list).await.body["incomplete"], true);
        let newest = app.get(&format!("{list}last=1000")).await.body;
        assert_eq!(newest.get("incomplete"), None);
    }
    assert_has(app.tray.unmatched().unwrap_err(), "last_unmatched");
    assert!(app.tray.deliveries_with_refused().is_err());
    // None that was dropped had been accepted.
    assert!(app.tray.deliveries().unwrap().deliveries.is_empty());
}

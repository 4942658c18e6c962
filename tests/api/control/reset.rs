//! Once a reset has answered, nothing of an earlier request shows.

use crate::support::*;

#[tokio::test]
async fn reset_during_a_long_mutation_keeps_none_of_its_writes() {
    let app = TestApp::start().await;
    let create = |number| {
        format!(
            r#"u{number}: createExternalUser(input: {{name: "U", externalUserId: "{number}"}}) {{ userId }}"#
        )
    };
    let mutation = format!(
        "mutation {{ {} }}",
        (0..2000).map(create).collect::<String>()
    );
    for _ in 0..5 {
        // On a thread of its own, so that it sees the first write at once.
        let account = (*app.tray).clone();
        let reset_meanwhile = tokio::task::spawn_blocking(|| {
            in_time_blocking(move || {
                while account.users().is_empty() {}
                account.reset().unwrap();
            });
        });
        app.send(&mutation).await;
        reset_meanwhile.await.unwrap();
        assert_eq!(app.tray.users().len(), 0);
        assert_eq!(app.journal().await, json!([]));
    }
}

#[tokio::test]
async fn late_request_to_any_route_leaves_nothing() {
    let app = TestApp::with(TrayMock::builder().id_seed(1)).await;
    let instances = json!([{"name": "I", "solutionId": LEADS, "enabled": true}]);
    let owner = json!({"name": "A", "externalUserId": "a", "solutionInstances": instances});
    let set_up = async || {
        app.freeze().await;
        let user = app.tray.add_user(owner.to_string()).unwrap();
        user.solution_instances[0].trigger_urls[0].replace(&app.url, "POST ")
    };
    let trigger = set_up().await;
    let state = app.state().await;
    for (route, body, status) in [
        (&*trigger, json!({}), 503),
        (
            "POST /core/v1/authentications",
            json!({"name": "N", "serviceEnvironmentId": SLACK_PRODUCTION}),
            503,
        ),
        (
            "POST /_mock/users",
            json!({"name": "B", "externalUserId": "b"}),
            503,
        ),
        ("POST /_mock/clock", json!({"advanceSeconds": 1}), 503),
        ("PUT /_mock/solutions/late", json!({"title": "Late"}), 503),
        // The reset that overtook it has done its work.
        ("POST /_mock/reset", json!({}), 204),
    ] {
        let request = app.hold(route, body).await;
        app.reset().await;
        assert_eq!(set_up().await, trigger);
        assert_has(request.release().await, &format!("HTTP/1.1 {status}"));
        assert_eq!(app.state().await, state, "{route}");
        assert_eq!(app.journal().await, json!([]));
        assert!(app.tray.deliveries().unwrap().deliveries.is_empty());
    }
}

#[tokio::test]
async fn reset_during_a_faults_delay_gives_503_whatever_the_fault() {
    let app = TestApp::start().await;
    for fault in [
        json!({"when": "after", "delayMs": 1000}),
        json!({"status": 500, "delayMs": 1000}),
    ] {
        app.fault(fault).await;
        let reset_meanwhile = async {
            let is_waiting = async || !app.tray.requests().unwrap().requests.is_empty();
            eventually("the request waits", is_waiting).await;
            app.tray.reset().unwrap();
        };
        let (reply, ()) = tokio::join!(app.try_create("a"), reset_meanwhile);
        assert_has(reply.is(503).hint(), "was reset");
    }
}

#[tokio::test]
async fn request_that_began_before_a_reset_does_not_touch_the_fresh_account() {
    let input = json!({"name": "A", "externalUserId": "a"});
    for (route, body) in [
        (
            "POST /graphql",
            json!({"query": CREATE_USER, "variables": {"input": input}}),
        ),
        ("PUT /_mock/state", json!({"users": [input]})),
        ("POST /_mock/faults", json!({"status": 500})),
    ] {
        let app = TestApp::start().await;
        let request = app.hold(route, body).await;
        app.reset().await;
        app.fault(json!({"delayMs": 0})).await;
        let response = request.release().await;
        assert_has(&response, "HTTP/1.1 503");
        assert_has(&response, "was reset");
        assert_eq!(app.tray.faults().len(), 1);
        assert_eq!(app.state().await["users"], json!([]));
    }
}

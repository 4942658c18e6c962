use crate::seeds::saved_reply::{SOLUTION, awkward_solution, reply_with};
use crate::support::remote::*;
use crate::support::*;

fn pull(url: &str) -> std::process::Command {
    remote_command(&["seed", "pull", "--from", url])
}

#[tokio::test]
async fn pulled_seed_gives_back_the_sources_reply() {
    let mut solutions = vec![awkward_solution()];
    solutions.extend((0..220).map(|n| json!({"title": format!("Solution {n}")})));
    let source = TestApp::seeded(&reply_with(&solutions, Value::Null).to_string()).await;
    source.create("private-customer").await;
    source.tray.clear_requests();

    let ended = run_to_end(pull(&source.tray.graphql_url())).await;
    assert_eq!(
        (ended.code, ended.stderr.lines().last()),
        (0, Some("solutions read: 221")),
        "{ended:?}"
    );
    assert_eq!(
        pluck(&source.journal().await, "/fields/0"),
        json!(["viewer", "viewer", "viewer"])
    );
    assert_has(&ended.stdout, "# - Workflows.");
    assert_has(&ended.stdout, "defaultValue: 50\n");
    assert!(!ended.stdout.contains("private-customer"));

    assert_eq!(Seed::parse(&ended.stdout).unwrap().warnings(), [""; 0]);
    let copy = TestApp::seeded(&ended.stdout).await;
    assert_eq!(
        copy.nodes("solutions", SOLUTION).await,
        source.nodes("solutions", SOLUTION).await
    );
}

#[tokio::test]
async fn account_with_no_solutions_gives_a_valid_seed() {
    let source = TestApp::seeded("").await;
    let ended = run_to_end(pull(&source.tray.graphql_url())).await;
    assert_eq!(
        TestApp::seeded(&ended.stdout).await.state().await["solutions"],
        json!([])
    );
    assert_has(ended.stdout, "solutions:");
}

#[tokio::test]
async fn master_token_in_a_default_is_not_printed() {
    let slot = json!({"externalId": "token", "title": "T", "defaultValue": TrayMock::DEFAULT_MASTER_TOKEN});
    let source =
        TestApp::seeded(&json!({"solutions": [{"title": "S", "configSlots": [slot]}]}).to_string())
            .await;
    assert_has(
        run_to_end(pull(&source.tray.graphql_url())).await.stdout,
        r#"defaultValue: "[redacted]""#,
    );
}

#[tokio::test]
async fn trouble_on_a_later_page_gives_no_partial_seed() {
    let solutions = (0..101)
        .map(|n| json!({"title": format!("{n}")}))
        .collect::<Vec<_>>();
    let source = TestApp::seeded(&json!({ "solutions": solutions }).to_string()).await;
    let endless = json!({"edges": [], "pageInfo": {"hasNextPage": true, "endCursor": null}});
    for (last_page, cause) in [
        (
            json!({"data": {"viewer": {"solutions": endless}}}),
            "never end",
        ),
        (json!({"data": {"viewer": null}}), "no page of solutions"),
        (
            json!({"errors": [{"message": "Boom\ntray-mock-master-token"}]}),
            r#""Boom\n[redacted]""#,
        ),
    ] {
        let url = altered(&source, move |it| {
            if it.body["data"]["viewer"]["solutions"]["pageInfo"]["hasNextPage"] == false {
                it.body = last_page.clone();
            }
        });
        let ended = run_to_end(pull(&url.await)).await;
        assert_eq!((ended.code, &*ended.stdout), (1, ""));
        assert_has(ended.stderr.lines().last().unwrap(), cause);
    }
}

#[tokio::test]
async fn odd_solution_is_left_out_with_a_comment_and_a_warning() {
    let source = TestApp::start().await;
    let url = altered(&source, |passing| {
        let odd = &mut passing.body["data"]["viewer"]["solutions"]["edges"][0]["node"];
        odd["title"] = "Odd\nusers: 5".into();
        odd["configSlots"][1]["externalId"] = "external_channel".into();
    });
    let ended = run_to_end(pull(&url.await)).await;
    assert_eq!(ended.code, 0, "{ended:?}");
    for (output, start) in [
        (&ended.stdout, "# left out"),
        (&ended.stderr, "warning: left out"),
    ] {
        let line = output.lines().find(|line| line.starts_with(start)).unwrap();
        assert!(
            line.contains(LEADS) && line.contains("duplicate externalId"),
            "{line}"
        );
    }
    let copy = TestApp::seeded(&ended.stdout).await;
    assert_eq!(copy.nodes("solutions", "id").await, json!([{"id": DIGEST}]));
}

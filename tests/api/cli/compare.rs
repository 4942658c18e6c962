use std::sync::atomic::{AtomicUsize, Ordering};

use crate::support::remote::*;
use crate::support::*;

fn compare(url: &str, more: &[&str]) -> std::process::Command {
    remote_command(&[&["compare", "--with", url], more].concat())
}

async fn report(url: &str, more: &[&str]) -> (i32, Value) {
    let ended = run_to_end(compare(url, &[&["--json"], more].concat())).await;
    (
        ended.code,
        serde_json::from_str(&ended.stdout).unwrap_or_else(|_| panic!("{ended:?}")),
    )
}

fn probes_that_are(result: &str, report: &Value) -> Vec<String> {
    let probes = report["probes"].as_array().unwrap().iter();
    probes
        .filter(|probe| probe["result"] == result)
        .map(|probe| text(&probe["name"]))
        .collect::<Vec<_>>()
}

/// The probe, a part of the request whose reply is changed, which such request it is, and the change.
type Breach = (&'static str, &'static str, usize, fn(&mut Passing));

fn refuse(passing: &mut Passing) {
    passing.body = json!({"data": null, "errors": [{"extensions": {"name": "PreconditionError", "code": "access_not_allowed"}}]});
}

fn allow(passing: &mut Passing) {
    (passing.status, passing.body) = (200, json!({"data": {}}));
}

fn forbid(passing: &mut Passing) {
    (passing.status, passing.body) = (403, json!({"message": "No"}));
}

fn find_somebody(passing: &mut Passing) {
    passing.body["data"]["users"]["edges"] = json!([{"__typename": "private-customer"}]);
}

const BREACHES: [Breach; 23] = [
    ("missing-token", "{ viewer { __typename", 0, forbid),
    ("unknown-token", "{ viewer { __typename", 1, |passing| {
        passing.status = 401;
    }),
    ("invalid-document", "noSuchField", 0, |passing| {
        passing.status = 400;
    }),
    ("no-match", "criteria: {externalUserId", 0, find_somebody),
    ("bad-paging", "first: -1", 0, allow),
    ("plain-text", "query Plain", 0, allow),
    ("create", "createExternalUser", 2, refuse),
    ("paging", "first: 5", 0, |passing| {
        passing.body["data"]["users"]["edges"]
            .as_array_mut()
            .unwrap()
            .reverse();
    }),
    ("page-flags", "hasPreviousPage }", 0, |passing| {
        passing.body["data"]["users"]["pageInfo"]["hasPreviousPage"] = false.into();
    }),
    ("letter-case", "TRAY-MOCK", 0, find_somebody),
    ("token-and-code", "authorizationCode", 0, |passing| {
        passing.body["data"]["generateAuthorizationCode"]["authorizationCode"] = "a.b.c".into();
    }),
    ("viewer-details", "username", 0, |passing| {
        passing.body["data"]["viewer"]["details"]["username"] = "private-customer".into();
    }),
    ("wrong-token", "\"}) { __typename", 0, allow),
    ("old-token", "query Old", 0, forbid),
    ("unknown-user", "authorize(", 2, refuse),
    ("mutation-id", "clientMutationId:", 0, |passing| {
        passing.body["data"]["updateExternalUser"]["clientMutationId"] = Value::Null;
    }),
    ("null-in-update", "name: null", 0, |passing| {
        passing.body["data"]["updateExternalUser"]["user"]["name"] = Value::Null;
    }),
    ("duplicate-id", "mutation Again", 0, allow),
    ("duplicate-in-update", "updateExternalUser", 2, allow),
    ("removed-users-token", "Removed { viewer", 0, allow),
    ("removed-users-cursor", "Removed { users", 0, refuse),
    ("freed-id", "createExternalUser", 4, refuse),
    ("empty-id", "externalUserId: \"\"", 0, allow),
];

/// A stand-in that changes the reply to one request.
async fn breaking(
    app: &Actor,
    part: &'static str,
    nth: usize,
    change: impl Fn(&mut Passing) + Send + Sync + 'static,
) -> String {
    let seen = AtomicUsize::new(0);
    altered(app, move |passing| {
        if passing.query.contains(part) && seen.fetch_add(1, Ordering::Relaxed) == nth {
            change(passing);
        }
    })
    .await
}

#[tokio::test]
async fn mock_against_mock_differs_nowhere_and_is_left_as_it_was() {
    let app = TestApp::seeded(Seed::EXAMPLE).await;
    let (url, before) = (app.tray.graphql_url(), app.state().await);
    let ended = run_to_end(compare(&url, &[])).await;
    assert_eq!(
        (ended.code, ended.stdout.lines().last()),
        (0, Some("Differences: 0. Unknown: 0.")),
        "{ended:?}"
    );
    assert!(!app.journal().await.to_string().contains("\"mutation"));

    let (code, report) = report(&url, &["--write"]).await;
    assert_eq!((code, &report["schema"]), (0, &json!([])), "{report:#}");
    assert_eq!(probes_that_are("same", &report), BREACHES.map(|it| it.0));
    assert_eq!(app.state().await, before);
    for sent in app
        .tray
        .requests_for("createExternalUser")
        .unwrap()
        .requests
    {
        assert_has(sent.document.as_ref().unwrap(), "isTestUser: true");
        assert_has(sent.document.unwrap(), "name: \"tray-mock-compare-");
    }
    let rows = include_str!("../../../docs/fidelity.md")
        .lines()
        .filter(|it| it.starts_with('|'))
        .collect::<Vec<_>>();
    for rule in pluck(&report["probes"], "/rule").as_array().unwrap() {
        assert_eq!(
            rows.iter().filter(|row| row.contains(&text(rule))).count(),
            1,
            "{rule}"
        );
    }
}

#[tokio::test]
async fn each_probe_notices_a_server_that_breaks_its_rule() {
    at_once(BREACHES.len(), async |index| {
        let (probe, part, nth, change) = BREACHES[index];
        let app = TestApp::seeded(Seed::EXAMPLE).await;
        let (code, report) = report(&breaking(&app, part, nth, change).await, &["--write"]).await;
        let different = probes_that_are("different", &report);
        assert_eq!(
            (code, different.first().map(String::as_str)),
            (1, Some(probe)),
            "{report:#}"
        );
        assert!(!report.to_string().contains("private-customer"));
        assert_eq!(app.external_ids().await, json!(["customer-1"]), "{probe}");
    })
    .await;
}

#[tokio::test]
async fn other_wording_is_no_difference_and_introspection_may_be_off() {
    let app = TestApp::start().await;
    let url = altered(&app, |it| {
        if it.query.contains("__schema") {
            (it.status, it.body) = (
                400,
                json!({"errors": [{"message": "Introspection is off"}]}),
            );
        }
        for pointer in ["/message", "/errors/0/message"] {
            it.body
                .pointer_mut(pointer)
                .into_iter()
                .for_each(|it| *it = "Other words".into());
        }
    });
    let ended = run_to_end(compare(&url.await, &[])).await;
    assert_eq!(ended.code, 0, "{ended:?}");
    assert_has(&ended.stdout, "introspection off");
    assert_has(&ended.stdout, "same     bad-paging");
}

#[tokio::test]
async fn schema_differences_say_what_they_do_to_a_test() {
    fn named<'a>(list: &'a mut Value, name: &str) -> &'a mut Value {
        list.as_array_mut()
            .unwrap()
            .iter_mut()
            .find(|it| it["name"] == name)
            .unwrap()
    }
    let app = TestApp::start().await;
    let url = breaking(&app, "__schema", 0, |it| {
        let text = json!({"kind": "SCALAR", "name": "String"});
        let required = json!({"kind": "NON_NULL", "ofType": text});
        let types = &mut it.body["data"]["__schema"]["types"];
        let user = &mut named(types, "ExternalUser")["fields"];
        named(user, "name")["type"] = text.clone();
        named(user, "externalUserId")["type"] = required.clone();
        named(user, "isTestUser")["name"] = "isBilled".into();
        let input = &mut named(types, "CreateExternalUserInput")["inputFields"];
        named(input, "name")["type"] = text.clone();
        named(input, "clientMutationId")["type"] = required.clone();
        named(input, "isTestUser")["type"] = text;
        let users = named(&mut named(types, "Query")["fields"], "users");
        users["args"]
            .as_array_mut()
            .unwrap()
            .push(json!({"name": "region", "type": required}));
        let added = json!({"kind": "OBJECT", "name": "New\u{1b}", "fields": [{"name": "a"}]});
        types.as_array_mut().unwrap().push(added);
    });
    let ended = run_to_end(compare(&url.await, &[])).await;
    assert_eq!(ended.code, 1);
    assert_has(
        ended.stdout,
        "Schema
  A test can pass here and fail there:
    CreateExternalUserInput.clientMutationId: String here, String! there
    ExternalUser.isTestUser: Boolean! here, absent there
    ExternalUser.name: String! here, String there
    Query.users(region): absent here, String! there
  A test can pass on either side and fail on the other:
    CreateExternalUserInput.isTestUser: Boolean here, String there
  A test can fail here and pass there:
    CreateExternalUserInput.name: String! here, String there
    ExternalUser.externalUserId: String here, String! there
    ExternalUser.isBilled: absent here, Boolean! there
    New?: absent here, object there

",
    );
}

#[tokio::test]
async fn test_users_are_removed_whatever_goes_wrong() {
    let faults = [
        json!({"field": "createExternalUser", "disconnect": true, "when": "after"}),
        json!({"field": "createExternalUser", "status": 500, "when": "after"}),
        json!({"field": "authorize", "status": 403}),
        json!({"field": "removeExternalUser", "status": 503, "times": 3}),
    ];
    at_once(faults.len(), async |index| {
        let app = TestApp::seeded(Seed::EXAMPLE).await;
        let before = app.state().await;
        app.fault(faults[index].clone()).await;
        let ended = run_to_end(compare(&app.tray.graphql_url(), &["--write"])).await;
        assert_eq!(ended.code, 2, "{ended:?}");
        assert_eq!(app.state().await, before, "{ended:?}");
    })
    .await;
}

#[tokio::test]
async fn clean_up_spares_others_and_names_whom_it_cannot_remove() {
    let app = TestApp::start().await;
    let bystander = app.create("real").await;
    app.fault(json!({"field": "authorize", "disconnect": true}))
        .await;
    app.fault(json!({"field": "removeExternalUser", "status": 500, "times": null}))
        .await;
    let stranger = json!({"node": {"id": bystander, "name": "Test User"}});
    let url = breaking(&app, "first: 100", 0, move |it| {
        it.body["data"]["users"]["edges"] = json!([stranger]);
    });
    let ended = run_to_end(compare(&url.await, &["--write"])).await;
    let users = app.tray.users();
    assert_eq!((ended.code, users.len()), (2, 4));
    for user in &users[1..] {
        assert_has(ended.stderr.lines().last().unwrap(), &user.id);
    }
    assert!(
        !app.tray
            .requests()
            .unwrap()
            .requests
            .iter()
            .any(|it| it.variables()["id"] == *bystander)
    );
}

#[cfg(unix)]
#[tokio::test]
async fn interrupt_waits_for_the_request_and_cleans_up() {
    let app = TestApp::start().await;
    app.fault(json!({"field": "createExternalUser", "delayMs": 1000}))
        .await;
    let child = compare(&app.tray.graphql_url(), &["--write"])
        .spawn()
        .unwrap();
    let sent = |field| app.tray.requests_for(field).unwrap().requests.len();
    eventually("it creates a user", async || sent("createExternalUser") > 0).await;
    finish(std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]));
    let ended = in_time_blocking(|| child.wait_with_output().unwrap());
    assert_eq!(ended.status.code(), Some(2));
    assert_has(
        String::from_utf8(ended.stderr).unwrap(),
        "error: interrupted",
    );
    assert!(sent("removeExternalUser") > 0 && app.tray.users().is_empty());
}

#[tokio::test]
async fn left_out_mutations_and_their_own_types_are_known() {
    let app = TestApp::start().await;
    for (is_shared, code) in [(false, 0), (true, 1)] {
        let url = breaking(&app, "__schema", 0, move |passing| {
            let member = |name, ty| json!({"name": name, "type": {"kind": "OBJECT", "name": ty}});
            let types = passing.body["data"]["__schema"]["types"]
                .as_array_mut()
                .unwrap();
            let mut export = member("exportWorkflows", "Export");
            export["args"] = json!([member("input", "ExportInput")]);
            let mutation = types
                .iter_mut()
                .find(|ty| ty["name"] == "Mutation")
                .unwrap();
            let fields = mutation["fields"].as_array_mut().unwrap();
            fields.push(export);
            fields.extend(is_shared.then(|| member("novelty", "Step")));
            types.push(
                json!({"kind": "OBJECT", "name": "Export", "fields": [member("step", "Step")]}),
            );
            types.push(json!({"kind": "OBJECT", "name": "Step"}));
            types.push(json!({"kind": "INPUT_OBJECT", "name": "ExportInput"}));
        });
        let ended = run_to_end(compare(&url.await, &[])).await;
        assert_eq!(ended.code, code, "{ended:?}");
        let (_, known) = ended
            .stdout
            .split_once("Known, and not counted:\n")
            .unwrap();
        assert!(known.starts_with("    Export: absent here"));
        assert_has(known, "ExportInput");
        assert_has(known, "Mutation.exportWorkflows");
        assert_eq!(known.contains("Step"), !is_shared);
    }
}

#[tokio::test]
async fn baseline_accepts_the_differences_that_it_lists_and_no_others() {
    let app = TestApp::start().await;
    let server = async |status| {
        altered(&app, move |passing| {
            if passing.query.contains("noSuchField") {
                passing.status = status;
            } else if passing.query.contains("__schema") {
                let types = passing.body["data"]["__schema"]["types"]
                    .as_array_mut()
                    .unwrap();
                types.push(json!({"kind": "OBJECT", "name": "New"}));
            }
        })
        .await
    };
    let file = tempfile::NamedTempFile::new().unwrap();
    let options = ["--baseline", file.path().to_str().unwrap()];
    let url = server(400).await;
    assert_has(
        run_to_end(compare(&url, &options)).await.stderr,
        "is not a report",
    );
    let (code, first) = report(&url, &[]).await;
    std::fs::write(&file, first.to_string()).unwrap();
    assert_eq!([code, report(&url, &options).await.0], [1, 0]);
    assert_eq!(report(&server(422).await, &options).await.0, 1);
}

#[tokio::test]
async fn create_with_an_unknown_fate_names_its_user() {
    let faults = [
        json!({"status": 504}),
        json!({"status": 504, "body": "<html>"}),
        json!({"error": "internal"}),
        json!({"disconnect": true}),
    ];
    at_once(faults.len(), async |index| {
        let app = TestApp::start().await;
        let mut fault = faults[index].clone();
        fault["field"] = "createExternalUser".into();
        fault["skip"] = 1.into();
        app.fault(fault).await;
        let ended = run_to_end(compare(&app.tray.graphql_url(), &["--write"])).await;
        assert_eq!(ended.code, 2);
        let error = ended.stderr.lines().last().unwrap();
        assert!(
            error.contains("user named tray-mock-compare-") && error.ends_with("-2\""),
            "{error}"
        );
    })
    .await;
}

#[tokio::test]
async fn internal_error_is_an_outage_and_no_difference() {
    let app = TestApp::start().await;
    app.fault(json!({"field": "authorize", "error": "internal"}))
        .await;
    let (code, report) = report(&app.tray.graphql_url(), &["--write"]).await;
    assert_eq!((code, probes_that_are("different", &report)), (2, vec![]));
    app.fault(json!({"field": "__schema", "error": "internal"}))
        .await;
    assert_eq!(
        run_to_end(compare(&app.tray.graphql_url(), &[])).await.code,
        2
    );
}

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;

use crate::support::*;

fn scratch() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state.json");
    (folder, path)
}

#[tokio::test]
async fn clean_stop_loses_nothing_and_a_start_merges_the_seed() {
    let (_folder, path) = scratch();
    let builder = TrayMock::builder().state_file(&path);
    let app = TestApp::with(builder.clone()).await;
    let user = app.new_user("a").await;
    let before = app.state().await;
    assert_has(
        builder.clone().start().await.unwrap_err(),
        "another tray-mock",
    );
    drop(app);

    assert_eq!(TestApp::with(builder.clone()).await.state().await, before);
    let app = TestApp::with(builder.seed(Seed::parse(Seed::EXAMPLE).unwrap())).await;
    assert_eq!(app.external_ids().await, json!(["a", "customer-1"]));
    app.bearing(&user.token).send(VIEWER).await.root();
    app.reset().await;
    assert_eq!(app.external_ids().await, json!(["customer-1"]));
}

#[tokio::test]
async fn binary_killed_under_writes_always_restarts_and_repeats_no_id() {
    let (_folder, path) = scratch();
    let arguments = [
        "--quiet",
        "--id-seed",
        "1",
        "--state-file",
        path.to_str().unwrap(),
    ];
    let mut handed_out = HashSet::new();
    let mut on_disk = Vec::new();
    for round in 0..8 {
        let server = Process::start(&arguments);
        let known = server.master.external_ids().await.to_string();
        assert!(on_disk.iter().all(|name: &String| known.contains(name)));

        let writes = async {
            for number in 0..100_000 {
                let id = server
                    .master
                    .create(&format!("user-{round}-{number}-"))
                    .await;
                assert!(handed_out.insert(id), "an id was handed out twice");
            }
        };
        let name = format!("user-{round}-0-");
        let earlier = path.with_extension(format!("{round}.json"));
        fs::hard_link(&path, &earlier).unwrap();
        let landed = async || fs::read_to_string(&path).unwrap().contains(&name);
        tokio::select! {
            () = writes => panic!("the file never caught up"),
            () = eventually("the file catches up", landed) => {}
        }
        drop(server);

        // The file was replaced, not written in place. So a kill in the middle of a write can leave
        // only a cut-off draft, which the next round starts beside.
        let earlier = fs::read_to_string(earlier).unwrap();
        assert!(!earlier.contains(&name));
        fs::write(
            path.with_extension("json.tmp"),
            &earlier[..earlier.len() / 2],
        )
        .unwrap();
        on_disk.push(name);
    }
}

#[tokio::test]
async fn damaged_or_newer_file_stops_start_up_and_is_left_alone() {
    let (_folder, path) = scratch();
    let whole = include_str!("../../fixtures/state-v1.json");
    for (content, cause) in [
        (&whole[..whole.len() / 2], "line"),
        ("", "JSON object"),
        ("\0\0\0\0", "not UTF-8"),
        ("{}", "`version`"),
        (r#"{"version": 2, "novelty": []}"#, "newer tray-mock"),
    ] {
        fs::write(&path, content).unwrap();
        let error = TrayMock::builder()
            .state_file(&path)
            .start()
            .await
            .unwrap_err();
        assert_has(&error, "state.json");
        assert_has(&error, cause);
        assert_eq!(fs::read_to_string(&path).unwrap(), content);
    }
}

#[tokio::test]
async fn failed_write_shows_in_the_health_check_until_one_succeeds() {
    let (_folder, path) = scratch();
    let app = TestApp::with(TrayMock::builder().state_file(&path)).await;
    let obstacle = path.with_extension("json.tmp");
    eventually("no write is under way", async || {
        fs::create_dir(&obstacle).is_ok()
    })
    .await;
    app.create("kept").await;
    eventually("health fails", async || {
        app.get("health").await.status != 200
    })
    .await;
    app.get("health")
        .await
        .is_error(503, "io", "cannot write the state file");

    fs::remove_dir(&obstacle).unwrap();
    eventually("health returns", async || {
        app.get("health").await.status == 200
    })
    .await;
    assert_has(fs::read_to_string(&path).unwrap(), "kept");
}

/// The fixtures stand for files in users' hands. Never edit one: add another.
#[tokio::test]
async fn version_1_file_opens_whole() {
    for (fixture, token) in [
        (
            include_str!("../../fixtures/state-v1.json"),
            "customer-1-token",
        ),
        (
            include_str!("../../fixtures/state-v1-every-key.json"),
            "first-token",
        ),
        (
            include_str!("../../fixtures/state-v1-with-seed.json"),
            "token-of-ann",
        ),
    ] {
        let (_folder, path) = scratch();
        fs::write(&path, fixture).unwrap();
        let tray = TrayMock::builder().state_file(&path).start().await.unwrap();
        let mut expected: Value = serde_json::from_str(fixture).unwrap();
        expected.as_object_mut().unwrap().remove("restarts");
        assert_eq!(serde_json::to_value(tray.state()).unwrap(), expected);
        Actor::new(tray.url(), token).send(VIEWER).await.root();
    }
}

#[tokio::test]
async fn file_that_was_put_in_its_place_is_kept_and_so_are_the_live_users() {
    let backup = include_str!("../../fixtures/state-v1.json");
    for (is_moved, writes) in [(true, true), (true, false), (false, false)] {
        let (folder, path) = scratch();
        let server = Process::start(&["--stop-on-eof", "--state-file", path.to_str().unwrap()]);
        server.master.create("live").await;
        let is_saved = async || fs::read_to_string(&path).unwrap().contains("live");
        eventually("the file catches up", is_saved).await;
        if is_moved {
            fs::write(folder.path().join("backup"), backup).unwrap();
            fs::rename(folder.path().join("backup"), &path).unwrap();
        } else {
            fs::write(&path, backup).unwrap();
        }
        if writes {
            server.master.create("later").await;
        }
        let (_, log) = server.close_stdin();

        assert_has(fs::read_to_string(&path).unwrap(), "\"live\"");
        let files = fs::read_dir(&folder)
            .unwrap()
            .map(|file| file.unwrap().path());
        let kept: Vec<_> = files
            .filter(|file| file.to_string_lossy().contains("replaced"))
            .collect();
        assert_eq!(kept.len(), 1, "{log}");
        assert_eq!(fs::read_to_string(&kept[0]).unwrap(), backup);
        assert_has(log, kept[0].to_str().unwrap());
    }
}

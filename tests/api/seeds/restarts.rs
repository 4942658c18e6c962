//! A server with a seed and a state file, started again and again.

use std::fs;

use crate::support::*;

const SEED: &str = "users: [{name: A, externalUserId: a, accessTokens: [{token: token-of-a}]}]";

#[tokio::test]
async fn start_up_merges_the_seed_without_watch_and_says_what_changed() {
    let stack = DevStack::new(SEED);
    stack.start(&[]).close_stdin();
    assert!(!stack.start(&[]).close_stdin().1.contains("warning"));

    let more = "solutions: [{id: new, title: New}]\nusers: [{name: B, externalUserId: b}, ";
    fs::write(&stack.seed, SEED.replace("users: [", more)).unwrap();
    let server = stack.start(&["--quiet"]);
    let user = server.master.bearing("token-of-a");
    user.new_instance("new").await;
    let (_, log) = server.close_stdin();
    assert_has(&log, r#"added the user "b""#);
    assert_has(&log, r#"added the solution "New""#);
}

#[tokio::test]
async fn dead_seeded_token_is_explained_and_renewed_and_a_moved_clock_is_named() {
    let stack = DevStack::new(SEED);
    let server = stack.start(&[]);
    server.master.advance(TWO_DAYS).await;
    let ask = async |server: &Process| server.master.bearing("token-of-a").send(VIEWER).await;
    assert_has(ask(&server).await.is(403).hint(), "expiresAt");
    server.close_stdin();

    let server = stack.start(&[]);
    ask(&server).await.root();
    server.master.freeze().await;
    assert_has(server.close_stdin().1, "the saved clock is moved");
    assert_has(stack.start(&[]).close_stdin().1, "frozen at 2030-01-01");
}

#[tokio::test]
async fn clean_stop_writes_a_deleted_state_file_again() {
    let stack = DevStack::new(SEED);
    let server = stack.start(&[]);
    fs::remove_dir_all(stack.state.parent().unwrap()).unwrap();
    assert_eq!(server.close_stdin().0, Some(0));
    assert_has(fs::read_to_string(&stack.state).unwrap(), "token-of-a");
}

#[cfg(unix)]
#[tokio::test]
async fn leftover_draft_does_not_pass_its_mode_on() {
    use std::os::unix::fs::PermissionsExt;

    let stack = DevStack::new(SEED);
    let draft = stack.state.with_extension("json.tmp");
    fs::create_dir(draft.parent().unwrap()).unwrap();
    fs::write(&draft, "{").unwrap();
    fs::set_permissions(&draft, fs::Permissions::from_mode(0o644)).unwrap();
    stack.start(&[]).close_stdin();
    let mode = fs::metadata(&stack.state).unwrap().permissions().mode();
    assert_eq!(mode & 0o777, 0o600);
}

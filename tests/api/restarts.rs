//! A server with a seed and a state file explains which of them it follows.

use std::fs;

use crate::support::*;

const SEED: &str = "users: [{name: A, externalUserId: a, accessTokens: [{token: token-of-a}]}]";

#[tokio::test]
async fn start_up_and_the_hint_name_watch_where_the_state_file_lacks_part_of_the_seed() {
    let stack = DevStack::new(SEED);
    stack.start(&[]).close_stdin();
    assert!(!stack.start(&[]).close_stdin().1.contains("warning"));

    let more = "services: [{name: crm}]\nsolutions: [{id: new, title: New}]\nusers: [{name: B, externalUserId: b}, ";
    fs::write(&stack.seed, SEED.replace("users: [", more)).unwrap();
    let server = stack.start(&["--quiet"]);
    let user = server.master.bearing("token-of-a");
    assert_has(user.try_instance("new", "I").await.hint(), "--watch");
    let (_, log) = server.close_stdin();
    let lacks = r#"the service "crm", the solution "New", the user "b""#;
    assert_has(&log, lacks);
    assert_has(&log, "--watch");
}

#[tokio::test]
async fn dead_seeded_token_and_moved_clock_are_explained_also_after_a_restart() {
    let stack = DevStack::new(SEED);
    let server = stack.start(&[]);
    server.master.advance(TWO_DAYS).await;
    let ask = async |server: &Process| server.master.bearing("token-of-a").send(VIEWER).await;
    assert_has(ask(&server).await.is(403).hint(), "expiresAt");
    server.close_stdin();

    let server = stack.start(&[]);
    let refused = ask(&server).await.is(403);
    assert_has(refused.hint(), "expiresAt");
    assert!(!refused.hint().contains("never issued"));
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

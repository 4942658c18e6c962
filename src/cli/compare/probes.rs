//! The questions that `compare` asks.
//!
//! A word in angle brackets is filled in. `<name>` is the name of all the run's users, and
//! `<external1>` and so on are ids under it. `<user1>`, `<token1>` and `<cursor1>` are the first of
//! their kind that the server gave. So the order matters: what could change a user comes late.

use crate::cli::remote::Bearer::{self, Master, MasterAsPlainText, Nobody, Other};

pub struct Probe {
    pub name: &'static str,
    /// How its row in docs/fidelity.md begins, or a part of it.
    pub rule: &'static str,
    pub steps: &'static [(Bearer<'static>, &'static str)],
}

const VIEWER: &str = "{ viewer { __typename } }";
const AUTHORIZE: &str = "mutation { authorize(input: {userId: <user1>}) { accessToken } }";
const CREATE_FIRST: &str = "mutation { createExternalUser(input: {name: <name>, externalUserId: <external1>, isTestUser: true}) { userId } }";

/// These change nothing.
#[rustfmt::skip]
pub const READING: &[Probe] = &[
    Probe { name: "missing-token", rule: "No usable `Authorization: Bearer` header", steps: &[
        (Nobody, VIEWER),
    ] },
    Probe { name: "unknown-token", rule: "An unknown or expired token", steps: &[
        (Other("unknownToken"), VIEWER),
    ] },
    Probe { name: "invalid-document", rule: "Syntax, validation, variables", steps: &[
        (Master, "{ viewer {"),
        (Master, "{ viewer { noSuchField } }"),
    ] },
    Probe { name: "no-match", rule: "no match gives empty `edges`", steps: &[
        (Master, "{ users(criteria: {externalUserId: <name>}, first: 1) { edges { __typename } } }"),
    ] },
    Probe { name: "bad-paging", rule: "A negative count or an unknown cursor is an error", steps: &[
        (Master, "{ users(criteria: {name: <name>}, first: -1) { __typename } }"),
        (Master, "{ users(criteria: {name: <name>}, first: 1, after: <unknownId>) { __typename } }"),
    ] },
    Probe { name: "plain-text", rule: "A body sent as `text/plain`", steps: &[
        (MasterAsPlainText, "query Plain { __typename }"),
    ] },
];

#[rustfmt::skip]
pub const WRITING: &[Probe] = &[
    Probe { name: "create", rule: "A user id is a lower-case v4 UUID", steps: &[
        (Master, CREATE_FIRST),
        (Master, "mutation { createExternalUser(input: {name: <name>, externalUserId: <external2>, isTestUser: true}) { userId } }"),
        (Master, "mutation { createExternalUser(input: {name: <name>, externalUserId: <external3>, isTestUser: true}) { userId } }"),
    ] },
    Probe { name: "paging", rule: "Nodes come in creation order", steps: &[
        (Master, "{ users(criteria: {name: <name>}, first: 1) { edges { node { id } } pageInfo { endCursor } } }"),
        (Master, "{ users(criteria: {name: <name>}, first: 5, after: <cursor1>) { edges { node { id } } } }"),
    ] },
    Probe { name: "page-flags", rule: "`hasNextPage` and `hasPreviousPage` are both true to the list", steps: &[
        (Master, "{ users(criteria: {name: <name>}, first: 1, after: <cursor1>) { pageInfo { hasNextPage hasPreviousPage } } }"),
    ] },
    Probe { name: "letter-case", rule: "`users` criteria are exact and case-sensitive", steps: &[
        (Master, "{ users(criteria: {name: <NAME>}, first: 1) { edges { __typename } } }"),
    ] },
    Probe { name: "token-and-code", rule: "A token is 64 lower-case hex digits, and a code 40", steps: &[
        (Master, AUTHORIZE),
        (Master, "mutation { generateAuthorizationCode(input: {userId: <user1>}) { authorizationCode } }"),
    ] },
    Probe { name: "viewer-details", rule: "In `viewer.details`, `name` is the user's name, `username` their id", steps: &[
        (Other("token1"), "{ viewer { details { name username } } }"),
    ] },
    Probe { name: "wrong-token", rule: "The wrong kind of token for any root field", steps: &[
        (Other("token1"), "{ users(criteria: {name: <name>}) { __typename } }"),
    ] },
    Probe { name: "old-token", rule: "A new token leaves older ones valid", steps: &[
        (Master, AUTHORIZE),
        (Other("token1"), "query Old { viewer { __typename } }"),
    ] },
    Probe { name: "unknown-user", rule: "An unknown `userId` is `user_does_not_exist`", steps: &[
        (Master, "mutation { authorize(input: {userId: <unknownId>}) { __typename } }"),
    ] },
    Probe { name: "mutation-id", rule: "Every mutation returns `clientMutationId` unchanged", steps: &[
        (Master, "mutation { updateExternalUser(input: {userId: <user2>, isTestUser: true, clientMutationId: <name>}) { clientMutationId } }"),
    ] },
    Probe { name: "null-in-update", rule: "null counts as not given", steps: &[
        (Master, "mutation { updateExternalUser(input: {userId: <user2>, name: null, isTestUser: true}) { user { name externalUserId } } }"),
    ] },
    Probe { name: "duplicate-id", rule: "`externalUserId` is unique in an account", steps: &[
        (Master, "mutation Again { createExternalUser(input: {name: <name>, externalUserId: <external2>, isTestUser: true}) { userId } }"),
    ] },
    Probe { name: "duplicate-in-update", rule: "A clash on update is `user_already_exists` too", steps: &[
        (Master, "mutation { updateExternalUser(input: {userId: <user3>, externalUserId: <external2>, isTestUser: true}) { __typename } }"),
    ] },
    Probe { name: "removed-users-token", rule: "or one whose user was removed", steps: &[
        (Master, "mutation { removeExternalUser(input: {userId: <user1>}) { clientMutationId } }"),
        (Other("token2"), "query Removed { viewer { __typename } }"),
    ] },
    Probe { name: "removed-users-cursor", rule: "A cursor still works after its node is removed", steps: &[
        (Master, "query Removed { users(criteria: {name: <name>}, first: 1, after: <cursor1>) { __typename } }"),
    ] },
    Probe { name: "freed-id", rule: "and frees the `externalUserId`", steps: &[
        (Master, CREATE_FIRST),
    ] },
    // It asks for no id: a server that merges by external id could give somebody else's.
    Probe { name: "empty-id", rule: "An empty `name` or `externalUserId` is refused", steps: &[
        (Master, r#"mutation { createExternalUser(input: {name: <name>, externalUserId: "", isTestUser: true}) { __typename } }"#),
    ] },
];

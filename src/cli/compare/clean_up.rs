//! Removes the users that the probes made.

use std::collections::BTreeSet;

use serde_json::json;

use crate::cli::output::say;
use crate::cli::remote::{Bearer, Remote};

const FIND: &str = "query ($name: String) { users(criteria: {name: $name}, first: 100) { edges { node { id name } } } }";
const REMOVE: &str =
    "mutation ($id: ID!) { removeExternalUser(input: {userId: $id}) { clientMutationId } }";
const ROUNDS: usize = 3;

/// It also searches by name, since a user can exist whose reply was lost. The error says who is left.
pub async fn remove_users(
    remote: &mut Remote,
    name: &str,
    known: Vec<String>,
) -> Result<(), String> {
    say("removing the test users");
    let mut left = BTreeSet::from_iter(known);
    let mut has_searched = false;
    for _ in 0..ROUNDS {
        if !has_searched && let Some(found) = find(remote, name).await {
            left.extend(found);
            has_searched = true;
        }
        for id in left.clone() {
            if is_removed(remote, &id).await {
                left.remove(&id);
            }
        }
        if has_searched && left.is_empty() {
            return Ok(());
        }
    }
    Err(if left.is_empty() {
        unsure(name)
    } else {
        format!("could not remove the test users {left:?}; remove all who are named {name}")
    })
}

pub fn unsure(name: &str) -> String {
    format!("test users may be left; remove any who are named {name}")
}

async fn find(remote: &mut Remote, name: &str) -> Option<Vec<String>> {
    let data = remote.data(FIND, json!({ "name": name })).await.ok()?;
    let edges = data["users"]["edges"].as_array()?.iter();
    // The server's filter is one of the things in doubt.
    let ours = edges.filter(|edge| edge["node"]["name"] == name);
    let ids = ours.filter_map(|edge| edge["node"]["id"].as_str());
    Some(ids.map(String::from).collect())
}

async fn is_removed(remote: &mut Remote, id: &str) -> bool {
    let answer = remote.send(Bearer::Master, REMOVE, json!({ "id": id }));
    answer.await.is_ok_and(|answer| {
        answer.body["errors"][0]["extensions"]["code"] == "user_does_not_exist"
            || answer.into_data().is_ok()
    })
}

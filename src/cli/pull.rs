//! `tray-mock seed pull`: a seed of an account's solutions.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;
use serde_json::{Value, json};

use crate::Seed;
use crate::cli::CliResult;
use crate::cli::output::{print, say};
use crate::cli::remote::Remote;
use crate::log::one_line;

const QUERY: &str = "query ($after: String) { viewer { solutions(first: 100, after: $after) {
    edges { node {
        id title description tags customFields { key value }
        configSlots { externalId title defaultValue } authSlots { externalId title }
    } }
    pageInfo { hasNextPage endCursor }
} } }";
const HEAD: &str = "\
# The solutions of a Tray account, from `tray-mock seed pull`. Add what the API does not tell:
#
# - Which slots are hidden from the wizard, or required. Set `hidden: true` or `required: true`.
# - Workflows. For a triggerUrl, give a solution `workflows: [{name: Main, webhook: true}]`.
# - The service of each auth slot. List yours under `services`, and set the slot's `serviceId`.
# - What connectors answer. `tray-mock seed example` shows that, and users.
version: 1

# A stand-in, so that the wizard can fill any auth slot.
services:
  - {name: any-service, title: Any service}

";
const MOST_PAGES: usize = 200;
const MOST_MIB: usize = 64;

#[tokio::main(flavor = "current_thread")]
pub async fn pull(url: &str) -> CliResult {
    let edges = fetch_all(&mut Remote::from_environment(url)?).await?;
    let mut usable = Vec::new();
    let mut comments = String::new();
    for edge in &edges {
        match seed_of(&[edge]) {
            Ok(_) => usable.push(edge),
            Err(error) => {
                let note = left_out(&edge["node"], &error);
                say(format!("warning: {note}"));
                comments += &format!("# {note}\n");
            }
        }
    }
    let seed =
        seed_of(&usable).map_err(|cause| format!("the solutions do not make a seed: {cause}"))?;
    let solutions = HashMap::from([("solutions", &seed.0.solutions)]);
    let solutions = serde_saphyr::to_string(&solutions)?;
    Ok(print(&format!("{HEAD}{solutions}{comments}"))?)
}

fn seed_of(edges: &[&Value]) -> Result<Seed, crate::Error> {
    Seed::parse(json!({"data": {"viewer": {"solutions": {"edges": edges}}}}).to_string())
}

/// One line of printable ASCII, so that the server's text can leave neither a comment nor a log line.
fn left_out(solution: &Value, error: &crate::Error) -> String {
    let error = error.to_string();
    // The position and the index are those in a reply that the user never sees.
    let cause = error
        .split_once("solutions[0].")
        .map_or(&*error, |(_, cause)| cause);
    let note = format!(
        "left out the solution {} with the id {}: {cause}",
        solution["title"], solution["id"]
    );
    one_line(&note, true)
}

async fn fetch_all(remote: &mut Remote) -> Result<Vec<Value>, String> {
    let mut edges = IndexMap::new();
    let mut cursors = HashSet::new();
    let mut after = Value::Null;
    let mut bytes = 0;
    for _ in 0..MOST_PAGES {
        let data = remote.data(QUERY, json!({ "after": after })).await?;
        let page = &data["viewer"]["solutions"];
        let (found, has_next) = page["edges"]
            .as_array()
            .zip(page["pageInfo"]["hasNextPage"].as_bool())
            .ok_or("the reply holds no page of solutions")?;
        bytes += page.to_string().len();
        if bytes > MOST_MIB << 20 {
            return Err(format!(
                "the solutions are over the limit of {MOST_MIB} MiB"
            ));
        }
        // Pages overlap if a solution is published meanwhile.
        let before = edges.len();
        for edge in found {
            edges
                .entry(edge["node"]["id"].to_string())
                .or_insert(edge.clone());
        }
        after = page["pageInfo"]["endCursor"].clone();
        if has_next
            && (edges.len() == before || after.is_null() || !cursors.insert(after.to_string()))
        {
            return Err("the server's pages never end: its cursor leads nowhere new".into());
        }
        say(format!("solutions read: {}", edges.len()));
        if !has_next {
            return Ok(edges.into_values().collect());
        }
    }
    Err(format!(
        "the server's pages do not end within the limit of {MOST_PAGES}"
    ))
}

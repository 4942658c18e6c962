//! Reads an account's journal for a caller. Each entry's `inputs` and `userName` are worked out here, so that a
//! request does not pay for them.

use serde_json::Value;

use super::mask::mask_known;
use crate::graphql::check::{Field, check};
use crate::http::api::rest;
use crate::limits;
use crate::store::Store;
use crate::store::account::Account;
use crate::store::journal::{RecordedRequest, RecordedRequests};

pub fn completed(
    mut listed: RecordedRequests,
    account: &Account,
    store: &Store,
) -> RecordedRequests {
    for entry in &mut listed.requests {
        if entry.is_valid {
            entry.inputs = inputs(entry).unwrap_or_default();
        }
        let user = user_id(entry)
            .and_then(|id| account.read(|data| data.present_or_past_user(id).cloned()));
        entry.user_name = user.map(|user| format!("{} ({})", user.name, user.external_user_id));
        if let Some(name) = &mut entry.user_name {
            mask_known(name, store);
        }
    }
    listed
}

fn user_id(entry: &RecordedRequest) -> Option<&str> {
    let mut named = entry
        .inputs
        .iter()
        .flat_map(|input| [&input["userId"], &input["criteria"]["userId"]]);
    entry
        .user_id
        .as_deref()
        .or_else(|| named.find_map(Value::as_str))
}

fn inputs(entry: &RecordedRequest) -> Option<Vec<Value>> {
    if let Some(sent) = &entry.rest {
        let route = entry.fields.first()?;
        return Some(vec![rest::input(route, &sent.path, sent.body())]);
    }
    let document = entry.document.as_deref()?;
    let variables = entry.variables.as_ref().map(|json| json.get());
    let plan = check(document, entry.operation_name.as_deref(), variables).ok()?;
    let inputs: Vec<_> = plan.roots.iter().map(Field::input).collect();
    // A request can repeat one large variable thousands of times.
    let sent_bytes = document.len() + variables.map_or(0, str::len);
    let bytes = serde_json::to_vec(&inputs).ok()?.len();
    (bytes <= sent_bytes * limits::INPUT_GROWTH).then_some(inputs)
}

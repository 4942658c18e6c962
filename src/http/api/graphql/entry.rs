//! What the journal keeps of a GraphQL request.

use serde_json::Value;
use serde_json::value::RawValue;

use super::params::Params;
use crate::graphql::redact::{REDACTED, may_hold_secret, redact};
use crate::limits;
use crate::store::journal::RecordedRequest;
use crate::tray::root_fields::is_root_field;

pub fn fill(entry: &mut RecordedRequest, params: Params) {
    let is_valid = entry.is_valid;
    entry.operation_name = params.operation_name;
    // Variables that we could not read would make the whole journal unreadable to others.
    let variables = params
        .variables
        .filter(|json| is_valid || is_readable(json));
    let Some(query) = params.query else {
        return;
    };
    if !may_hold_secret(&query, variables.as_deref()) {
        entry.document = Some(query);
        entry.variables = variables;
    } else if is_valid {
        let (document, variables) = redact(&query, variables.as_deref());
        entry.document = Some(document);
        entry.variables = variables;
    } else {
        // In an invalid request a secret can stand anywhere.
        entry.document = Some(REDACTED.into());
        entry.fields.retain(|name| is_root_field(name));
    }
}

fn is_readable(json: &RawValue) -> bool {
    limits::json_nesting(json.get()) <= limits::NESTING
        && serde_json::from_str::<Value>(json.get()).is_ok()
}

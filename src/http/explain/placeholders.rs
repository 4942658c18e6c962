//! Tray's examples have placeholders for ids and tokens, and people paste them as they are.

use crate::store::journal::RecordedRequest;

pub const TOKEN_HINT: &str = "This token is an unfilled placeholder or an unset variable. Send the \
    master token that the mock printed when it started, or a user's token from `authorize`.";

pub const ID_HINT: &str = "An id with XXXX in it is a placeholder from Tray's examples. Use one that \
    the mock gave you: createExternalUser returns a userId, and `users`, `viewer` and the dashboard \
    list all ids.";

/// Such as `<MASTER_TOKEN>`, `{{bearerToken}}` or `${TOKEN}`, or what a language prints for nothing.
pub fn is_token(token: &str) -> bool {
    let is_between = |(start, end)| token.starts_with(start) && token.ends_with(end);
    [('<', '>'), ('{', '}'), ('%', '%')]
        .into_iter()
        .any(is_between)
        || token.starts_with('$')
        || ["undefined", "null", "None"].contains(&token)
}

/// Whether a request has an id such as `d869ec65-XXXX-XXXX-XXXX-ac5c1a3958b6`.
pub fn has_id(request: &RecordedRequest) -> bool {
    let rest = request.rest.as_deref();
    let texts = [
        request.document.as_deref(),
        request.variables.as_ref().map(|json| json.get()),
        rest.map(|rest| rest.path.as_str()),
        rest.and_then(|rest| rest.body.as_ref())
            .map(|json| json.get()),
        request.hint.as_deref(),
    ];
    texts
        .into_iter()
        .flatten()
        .any(|text| text.contains("-XXXX-XXXX-XXXX-"))
}

//! What became of a request, beyond its status and body. It travels on the response, and
//! [`App`](super::app::App) turns it into the hint header, the log line and the unmatched list.

use axum::response::Response;

#[derive(Clone, Default)]
pub struct Outcome {
    pub source: Source,
    /// Explains the response.
    pub hint: Option<String>,
    /// The codes of the response's errors, for the journal.
    pub error_codes: Vec<&'static str>,
    /// The id that the request named and its account lacks.
    pub missing_id: Option<String>,
    /// The response must not be sent: the connection closes instead.
    pub disconnects: bool,
}

impl Outcome {
    pub fn of(response: &mut Response) -> &mut Self {
        response.extensions_mut().get_or_insert_default()
    }
}

/// What took the request.
#[derive(Clone, Default)]
pub enum Source {
    /// GraphQL or REST, so it is in an account's journal and in the log already. A success that is not
    /// logged leaves no outcome at all.
    Api,
    /// A trigger URL, so it is in an account's deliveries.
    Trigger,
    /// The same, and it met a fault, so it is not unmatched whatever its status.
    TriggerFault,
    /// The control API, with a good token.
    Control,
    /// No account took it: its token or path was wrong, or its route takes no token.
    #[default]
    Unmatched,
}

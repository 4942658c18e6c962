//! The journal, the deliveries, the unmatched requests and the report on them, for Rust callers.

use super::MockAccount;
use crate::error::{Error, ErrorKind};
use crate::http::api::fault_check;
use crate::http::explain::{journal, report};
use crate::store::deliveries::Deliveries;
use crate::store::journal::RecordedRequests;
use crate::store::unmatched::UnmatchedRequests;

/// Each list keeps only its newest entries. An assertion on part of one could pass for the wrong
/// reason, so asking for entries that were dropped gives [`ErrorKind::LimitReached`].
impl MockAccount {
    /// The journal of GraphQL and REST requests.
    pub fn requests(&self) -> Result<RecordedRequests, Error> {
        self.find_requests(None, None)
    }

    /// The newest `count` of those.
    pub fn last_requests(&self, count: usize) -> Result<RecordedRequests, Error> {
        self.find_requests(None, Some(count))
    }

    /// The requests that selected one root field, or took one REST route. Any other name is an
    /// error, so a misspelling cannot pass for "never called".
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # let tray = tray_mock::TrayMock::start().await;
    /// # let client = reqwest::Client::builder().no_proxy().build()?;
    /// let query = serde_json::json!({"query": "{ users { edges { cursor } } }"});
    /// client.post(tray.graphql_url()).bearer_auth(tray.master_token()).json(&query).send().await?;
    /// assert_eq!(tray.requests_for("users")?.requests[0].status, Some(200));
    /// assert!(tray.requests_for("authorize")?.requests.is_empty());
    /// # Ok(()) }
    /// ```
    pub fn requests_for(&self, field: &str) -> Result<RecordedRequests, Error> {
        fault_check::check_field(field)?;
        self.find_requests(Some(field), None)
    }

    /// Empties the journal.
    pub fn clear_requests(&self) {
        self.account.traffic().journal.clear();
    }

    /// The refused requests that reached no account's journal, as for a wrong token or path. The list
    /// is the whole server's, and a reset of the default account empties it.
    pub fn unmatched(&self) -> Result<UnmatchedRequests, Error> {
        self.find_unmatched(None)
    }

    /// The newest `count` of those.
    pub fn last_unmatched(&self, count: usize) -> Result<UnmatchedRequests, Error> {
        self.find_unmatched(Some(count))
    }

    /// Empties that list.
    pub fn clear_unmatched(&self) {
        self.server.store.default.traffic().unmatched.clear();
    }

    /// What the trigger URLs accepted.
    pub fn deliveries(&self) -> Result<Deliveries, Error> {
        self.find_deliveries(false, None)
    }

    /// The newest `count` of those.
    pub fn last_deliveries(&self, count: usize) -> Result<Deliveries, Error> {
        self.find_deliveries(false, Some(count))
    }

    /// As [`Self::deliveries`], with the requests that were refused, as for a disabled instance.
    pub fn deliveries_with_refused(&self) -> Result<Deliveries, Error> {
        self.find_deliveries(true, None)
    }

    /// Forgets the deliveries.
    pub fn clear_deliveries(&self) {
        self.account.traffic().deliveries.clear();
    }

    /// For a failed test: the account's last requests with their inputs and hints, what its trigger URLs
    /// received, the requests that reached no account, and the [notices](Self::notices).
    pub fn report(&self) -> String {
        report::report(&self.server.store, &self.account, None)
    }

    /// Signs that a test proved nothing: a fault that never fired, or requests that went to the default
    /// account instead.
    ///
    /// ```
    /// let tray = tray_mock::TrayMock::start_blocking();
    /// tray.add_fault(tray_mock::Fault::status(500))?;
    /// assert!(tray.notices()[0].starts_with("This fault never fired"));
    /// # Ok::<(), tray_mock::Error>(())
    /// ```
    pub fn notices(&self) -> Vec<String> {
        report::notices(&self.server.store, &self.account)
    }

    fn find_requests(
        &self,
        field: Option<&str>,
        last: Option<usize>,
    ) -> Result<RecordedRequests, Error> {
        let listed = self.live()?.traffic().journal.list(field, last);
        refuse_part(listed.incomplete, "requests")?;
        let store = &self.server.store;
        Ok(journal::completed(listed, &self.account, store))
    }

    fn find_unmatched(&self, last: Option<usize>) -> Result<UnmatchedRequests, Error> {
        let listed = self.server.store.default.traffic().unmatched.list(last);
        refuse_part(listed.incomplete, "unmatched")?;
        Ok(listed)
    }

    fn find_deliveries(
        &self,
        with_refused: bool,
        last: Option<usize>,
    ) -> Result<Deliveries, Error> {
        let listed = self.live()?.traffic().deliveries.list(with_refused, last);
        refuse_part(listed.incomplete, "deliveries")?;
        Ok(listed)
    }
}

fn refuse_part(is_incomplete: bool, list: &str) -> Result<(), Error> {
    if !is_incomplete {
        return Ok(());
    }
    let message = format!(
        "this list is incomplete, since its oldest entries were dropped; ask for the newest few \
         with last_{list}(), or call clear_{list}() before the step that you check"
    );
    Err(Error::new(ErrorKind::LimitReached, message))
}

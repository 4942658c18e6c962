//! Filling the default account at start-up, from its seed and its state file.

use std::sync::Arc;

use super::{Builder, watch};
use crate::background::Background;
use crate::error::Error;
use crate::http::server::Server;
use crate::log;
use crate::store::state_file::StateFile;
use crate::tray::clock::{Clock, with_millis};

impl Builder {
    /// Returns the thread that keeps the state file, if there is one.
    pub(super) fn fill_default_account(
        &self,
        server: &Arc<Server>,
    ) -> Result<Option<Background>, Error> {
        let account = &server.store.default;
        if self.watch || self.state_file.is_some() {
            account.prepare_to_follow();
        }
        let Some(path) = &self.state_file else {
            account.reset()?;
            return Ok(None);
        };
        let file = StateFile::open(path, account.clone());
        let file = file.map_err(|error| error.about("state-file"))?;
        if file.restarts > 0 {
            if let Some(seed) = self.seed.clone() {
                watch::merge(Ok(seed), self.seed_file.as_deref(), server);
            }
            warn_of_saved_clock(account.read(|data| data.clock));
        }
        file.keep_saving(server.write_failure.clone()).map(Some)
    }
}

/// A clock that was moved last week explains today's odd expiries.
fn warn_of_saved_clock(clock: Clock) {
    let now = with_millis(clock.now());
    let state = match clock.frozen_at {
        Some(_) => format!("frozen at {now}"),
        None if clock.offset_microseconds.unsigned_abs() < 1_000_000 => return,
        None => format!("moved, and shows {now}"),
    };
    log::line(&format!(
        "warning: the saved clock is {state}; POST /_mock/clock sets it"
    ));
}

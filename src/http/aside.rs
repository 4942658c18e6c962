//! Long work must not hold up other requests, which wait on the same few threads. So it runs *aside*:
//! tokio first hands those requests to another thread. That costs as much as a small request does,
//! which is why only work that may be long does it.

use tokio::task::block_in_place;

use crate::limits;
use crate::tray::refusal::Refusal;
use crate::tray::schemas::Check;

/// A schema's cost shows only as it is checked, so a check gets a few steps here first.
pub fn check(check: &Check) -> Result<(), Refusal> {
    let quick = check.run_within(limits::FEW_STEPS);
    quick.unwrap_or_else(|| block_in_place(|| check.run()))
}

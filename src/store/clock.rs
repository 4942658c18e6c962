//! An account's clock, as its controls show it.

use chrono::{DateTime, Utc};
use serde::Serialize;
use utoipa::ToSchema;

use crate::tray::clock::Clock;

/// What an account's clock shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct ClockReading {
    /// The account's time.
    pub now: DateTime<Utc>,
    /// Whether the clock stands still.
    pub frozen: bool,
}

impl ClockReading {
    pub(crate) fn of(clock: Clock) -> Self {
        let now = clock.now();
        let frozen = clock.frozen_at.is_some();
        Self { now, frozen }
    }
}

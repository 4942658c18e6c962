//! Tray's rate limit: 30 requests a second, with bursts to 50.

use crate::tray::clock::Time;

const PER_SECOND: i64 = 30;
const BURST: i64 = 50;
/// Counting in millionths of a request makes a microsecond's refill a whole number.
const REQUEST: i64 = 1_000_000;

/// A leaky bucket that drains by the account's clock.
#[derive(Default)]
pub struct RateLimit {
    level: i64,
    at: Time,
}

impl RateLimit {
    pub fn admit(&mut self, now: Time) -> bool {
        let elapsed = (now - self.at).num_microseconds().unwrap_or(i64::MAX);
        let drained = elapsed.max(0).saturating_mul(PER_SECOND);
        self.level = (self.level - drained).max(0);
        self.at = now;
        let admitted = self.level + REQUEST <= BURST * REQUEST;
        if admitted {
            self.level += REQUEST;
        }
        admitted
    }
}

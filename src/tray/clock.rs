//! An account's clock. Every timestamp and expiry reads it.

use chrono::{DateTime, Datelike, SecondsFormat, SubsecRound, TimeDelta, Utc};
use serde::{Deserialize, Deserializer, Serialize};
use utoipa::ToSchema;

use super::Data;
use crate::error::Error;

pub type Time = DateTime<Utc>;

/// Either the machine's time plus an offset, or one fixed instant.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Clock {
    /// Stops the clock at this instant.
    #[serde(default, deserialize_with = "read_time")]
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, format = DateTime)]
    pub frozen_at: Option<Time>,
    /// How far a running clock is ahead of the machine's.
    #[serde(default)]
    pub offset_microseconds: i64,
}

/// What an account's clock shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct ClockReading {
    /// The account's time.
    pub now: DateTime<Utc>,
    /// Whether the clock stands still.
    pub frozen: bool,
}

impl Clock {
    pub fn now(&self) -> Time {
        self.at(machine_time())
    }

    pub fn reading(&self) -> ClockReading {
        let now = self.now();
        let frozen = self.frozen_at.is_some();
        ClockReading { now, frozen }
    }

    fn at(&self, machine: Time) -> Time {
        self.frozen_at.unwrap_or_else(|| {
            machine
                .checked_add_signed(TimeDelta::microseconds(self.offset_microseconds))
                .unwrap_or(Time::MAX_UTC)
        })
    }

    /// For a saved clock, which may have run on past the last year that it can be set to.
    pub fn check(&self) -> Result<(), String> {
        check_range(self.now(), 9998)
    }
}

impl Data {
    /// Sets the time, then advances it.
    pub fn change_clock(
        &mut self,
        to: Option<Time>,
        seconds: f64,
        frozen: Option<bool>,
    ) -> Result<ClockReading, Error> {
        if seconds < 0.0 {
            let message = "advanceSeconds cannot be negative; to go back, set `now`";
            return Err(Error::invalid(message));
        }
        let machine = machine_time();
        let start = to.unwrap_or(self.clock.at(machine));
        let step = TimeDelta::microseconds((seconds * 1e6).round() as i64);
        let now = start.checked_add_signed(step).unwrap_or(Time::MAX_UTC);
        check_range(now, 9000).map_err(Error::invalid)?;
        let mut changed = Clock::default();
        if frozen.unwrap_or(self.clock.frozen_at.is_some()) {
            changed.frozen_at = Some(now.trunc_subsecs(6));
        } else {
            changed.offset_microseconds = (now - machine).num_microseconds().unwrap_or(0);
        }
        // Before the move, so that what has expired stays expired when the clock goes back.
        self.credentials.expire(self.clock.now());
        self.clock = changed;
        self.credentials.expire(changed.now());
        Ok(changed.reading())
    }
}

pub fn machine_time() -> Time {
    Utc::now().trunc_subsecs(6)
}

/// Keeps the time where a lifetime can be added to it and RFC 3339 can still write it.
fn check_range(time: Time, last_year: i32) -> Result<(), String> {
    if (1970..=last_year).contains(&time.year()) {
        Ok(())
    } else {
        Err(format!(
            "the clock must stay within the years 1970 to {last_year}"
        ))
    }
}

/// As Tray writes `time_thrown`, and as hints write every time.
pub fn with_millis(time: Time) -> String {
    time.to_rfc3339_opts(SecondsFormat::Millis, true)
}

/// chrono's own errors ("premature end of input") do not say what was expected.
pub fn read_time<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Time>, D::Error> {
    let parse = |text: String| {
        let year = text.trim_start().split('-').next().unwrap_or_default();
        let cause = match text.parse() {
            Ok(_) if (1..4).contains(&year.len()) => "needs a year of four digits",
            Ok(time) => return Ok(time),
            Err(_) => "is not an RFC 3339 time such as 2030-01-31T12:00:00Z",
        };
        Err(serde::de::Error::custom(format_args!("{text:?} {cause}")))
    };
    Option::deserialize(from)?.map(parse).transpose()
}

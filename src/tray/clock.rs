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
    frozen_at: Option<Time>,
    /// How far a running clock is ahead of the machine's.
    #[serde(default)]
    offset_microseconds: i64,
}

/// A move of the clock. The parts apply together: set, then advance.
#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ClockChange {
    /// Sets the time.
    #[serde(default, deserialize_with = "read_time")]
    #[schema(value_type = Option<String>, format = DateTime)]
    pub now: Option<Time>,
    /// Moves the time forward. It may have a fraction.
    pub advance_seconds: Option<f64>,
    /// Stops the clock, or lets it run again.
    pub frozen: Option<bool>,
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

    fn at(&self, machine: Time) -> Time {
        self.frozen_at.unwrap_or_else(|| {
            machine
                .checked_add_signed(TimeDelta::microseconds(self.offset_microseconds))
                .unwrap_or(Time::MAX_UTC)
        })
    }

    pub fn reading(&self) -> ClockReading {
        let (now, frozen) = (self.now(), self.frozen_at.is_some());
        ClockReading { now, frozen }
    }

    /// For a saved clock, which may have run on past the last year that it can be set to.
    pub fn check(&self) -> Result<(), String> {
        check_range(self.now(), 9998)
    }

    fn changed(&self, change: &ClockChange) -> Result<Self, String> {
        let seconds = change.advance_seconds.unwrap_or(0.0);
        if seconds < 0.0 {
            return Err("advanceSeconds cannot be negative; to go back, set `now`".into());
        }
        let machine = machine_time();
        let start = change.now.unwrap_or(self.at(machine));
        let step = TimeDelta::microseconds((seconds * 1e6).round() as i64);
        let now = start.checked_add_signed(step).unwrap_or(Time::MAX_UTC);
        check_range(now, 9000)?;
        let mut clock = Self::default();
        match change.frozen.unwrap_or(self.frozen_at.is_some()) {
            true => clock.frozen_at = Some(now.trunc_subsecs(6)),
            false => clock.offset_microseconds = (now - machine).num_microseconds().unwrap_or(0),
        }
        Ok(clock)
    }
}

impl Data {
    pub fn change_clock(&mut self, change: &ClockChange) -> Result<ClockReading, Error> {
        let changed = self.clock.changed(change).map_err(Error::invalid)?;
        // Before the move, so that what has expired stays expired when the clock goes back.
        self.credentials.expire(self.clock.now());
        self.clock = changed;
        self.credentials.expire(changed.now());
        Ok(changed.reading())
    }
}

fn machine_time() -> Time {
    Utc::now().trunc_subsecs(6)
}

/// Keeps the time where a lifetime can be added to it and RFC 3339 can still write it.
fn check_range(time: Time, last_year: i32) -> Result<(), String> {
    match (1970..=last_year).contains(&time.year()) {
        true => Ok(()),
        false => Err(format!(
            "the clock must stay within the years 1970 to {last_year}"
        )),
    }
}

/// chrono's own errors ("premature end of input") do not say what was expected.
pub fn read_time<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Time>, D::Error> {
    let parse = |text: String| {
        let cause = format_args!("{text:?} is not an RFC 3339 time such as 2030-01-31T12:00:00Z");
        text.parse().map_err(|_| serde::de::Error::custom(cause))
    };
    Option::deserialize(from)?.map(parse).transpose()
}

/// As Tray writes `time_thrown`, and as hints write every time.
pub fn with_millis(time: Time) -> String {
    time.to_rfc3339_opts(SecondsFormat::Millis, true)
}

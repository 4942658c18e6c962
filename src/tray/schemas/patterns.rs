//! A schema's patterns, which are written for JavaScript, and run on `regress`.
//!
//! A match backtracks, and cannot be stopped. So matches of one pattern take turns, and one that runs
//! away keeps the others out: each pattern can waste at most one thread. A match that is sure to be short
//! needs neither a turn nor a thread.

use std::sync::{Arc, LazyLock, Weak};
use std::time::Instant;

use ahash::HashMap;
use parking_lot::{Condvar, Mutex};
use regress::Regex;

use super::pattern_cost::{Cost, forced_repeats};
use crate::background::on_large_stack;
use crate::limits;

/// A move is far quicker than a step, and [`Cost`] counts far too many.
const MOVES_IN_A_STEP: f64 = 256.0;

pub struct Pattern {
    source: String,
    regex: Regex,
    is_unicode: bool,
    cost: Option<Cost>,
    /// The deadline of the match that is running.
    running: Mutex<Option<Instant>>,
    has_ended: Condvar,
}

/// The patterns that any schema in the process holds, so that equal ones are one.
static COMPILED: LazyLock<Mutex<HashMap<String, Weak<Pattern>>>> = LazyLock::new(Mutex::default);

impl Pattern {
    pub fn of(source: &str) -> Result<Arc<Self>, String> {
        let known = COMPILED.lock().get(source).and_then(Weak::upgrade);
        if let Some(known) = known {
            return Ok(known);
        }
        if source.len() > limits::PATTERN {
            return Err(format!("is over the limit of {} bytes", limits::PATTERN));
        }
        let repeats = forced_repeats(source);
        let most = limits::PATTERN_REPEATS;
        if repeats > most {
            return Err(format!("repeats its groups over the limit of {most} times"));
        }
        let pattern = Arc::new(on_large_stack(|| Self::compile(source, repeats))??);
        COMPILED
            .lock()
            .insert(source.into(), Arc::downgrade(&pattern));
        Ok(pattern)
    }

    /// It is read as with JavaScript's `u` flag, as JSON Schema asks, or without if only that works.
    fn compile(source: &str, repeats: u64) -> Result<Self, String> {
        let unicode = Regex::with_flags(source, "u");
        let is_unicode = unicode.is_ok();
        let regex = unicode
            .or_else(|_| Regex::from_unicode(source.encode_utf16().map(u32::from), ""))
            .map_err(|cause| format!("is not valid JavaScript ({cause})"))?;
        Ok(Self {
            source: source.into(),
            regex,
            is_unicode,
            cost: Cost::of(source, repeats),
            running: Mutex::default(),
            has_ended: Condvar::new(),
        })
    }

    /// The most steps of a check that a match is worth. There is no bound while another may be running away.
    pub fn most_steps(&self, text: &str) -> usize {
        match &self.cost {
            Some(cost) if self.running.lock().is_none() => {
                (cost.most_moves(text) / MOVES_IN_A_STEP).ceil() as usize
            }
            _ => usize::MAX,
        }
    }

    pub fn matches(&self, text: &str) -> bool {
        if self.is_unicode {
            return self.regex.find(text).is_some();
        }
        let units: Vec<_> = text.encode_utf16().collect();
        self.regex.find_from_ucs2(&units, 0).next().is_some()
    }

    /// `None` if this deadline has passed, or that of another match which is still running.
    pub fn matches_in_turn(&self, text: &str, deadline: Instant) -> Option<bool> {
        self.take_turn(deadline)?;
        let found = self.matches(text);
        *self.running.lock() = None;
        self.has_ended.notify_all();
        Some(found)
    }

    fn take_turn(&self, deadline: Instant) -> Option<()> {
        let mut running = self.running.lock();
        while Instant::now() < running.unwrap_or(deadline).min(deadline) {
            let Some(other_deadline) = *running else {
                *running = Some(deadline);
                return Some(());
            };
            self.has_ended.wait_until(&mut running, other_deadline);
        }
        None
    }
}

impl Drop for Pattern {
    fn drop(&mut self) {
        let mut compiled = COMPILED.lock();
        if compiled.get(&self.source).map(Weak::strong_count) == Some(0) {
            compiled.remove(&self.source);
        }
    }
}

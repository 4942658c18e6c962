//! A schema's patterns, which are written for JavaScript, and run on `regress`.
//!
//! A match backtracks, and cannot be stopped. So matches of one pattern take turns, and one that runs
//! away keeps the others out: each pattern can waste at most one thread.

use std::sync::{Arc, LazyLock, Weak};
use std::time::Instant;

use ahash::HashMap;
use parking_lot::Mutex;
use regress::Regex;

use crate::background::on_large_stack;
use crate::limits;

#[derive(Debug)]
pub struct Pattern {
    regex: Regex,
    is_unicode: bool,
    turn: Mutex<()>,
    /// That of the match whose turn it is.
    deadline: Mutex<Option<Instant>>,
}

/// The patterns that any schema in the process holds, so that equal ones are one. Dropped ones make room.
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
        let most = limits::PATTERN_REPEATS;
        if forced_repeats(source) > most {
            return Err(format!("repeats its groups over the limit of {most} times"));
        }
        let pattern = Arc::new(on_large_stack(|| Self::compile(source))??);
        let mut compiled = COMPILED.lock();
        if compiled.len() == compiled.capacity() {
            compiled.retain(|_, known| known.strong_count() > 0);
        }
        compiled.insert(source.into(), Arc::downgrade(&pattern));
        Ok(pattern)
    }

    /// It is read as with JavaScript's `u` flag, as JSON Schema asks, or without if only that works.
    fn compile(source: &str) -> Result<Self, String> {
        let unicode = Regex::with_flags(source, "u");
        let is_unicode = unicode.is_ok();
        let regex = unicode
            .or_else(|_| Regex::from_unicode(source.encode_utf16().map(u32::from), ""))
            .map_err(|cause| format!("is not valid JavaScript ({cause})"))?;
        Ok(Self {
            regex,
            is_unicode,
            turn: Mutex::default(),
            deadline: Mutex::default(),
        })
    }

    /// `None` if this deadline has passed, or that of another match which is still running.
    pub fn matches(&self, text: &str, deadline: Instant) -> Option<bool> {
        let patience = self.deadline.lock().unwrap_or(deadline);
        let turn = self.turn.try_lock_until(patience);
        let _turn = turn.filter(|_| Instant::now() < deadline)?;
        *self.deadline.lock() = Some(deadline);
        let found = if self.is_unicode {
            self.regex.find(text)
        } else {
            let units: Vec<_> = text.encode_utf16().collect();
            self.regex.find_from_ucs2(&units, 0).next()
        };
        *self.deadline.lock() = None;
        Some(found.is_some())
    }
}

/// The least counts of all repeated groups and back-references, multiplied. Each turn of one that matches
/// nothing takes memory, so `(|a){2000000000}` would fill the machine while it runs away.
fn forced_repeats(source: &str) -> u64 {
    let mut product = 1_u64;
    for (at, _) in source.match_indices('{') {
        let follows_group = source[..at].ends_with(|last: char| ")>0123456789".contains(last));
        let least = source[at + 1..].split([',', '}']).next();
        if follows_group && let Some(Ok(least)) = least.map(str::parse::<f64>) {
            product = product.saturating_mul(least.max(1.0) as u64);
        }
    }
    product
}

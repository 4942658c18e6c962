//! Finds the places in a text where a token or a code may stand. Every request's text is searched,
//! so nearly all places must be ruled out without a look-up.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::RwLock;

/// A shorter secret could be an ordinary word of the text.
pub const SHORTEST: usize = 8;
/// The lengths of a minted token and a minted code, which are all hex digits.
const MINTED: [usize; 2] = [64, 40];

/// The shapes of the secrets that users have chosen. It forgets none, which only costs a look-up.
pub struct SecretSearch {
    /// Whether one starts with these two ASCII characters.
    starts: Vec<AtomicBool>,
    lengths: RwLock<BTreeSet<usize>>,
}

impl Default for SecretSearch {
    fn default() -> Self {
        Self {
            starts: (0..128 * 128).map(|_| AtomicBool::new(false)).collect(),
            lengths: RwLock::default(),
        }
    }
}

impl SecretSearch {
    pub fn note(&self, secret: &str) {
        let is_minted =
            MINTED.contains(&secret.len()) && secret.bytes().all(|byte| byte.is_ascii_hexdigit());
        // No token has a space, but a trigger's listing does.
        if secret.len() >= SHORTEST && !is_minted && !secret.contains(' ') {
            self.lengths.write().insert(secret.len());
            self.start(secret.as_bytes()).store(true, Ordering::Relaxed);
        }
    }

    /// The places where a secret stands that `is_known` confirms. They may overlap.
    pub fn find(&self, text: &str, is_known: impl Fn(&str) -> bool) -> Vec<Range<usize>> {
        let mut found: Vec<Range<usize>> = Vec::new();
        let mut look_at = |place: Range<usize>| {
            let is_inside_last = found
                .last()
                .is_some_and(|last| last.start <= place.start && place.end <= last.end);
            if !is_inside_last && text.get(place.clone()).is_some_and(&is_known) {
                found.push(place);
            }
        };
        for run in hex_runs(text) {
            for length in MINTED {
                for end in run.start + length..=run.end {
                    look_at(end - length..end);
                }
            }
        }
        for (start, bytes) in text.as_bytes().windows(SHORTEST).enumerate() {
            if self.start(bytes).load(Ordering::Relaxed) {
                for length in self.lengths.read().iter() {
                    look_at(start..start + length);
                }
            }
        }
        found
    }

    fn start(&self, bytes: &[u8]) -> &AtomicBool {
        &self.starts[usize::from(bytes[0] % 128) * 128 + usize::from(bytes[1] % 128)]
    }
}

/// The runs of hex digits that are long enough to hold a minted code.
pub fn hex_runs(text: &str) -> Vec<Range<usize>> {
    let bytes = text.as_bytes();
    let is_other = |byte: &u8| !byte.is_ascii_hexdigit();
    let mut runs = Vec::new();
    let mut end = 0;
    // A run of 40 covers one of every 40th byte, so it is enough to look around those.
    for probe in (MINTED[1] - 1..bytes.len()).step_by(MINTED[1]) {
        if probe <= end {
            continue;
        }
        let (before, after) = bytes.split_at(probe);
        let start = before.iter().rposition(is_other).map_or(0, |at| at + 1);
        end = probe + after.iter().position(is_other).unwrap_or(after.len());
        if end - start >= MINTED[1] {
            runs.push(start..end);
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn no_code_is_looked_for_inside_a_token_that_was_found() {
        let token = "a".repeat(64);
        let look_ups = Cell::new(0);
        let is_known = |part: &str| {
            look_ups.set(look_ups.get() + 1);
            part == token
        };
        let text = format!("{token} {token}");
        let found = SecretSearch::default().find(&text, is_known);
        assert_eq!(found, [0..64, 65..129]);
        assert_eq!(look_ups.get(), 2);
    }

    #[test]
    fn each_long_run_of_hex_digits_is_found_once_wherever_it_starts() {
        for start in 0..90 {
            for length in 0..130 {
                let run = "a".repeat(length);
                let text = format!("{}{run}-{run}", "-".repeat(start));
                let both = [start..start + length, start + length + 1..text.len()];
                let expected = if length < 40 { &[][..] } else { &both };
                assert_eq!(hex_runs(&text), expected, "{text}");
            }
        }
    }
}

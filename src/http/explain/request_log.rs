//! The log's line for each request. The last refusals are also kept, even when the log is quiet.

use std::time::{Duration, Instant};

use hashlink::LruCache;
use parking_lot::Mutex;

use crate::log::{self, one_line};

/// How many refusals are kept, and how many unmatched requests a quiet log shows in each period.
const FEW: usize = 10;
const PERIOD: Duration = Duration::from_secs(60);

/// The latest different lines, each with its time.
type Recent = Mutex<LruCache<String, Instant>>;

pub struct RequestLog {
    pub quiet: bool,
    shows_unmatched: bool,
    refusals: Recent,
    shown: Recent,
}

impl RequestLog {
    pub fn new(quiet: bool, shows_unmatched: bool) -> Self {
        Self {
            quiet,
            shows_unmatched,
            refusals: LruCache::new(FEW).into(),
            shown: LruCache::new(FEW).into(),
        }
    }

    pub fn answer(&self, what: &str, result: &str, started: Instant, hint: Option<&str>) {
        let millis = started.elapsed().as_secs_f64() * 1e3;
        let line = format!("{what:<40}  {result}  {millis:.2} ms");
        match hint {
            Some(hint) => self.refusal(format!("{line}  {hint}")),
            None => self.event(&line),
        }
    }

    pub fn event(&self, line: &str) {
        if !self.quiet {
            self.write(line);
        }
    }

    pub fn refusal(&self, line: String) {
        self.event(&line);
        self.remember(&line);
    }

    /// For a refusal that its client cannot show, such as a failed handshake. Even a quiet log writes
    /// it, unless it is among the last refusals already.
    pub fn notice(&self, line: String) {
        if self.remember(&line).is_none() || !self.quiet {
            self.write(&line);
        }
    }

    /// A log that is not quiet has shown the request already.
    pub fn unmatched(&self, line: &str) {
        let line = one_line(line, false);
        let mut shown = self.shown.lock();
        shown.retain(|_, time| time.elapsed() < PERIOD);
        if !(self.quiet && self.shows_unmatched) || shown.len() == FEW || shown.contains_key(&line)
        {
            return;
        }
        log::line(&format!("tray-mock refused {line}"));
        shown.insert(line, Instant::now());
        if shown.len() == FEW {
            log::line("tray-mock shows no more refusals for a minute; its dashboard has them all");
        }
    }

    fn write(&self, line: &str) {
        let time = chrono::Utc::now().format("%H:%M:%S");
        log::line(&format!("{time}  {line}"));
    }

    /// Returns when it last had this line.
    fn remember(&self, line: &str) -> Option<Instant> {
        let line = one_line(line, false);
        self.refusals.lock().insert(line, Instant::now())
    }

    #[cfg(feature = "cli")]
    pub fn refusals(&self) -> Vec<String> {
        let refusals = self.refusals.lock();
        refusals.iter().map(|(line, _)| line.clone()).collect()
    }
}

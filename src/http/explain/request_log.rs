//! The log's line for each request. The last refusals are also kept, even when the log is quiet.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::log::{Log, one_line};

const REMEMBERED: usize = 10;
/// A quiet log shows at most this many different unmatched requests in each period.
const MOST_UNMATCHED: usize = 10;
const UNMATCHED_PERIOD: Duration = Duration::from_secs(60);

pub struct RequestLog {
    log: Log,
    pub quiet: bool,
    shows_unmatched: bool,
    refusals: Mutex<VecDeque<String>>,
    /// The unmatched requests that were shown lately, and when.
    shown: Mutex<Vec<(String, Instant)>>,
}

impl RequestLog {
    pub fn new(log: Log, quiet: bool, shows_unmatched: bool) -> Self {
        Self {
            log,
            quiet,
            shows_unmatched,
            refusals: Mutex::default(),
            shown: Mutex::default(),
        }
    }

    pub fn answer(&self, what: &str, result: &str, started: Instant, hint: Option<&str>) {
        let millis = started.elapsed().as_secs_f64() * 1e3;
        let line = format!("{what:<40}  {result}  {millis:.2} ms");
        match hint {
            Some(hint) => self.refusal(format!("{line}  {hint}")),
            None => self.write(&line, self.quiet),
        }
    }

    /// For what is no request and no refusal.
    pub fn event(&self, line: &str) {
        self.write(line, self.quiet);
    }

    pub fn refusal(&self, line: String) {
        self.write(&line, self.quiet);
        self.remember(&line);
    }

    /// For a refusal that its client cannot show, such as a failed handshake. Even a quiet log writes
    /// it, unless it is among the last refusals already.
    pub fn notice(&self, line: String) {
        let is_repeat = self.refusals.lock().contains(&one_line(&line, false));
        self.write(&line, self.quiet && is_repeat);
        self.remember(&line);
    }

    /// A log that is not quiet has shown the request already.
    pub fn unmatched(&self, line: &str) {
        if !(self.quiet && self.shows_unmatched) {
            return;
        }
        let line = one_line(line, false);
        let mut shown = self.shown.lock();
        shown.retain(|(_, time)| time.elapsed() < UNMATCHED_PERIOD);
        if shown.len() == MOST_UNMATCHED || shown.iter().any(|(earlier, _)| *earlier == line) {
            return;
        }
        self.log.line(format!("tray-mock refused {line}"));
        shown.push((line, Instant::now()));
        if shown.len() == MOST_UNMATCHED {
            self.log.line(
                "tray-mock shows no more refusals for a minute; its dashboard has them all".into(),
            );
        }
    }

    fn write(&self, line: &str, quiet: bool) {
        if !quiet {
            let time = chrono::Utc::now().format("%H:%M:%S");
            self.log.line(format!("{time}  {line}"));
        }
    }

    fn remember(&self, line: &str) {
        let line = one_line(line, false);
        let mut refusals = self.refusals.lock();
        refusals.retain(|earlier| *earlier != line);
        if refusals.len() == REMEMBERED {
            refusals.pop_front();
        }
        refusals.push_back(line);
    }

    #[cfg(feature = "cli")]
    pub fn refusals(&self) -> Vec<String> {
        self.refusals.lock().iter().cloned().collect()
    }
}

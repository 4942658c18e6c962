//! The log's line for each request. The last refusals are also kept, even when the log is quiet.

use std::collections::VecDeque;
use std::time::Instant;

use parking_lot::Mutex;

use crate::log::{Log, one_line};

const REMEMBERED: usize = 10;

pub struct RequestLog {
    log: Log,
    pub quiet: bool,
    refusals: Mutex<VecDeque<String>>,
}

impl RequestLog {
    pub fn new(log: Log, quiet: bool) -> Self {
        let refusals = Mutex::default();
        Self {
            log,
            quiet,
            refusals,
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

    pub fn refusal(&self, line: String) {
        self.write(&line, self.quiet);
        self.remember(&line);
    }

    /// For a refusal that its client cannot show, such as a failed handshake. Even a quiet log writes
    /// it, unless it repeats the last one.
    pub fn notice(&self, line: String) {
        let is_repeat = self.refusals.lock().back() == Some(&one_line(&line, false));
        self.write(&line, self.quiet && is_repeat);
        self.remember(&line);
    }

    fn write(&self, line: &str, quiet: bool) {
        if !quiet {
            let time = chrono::Utc::now().format("%H:%M:%S");
            self.log.line(format!("{time}  {line}"));
        }
    }

    fn remember(&self, line: &str) {
        let mut refusals = self.refusals.lock();
        if refusals.len() == REMEMBERED {
            refusals.pop_front();
        }
        refusals.push_back(one_line(line, false));
    }

    pub fn refusals(&self) -> Vec<String> {
        self.refusals.lock().iter().cloned().collect()
    }
}

//! A schema's patterns, which are written for JavaScript. They run on Rust's engine, which takes
//! linear time, and for that has no look-around and no back-reference.
//!
//! Two crates come close. `regress` backtracks, so its time has no bound. `jsonschema-regex` refuses
//! the looser syntax that real schemas use, such as `[\w-.]`, and keeps Rust's meaning of `\b`.

mod class;
mod translate;

use std::sync::{Arc, LazyLock, Weak};

use ahash::HashMap;
use parking_lot::Mutex;
use regex_automata::meta::Regex;
use regex_automata::util::syntax;

use crate::limits;
use translate::{Mode, Untranslatable, translate};

/// What one thread may keep to speed one pattern up. It is filled only as values need it.
const SEARCH_CACHE: usize = 64 << 10;

pub struct Pattern {
    regex: Regex,
    mode: Mode,
    pub bytes: usize,
}

pub enum Unusable {
    /// JavaScript would refuse it for its brackets.
    Broken,
    Unsupported,
    TooLarge,
}

/// The patterns that any schema in the process holds, so that equal ones are compiled once.
#[derive(Default)]
struct Compiled {
    patterns: HashMap<String, (Weak<Pattern>, usize)>,
    bytes: usize,
}

static COMPILED: LazyLock<Mutex<Compiled>> = LazyLock::new(Mutex::default);

impl Pattern {
    pub fn of(source: &str) -> Result<Arc<Self>, Unusable> {
        let known = COMPILED.lock().find(source);
        if let Some(known) = known {
            return Ok(known);
        }
        let pattern = Arc::new(Self::compile(source)?);
        COMPILED.lock().add(source, &pattern)?;
        Ok(pattern)
    }

    /// It is read as with JavaScript's `u` flag, as JSON Schema asks, or without if only that works.
    fn compile(source: &str) -> Result<Self, Unusable> {
        let in_mode = |mode| translate(source, mode).map(|translated| (translated, mode));
        let (translated, mode) = match in_mode(Mode::Unicode).or_else(|_| in_mode(Mode::Legacy)) {
            Ok(found) => found,
            // Earlier releases loaded a seed whose pattern only Rust can read.
            Err(Untranslatable::Brackets) if syntax::parse(source).is_err() => {
                return Err(Unusable::Broken);
            }
            Err(_) => return Err(Unusable::Unsupported),
        };
        let config = Regex::config()
            .nfa_size_limit(Some(limits::PATTERN))
            .hybrid_cache_capacity(SEARCH_CACHE)
            .onepass(false);
        match Regex::builder().configure(config).build(&translated) {
            Ok(regex) => Ok(Self {
                bytes: regex.memory_usage() + source.len(),
                regex,
                mode,
            }),
            Err(error) if error.size_limit().is_some() => Err(Unusable::TooLarge),
            Err(_) => Err(Unusable::Unsupported),
        }
    }

    pub fn matches(&self, text: &str) -> bool {
        if self.mode == Mode::Unicode || text.is_ascii() {
            return self.regex.is_match(text);
        }
        let units: String = text.encode_utf16().map(class::stand_in).collect();
        self.regex.is_match(&units)
    }
}

impl Compiled {
    fn find(&self, source: &str) -> Option<Arc<Pattern>> {
        self.patterns.get(source)?.0.upgrade()
    }

    fn add(&mut self, source: &str, pattern: &Arc<Pattern>) -> Result<(), Unusable> {
        if self.bytes + pattern.bytes > limits::ALL_PATTERNS {
            self.patterns.retain(|_, (held, _)| held.strong_count() > 0);
            self.bytes = self.patterns.values().map(|(_, bytes)| bytes).sum();
        }
        if self.bytes + pattern.bytes > limits::ALL_PATTERNS {
            return Err(Unusable::TooLarge);
        }
        self.bytes += pattern.bytes;
        let entry = (Arc::downgrade(pattern), pattern.bytes);
        self.patterns.insert(source.into(), entry);
        Ok(())
    }
}

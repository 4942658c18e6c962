//! A mistake in a document that parsed, and the way back to its line and column.

use std::fmt;
use std::path::Path;

use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::{comments, read};
use crate::background::on_large_stack;
use crate::error::{Error, ErrorKind};
use crate::limits;
use crate::tray::json::{self, Value};
use crate::tray::refusal::Refusal;

enum Step {
    Key(&'static str),
    Index(usize),
}

pub struct Mistake {
    kind: ErrorKind,
    path: Vec<Step>,
    cause: String,
}

impl Mistake {
    pub fn new(cause: impl Into<String>) -> Self {
        Self {
            kind: ErrorKind::InvalidSeed,
            path: Vec::new(),
            cause: cause.into(),
        }
    }

    /// Places the mistake under a key of the enclosing mapping.
    pub fn at(mut self, key: &'static str) -> Self {
        self.path.insert(0, Step::Key(key));
        self
    }

    /// Places the mistake in an item of the list under `key`.
    pub fn in_item(mut self, key: &'static str, index: usize) -> Self {
        self.path.insert(0, Step::Index(index));
        self.at(key)
    }

    /// For a mistake in the result of a merge, whose path does not lead into the seed.
    pub fn in_merged_account(self) -> Self {
        Self {
            kind: self.kind,
            path: Vec::new(),
            cause: format!(
                "together with what the account holds, the seed has a mistake: {}",
                self.cause
            ),
        }
    }

    /// For a mistake that shows only after the file was read.
    pub fn located_in_file(self, path: &Path) -> Error {
        let bytes = std::fs::read(path).unwrap_or_default();
        let text = read::decode(&bytes).unwrap_or_default();
        let error = self.located_in(&comments::blanked(&text));
        Error::new(error.kind(), format!("{}: {error}", path.display()))
    }

    /// Reads the text again, as far as the mistake. Keeping every value's position from the first
    /// reading would cost a large seed more memory than its data.
    pub fn located_in(self, text: &str) -> Error {
        if self.path.is_empty() {
            return self.into();
        }
        let find_location = || {
            let seek =
                |from: serde_saphyr::Deserializer<'_, '_>| Seek(&self.path).deserialize(from);
            let options = read::yaml_options(text);
            let stopped =
                serde_saphyr::with_deserializer_from_str_with_options(text, options, seek);
            stopped.err()?.location()
        };
        match on_large_stack(find_location).unwrap_or_default() {
            Some(at) => {
                let message = format!("line {}, column {}: {self}", at.line(), at.column());
                Error::new(self.kind, message)
            }
            None => self.into(),
        }
    }
}

pub fn under<E: Into<Mistake>>(key: &'static str) -> impl Fn(E) -> Mistake {
    move |cause| cause.into().at(key)
}

/// Checks each item of the list under `key`, and places a mistake in the item that caused it.
pub fn each<'a, T>(
    key: &'static str,
    items: &'a [T],
    mut check: impl FnMut(&'a T) -> Result<(), Mistake>,
) -> Result<(), Mistake> {
    let mut numbered = items.iter().enumerate();
    numbered
        .try_for_each(|(index, item)| check(item).map_err(|mistake| mistake.in_item(key, index)))
}

/// Refuses a value that was `seen` before. One that is left out is no duplicate.
pub fn unique(key: &'static str, value: &str, seen: bool) -> Result<(), Mistake> {
    if seen && !value.is_empty() {
        Err(Mistake::new(format!("duplicate {key} {value:?}")).at(key))
    } else {
        Ok(())
    }
}

/// As [`unique`], for a token or a code, which an error must not repeat.
pub fn unique_secret(key: &'static str, seen: bool) -> Result<(), Mistake> {
    if seen {
        return Err(Mistake::new(format!("duplicate {key}")).at(key));
    }
    Ok(())
}

/// Refuses a value that a state file could not give back.
pub fn shallow(key: &'static str, value: Option<&Value>) -> Result<(), Mistake> {
    if value.is_some_and(|value| json::nesting(value) > limits::VALUE_NESTING) {
        Err(Mistake::new(read::too_deep()).at(key))
    } else {
        Ok(())
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (depth, step) in self.path.iter().enumerate() {
            match step {
                Step::Key(key) if depth == 0 => write!(f, "{key}")?,
                Step::Key(key) => write!(f, ".{key}")?,
                Step::Index(index) => write!(f, "[{index}]")?,
            }
        }
        let colon = if self.path.is_empty() { "" } else { ": " };
        write!(f, "{colon}{}", self.cause)
    }
}

impl From<Refusal> for Mistake {
    fn from(refusal: Refusal) -> Self {
        Self::new(refusal.message)
    }
}

impl From<Error> for Mistake {
    fn from(error: Error) -> Self {
        let kind = error.kind();
        let mistake = Self::new(error.to_string());
        Self { kind, ..mistake }
    }
}

impl From<Mistake> for Error {
    fn from(mistake: Mistake) -> Self {
        Self::new(mistake.kind, mistake.to_string())
    }
}

/// Follows a path and fails at its end, so that the parser's error carries the position.
struct Seek<'a>(&'a [Step]);

impl<'de> DeserializeSeed<'de> for Seek<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        match self.0.first() {
            Some(Step::Key(_)) => from.deserialize_map(self),
            Some(Step::Index(_)) => from.deserialize_seq(self),
            None => from.deserialize_char(self),
        }
    }
}

impl<'de> Visitor<'de> for Seek<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the place of a mistake")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(found) = map.next_key::<String>()? {
            match self.0 {
                [Step::Key(key), rest @ ..] if *key == found => map.next_value_seed(Seek(rest))?,
                _ => {
                    map.next_value::<IgnoredAny>()?;
                }
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        if let [Step::Index(index), rest @ ..] = self.0 {
            for _ in 0..*index {
                list.next_element::<IgnoredAny>()?;
            }
            list.next_element_seed(Seek(rest))?;
        }
        Ok(())
    }
}

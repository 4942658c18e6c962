//! A mistake in a document that parsed, and the way back to its line and column.

use std::path::Path;

use super::places::{line_and_column, visit_values};
use super::{comments, read};
use crate::error::{Error, ErrorKind};
use crate::limits;
use crate::tray::json::{self, Value};
use crate::tray::refusal::Refusal;
use crate::tray::table::{Row, Table};

pub struct Mistake {
    kind: ErrorKind,
    /// Such as `.users[0].id`.
    path: String,
    cause: String,
}

impl Mistake {
    pub fn new(cause: impl Into<String>) -> Self {
        Self {
            kind: ErrorKind::InvalidSeed,
            path: String::new(),
            cause: cause.into(),
        }
    }

    /// Places the mistake under a key of the enclosing mapping.
    pub fn at(mut self, key: &str) -> Self {
        self.path = format!(".{key}{}", self.path);
        self
    }

    /// Places the mistake in an item of the list under `key`.
    pub fn in_item(self, key: &str, index: usize) -> Self {
        self.at(&format!("{key}[{index}]"))
    }

    /// For a mistake in the result of a merge, whose path does not lead into the seed.
    pub fn in_merged_account(mut self) -> Self {
        let start = "together with what the account holds, the seed has a mistake: ";
        self.cause.insert_str(0, start);
        self.path.clear();
        self
    }

    /// For a mistake that shows only after the file was read.
    pub fn located_in_file(self, path: &Path) -> Error {
        let bytes = std::fs::read(path).unwrap_or_default();
        let text = read::decode(&bytes).unwrap_or_default();
        let error = self.located_in(&comments::blanked(&text));
        Error::new(error.kind(), format!("{}: {error}", path.display()))
    }

    /// Where the text has an alias in place of the value, or leaves it out, this names what is around it.
    pub fn located_in(self, text: &str) -> Error {
        let mut place = String::new();
        visit_values(text, |path, _, span| {
            let rest = self.path.strip_prefix(path);
            if rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '['])) {
                place = line_and_column(span) + ": ";
            }
        });
        let error = Error::from(self);
        Error::new(error.kind(), format!("{place}{error}"))
    }
}

pub fn under<E: Into<Mistake>>(key: &'static str) -> impl Fn(E) -> Mistake {
    move |cause| cause.into().at(key)
}

/// Checks each item of the list under `key`, and places a mistake in the item that caused it.
pub fn each<'a, T>(
    key: &str,
    items: &'a [T],
    mut check: impl FnMut(&'a T) -> Result<(), Mistake>,
) -> Result<(), Mistake> {
    let mut numbered = items.iter().enumerate();
    numbered
        .try_for_each(|(index, item)| check(item).map_err(|mistake| mistake.in_item(key, index)))
}

/// Refuses a value that was `seen` before. One that is left out is no duplicate.
pub fn unique(key: &str, value: &str, seen: bool) -> Result<(), Mistake> {
    if seen && !value.is_empty() {
        Err(Mistake::new(format!("duplicate {key} {value:?}")).at(key))
    } else {
        Ok(())
    }
}

pub fn unused_id(table: &Table<impl Row>, id: &str) -> Result<(), Mistake> {
    unique("id", id, table.get(id).is_some())
}

/// As [`unique`], for a token or a code, which an error must not repeat.
pub fn unique_secret(key: &str, seen: bool) -> Result<(), Mistake> {
    if seen {
        return Err(Mistake::new(format!("duplicate {key}")));
    }
    Ok(())
}

/// Refuses a value that a state file could not give back.
pub fn shallow(key: &str, value: Option<&Value>) -> Result<(), Mistake> {
    if value.is_some_and(|value| json::nesting(value) > limits::VALUE_NESTING) {
        Err(Mistake::new(read::too_deep()).at(key))
    } else {
        Ok(())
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
    fn from(Mistake { kind, path, cause }: Mistake) -> Self {
        match path.strip_prefix('.') {
            Some(path) => Self::new(kind, format!("{path}: {cause}")),
            None => Self::new(kind, cause),
        }
    }
}

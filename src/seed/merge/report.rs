//! What a merge did, in words for the log and the dashboard.

use std::fmt;

use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::entry::Entry;
use super::items::Item;

#[derive(Clone, Debug, Default, Serialize, ToSchema)]
pub struct Report {
    /// Such as `added the user "customer-1"`.
    #[schema(value_type = Vec<String>)]
    pub changed: Phrases,
    /// What it put out of sight, since the seed no longer has it.
    #[schema(value_type = Vec<String>)]
    pub hidden: Phrases,
    /// What it left as it was though the seed differs, and why.
    #[schema(value_type = Vec<String>)]
    pub kept: Phrases,
}

impl Report {
    pub(super) fn note_coming_or_going(
        &mut self,
        entry: &Entry<impl Item>,
        owner: impl Fn() -> String,
    ) {
        let label = || entry.label() + &owner();
        match (entry.was_shown, entry.is_shown) {
            (false, true) if entry.is_new => self.changed.add(|| format!("added {}", label())),
            (false, true) => self.changed.add(|| format!("brought back {}", label())),
            (true, false) => self.hidden.add(label),
            _ => {}
        }
    }
}

/// The first few phrases, and a count of all.
#[derive(Clone, Debug, Default)]
pub struct Phrases {
    first: Vec<String>,
    count: usize,
}

impl Phrases {
    const REMEMBERED: usize = 50;
    const IN_A_LINE: usize = 5;

    pub fn add(&mut self, phrase: impl FnOnce() -> String) {
        self.count += 1;
        if self.first.len() < Self::REMEMBERED {
            self.first.push(phrase());
        }
    }

    fn shortened(&self, most: usize) -> Vec<String> {
        let mut phrases: Vec<_> = self.first.iter().take(most).cloned().collect();
        if self.count > most {
            phrases.push(format!("and {} more", self.count - most));
        }
        phrases
    }
}

impl Serialize for Phrases {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.shortened(Self::REMEMBERED).serialize(to)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = [
            ("", &self.changed),
            ("put out of sight ", &self.hidden),
            ("kept ", &self.kept),
        ];
        let sentences: Vec<_> = parts
            .iter()
            .filter(|(_, phrases)| phrases.count > 0)
            .map(|(verb, phrases)| {
                format!("{verb}{}", phrases.shortened(Phrases::IN_A_LINE).join("; "))
            })
            .collect();
        if sentences.is_empty() {
            return f.write_str("nothing changed");
        }
        f.write_str(&sentences.join(" | "))
    }
}

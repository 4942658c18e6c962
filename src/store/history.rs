//! A bounded list of the latest entries: the journal, the deliveries and the unmatched requests.

use std::collections::VecDeque;

use ahash::HashSet;

use crate::limits;

pub trait Entry: Clone + Default {
    fn bytes(&self) -> usize;

    /// The names by which the entry can be asked for. There must be few different ones.
    fn names(&self) -> impl Iterator<Item = &str> {
        std::iter::empty()
    }
}

/// Keeps the latest entries, within a count and a size.
#[derive(Default)]
pub struct History<T> {
    entries: VecDeque<T>,
    bytes: usize,
    dropped: u64,
    dropped_names: HashSet<String>,
    /// The number of the oldest entry.
    first: u64,
}

/// Declares the answer to a search of a history. Each has a public name and a key of its own.
macro_rules! listing {
    (#[$doc:meta] $name:ident { $key:ident: $entry:ty, $($(#[$about:meta])* $extra:ident: $kind:ty,)* }) => {
        #[$doc]
        #[derive(Clone, Debug, Serialize, ToSchema)]
        #[non_exhaustive]
        pub struct $name {
            /// Oldest first.
            pub $key: Vec<$entry>,
            /// How many older ones were dropped to keep the list bounded.
            pub dropped: u64,
            /// True if a dropped one would have been in this list, and otherwise left out.
            #[serde(skip_serializing_if = "std::ops::Not::not")]
            #[schema(required = false)]
            pub(crate) incomplete: bool,
            $($(#[$about])* $extra: $kind,)*
        }

        impl $name {
            fn find(history: &History<$entry>, name: Option<&str>, last: Option<usize>) -> Self {
                let ($key, dropped, incomplete) = history.find(name, last);
                Self { $key, dropped, incomplete, $($extra: None,)* }
            }
        }
    };
}

pub(super) use listing;

impl<T: Entry> History<T> {
    /// Returns the entry's number.
    pub fn record(&mut self, entry: T) -> u64 {
        self.bytes += entry.bytes();
        self.trim(limits::JOURNAL_ENTRIES - 1);
        self.entries.push_back(entry);
        self.recorded() - 1
    }

    /// How many entries there have been, dropped and cleared ones included.
    pub fn recorded(&self) -> u64 {
        self.first + self.entries.len() as u64
    }

    /// Replaces an entry, unless it has been dropped or cleared.
    pub fn amend(&mut self, number: u64, entry: T) {
        let index = number.checked_sub(self.first);
        if let Some(old) = index.and_then(|index| self.entries.get_mut(index as usize)) {
            self.bytes = self.bytes - old.bytes() + entry.bytes();
            *old = entry;
            self.trim(limits::JOURNAL_ENTRIES);
        }
    }

    /// The `last` entries that have this name; each filter is optional. Also returns how many entries
    /// were dropped in all, and whether one of those would have been among these.
    pub(super) fn find(&self, name: Option<&str>, last: Option<usize>) -> (Vec<T>, u64, bool) {
        let wanted = last.unwrap_or(usize::MAX);
        let fits = |entry: &&T| name.is_none_or(|name| entry.names().any(|own| own == name));
        let newest = self.entries.iter().rev().filter(fits);
        let mut entries: Vec<_> = newest.take(wanted).cloned().collect();
        entries.reverse();
        let has_dropped_one = match name {
            Some(name) => self.dropped_names.contains(name),
            None => self.dropped > 0,
        };
        let is_incomplete = has_dropped_one && entries.len() < wanted;
        (entries, self.dropped, is_incomplete)
    }

    fn trim(&mut self, most: usize) {
        while (self.entries.len() > most || self.bytes > limits::JOURNAL_BYTES)
            && let Some(oldest) = self.entries.pop_front()
        {
            self.bytes -= oldest.bytes();
            self.dropped += 1;
            self.first += 1;
            for name in oldest.names() {
                if !self.dropped_names.contains(name) {
                    self.dropped_names.insert(name.into());
                }
            }
        }
    }

    pub fn clear(&mut self) {
        *self = Self {
            first: self.recorded(),
            ..Self::default()
        };
    }
}

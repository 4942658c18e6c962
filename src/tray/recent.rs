//! A map that remembers only its latest entries.

use std::borrow::Borrow;
use std::collections::VecDeque;
use std::hash::Hash;

use ahash::HashMap;

use crate::limits;

pub struct Recent<K, V> {
    entries: HashMap<K, V>,
    oldest_first: VecDeque<K>,
}

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self {
            entries: HashMap::default(),
            oldest_first: VecDeque::new(),
        }
    }
}

impl<K: Clone + Eq + Hash + Borrow<str>, V> Recent<K, V> {
    pub fn get(&self, key: &str) -> Option<&V> {
        self.entries.get(key)
    }

    pub fn insert(&mut self, key: K, value: V) {
        if self.entries.insert(key.clone(), value).is_none() {
            self.oldest_first.push_back(key);
        }
        if self.oldest_first.len() > limits::REMEMBERED
            && let Some(oldest) = self.oldest_first.pop_front()
        {
            self.entries.remove::<K>(&oldest);
        }
    }
}

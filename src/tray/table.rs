//! Rows in creation order, found by id or by owner.

use std::borrow::Borrow;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use ahash::HashMap;
use hashlink::LruCache;

use super::Caller;
use super::ids::Ids;
use crate::limits;

pub trait Row {
    type Id: Clone + Eq + Hash + Borrow<str> + for<'a> From<&'a str>;

    fn id(&self) -> &Self::Id;

    fn owner(&self) -> Option<&Caller> {
        None
    }
}

/// A row's place in creation order. It is never reused.
pub type Position = u64;

pub const EVERYWHERE: Range<Position> = 0..Position::MAX;

/// The part of a table that a search has to look at.
#[derive(Clone, Copy)]
pub enum Scope<'a> {
    All,
    OwnedBy(&'a Caller),
    One(Option<&'a str>),
}

type Rows<'a, T> = Box<dyn DoubleEndedIterator<Item = (Position, &'a Arc<T>)> + 'a>;

/// Rows are shared and never change in place, so a reader can keep one after the lock is gone.
#[derive(Clone)]
pub struct Table<T: Row> {
    rows: BTreeMap<Position, Arc<T>>,
    positions: HashMap<T::Id, Position>,
    by_owner: HashMap<Caller, BTreeSet<Position>>,
    /// Keeps cursors working: clean-up scripts delete while they page.
    removed: LruCache<T::Id, (Position, Option<Caller>)>,
    next: Position,
}

impl<T: Row> Default for Table<T> {
    fn default() -> Self {
        Self {
            rows: BTreeMap::new(),
            positions: HashMap::default(),
            by_owner: HashMap::default(),
            removed: LruCache::new(limits::REMEMBERED),
            next: 0,
        }
    }
}

impl<T: Row> Table<T> {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn get(&self, id: &str) -> Option<&Arc<T>> {
        self.rows.get(self.positions.get(id)?)
    }

    /// An id that the table does not know. A repeatable generator can meet one that was imported.
    pub fn fresh_id(&self, ids: &mut Ids) -> T::Id {
        loop {
            let id: T::Id = ids.uuid();
            if self.locate(id.borrow()).is_none() {
                return id;
            }
        }
    }

    /// Adds a row at the end, or replaces the one with its id where it stands.
    pub fn put(&mut self, row: impl Into<Arc<T>>) -> Arc<T> {
        let row = row.into();
        let position = *self.positions.entry(row.id().clone()).or_insert(self.next);
        self.next = self.next.max(position + 1);
        if let Some(owner) = row.owner() {
            let owned = self.by_owner.entry(owner.clone()).or_default();
            owned.insert(position);
        }
        self.rows.insert(position, row.clone());
        row
    }

    pub fn remove(&mut self, id: &str) -> Option<Arc<T>> {
        let (id, position) = self.positions.remove_entry(id)?;
        let row = self.rows.remove(&position)?;
        if let Some(owner) = row.owner()
            && let Some(owned) = self.by_owner.get_mut(owner)
            && owned.remove(&position)
            && owned.is_empty()
        {
            self.by_owner.remove(owner);
        }
        self.removed.insert(id, (position, row.owner().cloned()));
        Some(row)
    }

    pub fn remove_owned_by(&mut self, owner: &Caller) {
        let owned: Vec<_> = self.owned_by(owner).cloned().collect();
        for row in owned {
            self.remove(row.id().borrow());
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<T>> {
        self.rows.values()
    }

    pub fn to_vec(&self) -> Vec<T>
    where
        T: Clone,
    {
        self.iter().map(|row| T::clone(row)).collect()
    }

    pub fn owned_by<'a>(&'a self, owner: &Caller) -> impl Iterator<Item = &'a Arc<T>> + use<'a, T> {
        let owned = self.range(Scope::OwnedBy(owner), EVERYWHERE);
        owned.map(|(_, row)| row)
    }

    /// Where a row stands or stood, and whose it is.
    pub fn locate(&self, id: &str) -> Option<(Position, Option<&Caller>)> {
        match self.positions.get(id) {
            Some(position) => Some((*position, self.rows.get(position)?.owner())),
            None => self
                .removed
                .peek(id)
                .map(|(position, owner)| (*position, owner.as_ref())),
        }
    }

    pub fn range<'a>(&'a self, scope: Scope<'_>, range: Range<Position>) -> Rows<'a, T> {
        let range = range.start..range.end.max(range.start);
        let row_at = |position: &Position| Some((*position, self.rows.get(position)?));
        match scope {
            Scope::All => Box::new(self.rows.range(range).map(|(at, row)| (*at, row))),
            Scope::OwnedBy(owner) => {
                let owned = self.by_owner.get(owner).map(|owned| owned.range(range));
                Box::new(owned.into_iter().flatten().filter_map(row_at))
            }
            Scope::One(id) => {
                let position = id.and_then(|id| self.positions.get(id));
                let row = position.filter(|at| range.contains(at)).and_then(row_at);
                Box::new(row.into_iter())
            }
        }
    }
}

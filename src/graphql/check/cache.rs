//! Checked shapes, shared by every server in the process.

use std::sync::{Arc, LazyLock};

use ahash::HashMap;
use apollo_compiler::ExecutableDocument;
use parking_lot::RwLock;

/// In bytes of text. A parsed document is some tens of times larger than its text.
const CAPACITY: usize = 256 << 10;
const LARGEST_SHAPE: usize = CAPACITY / 8;

#[derive(Default)]
struct Cache {
    documents: HashMap<Box<str>, Arc<ExecutableDocument>>,
    bytes: usize,
}

static CACHE: LazyLock<RwLock<Cache>> = LazyLock::new(RwLock::default);

pub fn get_or_check<E>(
    shape: &str,
    check: impl FnOnce(&str) -> Result<ExecutableDocument, E>,
) -> Result<Arc<ExecutableDocument>, E> {
    if let Some(document) = CACHE.read().documents.get(shape) {
        return Ok(document.clone());
    }
    let document = Arc::new(check(shape)?);
    if shape.len() <= LARGEST_SHAPE {
        let mut cache = CACHE.write();
        // A client has few shapes and they return at once, so starting afresh costs less than
        // tracking use on every hit would.
        if cache.bytes + shape.len() > CAPACITY {
            *cache = Cache::default();
        }
        cache.bytes += shape.len();
        cache.documents.insert(shape.into(), document.clone());
    }
    Ok(document)
}

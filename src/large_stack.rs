//! The parsers of YAML and of patterns recurse, and need more stack for their deepest input than an
//! ordinary thread has.

use std::thread;

use crate::limits;

pub fn thread_builder() -> thread::Builder {
    thread::Builder::new().stack_size(16 * limits::MIB)
}

pub fn on_large_stack<T: Send>(parse: impl FnOnce() -> T + Send) -> Result<T, String> {
    thread::scope(|scope| {
        let parser = thread_builder().spawn_scoped(scope, parse);
        let parser = parser.map_err(|cause| format!("cannot start a thread: {cause}"))?;
        parser.join().map_err(|_| "the parser crashed".into())
    })
}

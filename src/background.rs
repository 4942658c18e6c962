//! Threads of the server's own.

use std::any::Any;
use std::sync::LazyLock;
use std::thread::{self, JoinHandle};

use tokio::runtime::{Builder, Runtime};

use crate::error::Error;
use crate::limits;

/// The parsers of YAML, GraphQL and patterns recurse. This is room for their deepest input, in an
/// unoptimised build too.
pub const STACK: usize = 16 * limits::MIB;

/// For calls that may take long. It belongs to the process, so no server's stop waits for it.
pub static POOL: LazyLock<Runtime> = LazyLock::new(|| {
    let mut pool = Builder::new_multi_thread();
    pool.worker_threads(limits::LONG_CALLS)
        .thread_stack_size(STACK);
    pool.enable_time().build().expect("it needs only threads")
});

/// A thread that works until it is told to finish.
#[derive(Debug)]
pub struct Background {
    stop: Box<dyn Any + Send + Sync>,
    thread: JoinHandle<Result<(), Error>>,
}

impl Background {
    /// Dropping `stop`, such as a channel's sender, must make the work end.
    pub fn start(
        stop: impl Any + Send + Sync,
        work: impl FnOnce() -> Result<(), Error> + Send + 'static,
    ) -> Result<Self, Error> {
        let thread = thread_builder().spawn(work);
        let thread = thread.map_err(|cause| Error::io("start a thread", &cause))?;
        let stop = Box::new(stop);
        Ok(Self { stop, thread })
    }

    pub fn finish(self) -> Result<(), Error> {
        drop(self.stop);
        self.thread.join().map_err(Error::crashed)?
    }
}

fn thread_builder() -> thread::Builder {
    thread::Builder::new()
        .name("tray-mock".into())
        .stack_size(STACK)
}

pub fn on_large_stack<T: Send>(parse: impl FnOnce() -> T + Send) -> Result<T, String> {
    thread::scope(|scope| {
        let parser = thread_builder().spawn_scoped(scope, parse);
        let parser = parser.map_err(|cause| format!("cannot start a thread: {cause}"))?;
        parser.join().map_err(|_| "the parser crashed".into())
    })
}

/// Waits on a thread of its own, so that it works inside a caller's runtime too.
pub fn block_on<T: Send>(work: impl Future<Output = Result<T, Error>> + Send) -> Result<T, Error> {
    let runtime = || Builder::new_current_thread().build();
    let waited = on_large_stack(|| runtime().map(|runtime| runtime.block_on(work)));
    waited.map_err(Error::crashed)?.map_err(Error::crashed)?
}

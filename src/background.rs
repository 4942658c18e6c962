//! Threads of the server's own.

use std::any::Any;
use std::io;
use std::thread::{self, JoinHandle};

use parking_lot::Mutex;
use tokio::runtime::Builder;
use tokio::sync::{mpsc, oneshot};

use crate::error::Error;
use crate::limits;

/// The parsers of YAML, GraphQL and patterns recurse. This is room for their deepest input, in an
/// unoptimised build too.
pub const STACK: usize = 16 * limits::MIB;

/// How many threads stay waiting for [`on_own_thread`].
const MOST_IDLE: usize = 64;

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

/// For work that may take long. No other work waits for its thread, and neither does a server's stop.
/// tokio's pools take twice the time to hand work over, which a small request among a million users shows.
pub async fn on_own_thread<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<T> {
    type Job = Box<dyn FnOnce() + Send>;
    /// A thread ends with its sender.
    static IDLE: Mutex<Vec<mpsc::UnboundedSender<Job>>> = Mutex::new(Vec::new());
    let idle = IDLE.lock().pop();
    let thread = match idle {
        Some(thread) => thread,
        None => {
            let (sender, mut jobs) = mpsc::unbounded_channel::<Job>();
            thread_builder().spawn(move || {
                while let Some(job) = jobs.blocking_recv() {
                    job();
                }
            })?;
            sender
        }
    };
    let (done, result) = oneshot::channel();
    let _shows_below = thread.send(Box::new(|| drop(done.send(work()))));
    let result = result.await.expect("the work does not panic");
    let mut idle = IDLE.lock();
    idle.push(thread);
    idle.truncate(MOST_IDLE);
    Ok(result)
}

//! `--watch`: a thread that merges the seed file into the default account after each edit.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, SystemTime};

use crate::background::Background;
use crate::error::Error;
use crate::http::explain::mask::mask;
use crate::http::server::{LastMerge, Server};
use crate::log;
use crate::seed::{Seed, invalid};

/// The file is read once two looks in a row find it the same, so that an editor has finished
/// writing. Bind mounts often deliver no events, which is why this polls.
const INTERVAL: Duration = Duration::from_millis(500);

/// What tells that a file has changed, without reading it.
#[derive(Clone, PartialEq)]
struct Stamp {
    size: u64,
    modified: Option<SystemTime>,
    /// A file that is moved into place can have the old one's size and time.
    #[cfg(unix)]
    inode_and_change: (u64, i64, i64),
}

pub struct SeedFile {
    path: PathBuf,
    /// The file as it was last read, or `None` if it was missing.
    read_as: Option<Stamp>,
}

impl SeedFile {
    /// Call this before the seed is first read, so that no edit falls between the two.
    pub fn new(path: PathBuf) -> Self {
        let read_as = stamp(&path);
        Self { path, read_as }
    }

    pub fn keep_watching(mut self, server: Arc<Server>) -> Result<Background, Error> {
        let (stop, stopped) = mpsc::channel::<()>();
        let watch = move || {
            let mut seen = self.read_as.clone();
            while stopped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let before = std::mem::replace(&mut seen, stamp(&self.path));
                if seen != before || seen == self.read_as {
                    continue;
                }
                let seed = Seed::from_file(&self.path);
                // Otherwise it was written again while we read it.
                if stamp(&self.path) == seen {
                    self.read_as.clone_from(&seen);
                    for warning in seed.iter().flat_map(Seed::warnings) {
                        log::line(&format!("warning: {warning}"));
                    }
                    merge(seed, Some(&self.path), &server);
                }
            }
            Ok(())
        };
        Background::start(stop, watch)
    }
}

fn stamp(path: &Path) -> Option<Stamp> {
    #[cfg(unix)]
    use std::os::unix::fs::MetadataExt;

    let file = fs::metadata(path).ok()?;
    Some(Stamp {
        size: file.len(),
        modified: file.modified().ok(),
        #[cfg(unix)]
        inode_and_change: (file.ino(), file.ctime(), file.ctime_nsec()),
    })
}

/// Logs one line, and keeps the outcome for the dashboard. `path` is the seed's file, if it has one.
pub fn merge(seed: Result<Seed, Error>, path: Option<&Path>, server: &Server) {
    let name = path.map_or("the seed".into(), |path| path.display().to_string());
    let merged = seed.and_then(|seed| {
        // An empty file is a valid seed, but here it is more likely a save or a `seed pull` that failed.
        if path.is_some_and(|path| fs::metadata(path).is_ok_and(|file| file.len() == 0)) {
            return Err(invalid(format!(
                "{name} is empty; write {{}} if that is meant"
            )));
        }
        let warnings = seed.warnings().to_vec();
        let account = &server.store.default;
        let report = account.follow(seed).map_err(|mistake| match path {
            Some(path) => mistake.located_in_file(path),
            None => mistake.into(),
        })?;
        let time = chrono::Utc::now();
        Ok(LastMerge {
            time,
            report,
            warnings,
        })
    });
    let masked = |text: String| mask(&text, &server.store, None);
    let mut merges = server.merges.lock();
    match merged {
        Ok(merge) => {
            log::line(&masked(format!("merged {name}: {}", merge.report)));
            merges.last = Some(merge);
            merges.error = None;
        }
        Err(error) => {
            let cause = masked(error.to_string());
            log::line(&format!("error: {cause} (the account is as it was)"));
            merges.error = Some(cause);
        }
    }
}

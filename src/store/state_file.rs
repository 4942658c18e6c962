//! Keeps the default account in a file, from a thread of its own.

use std::fs::{self, File, Metadata, OpenOptions, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant, SystemTime};

use parking_lot::Mutex;

use crate::background::Background;
use crate::error::{Error, ErrorKind};
use crate::log;
use crate::seed::{Seed, invalid, older_versions, read};
use crate::store::account::Account;

/// How often the file catches up. A large account waits as long as its last write took.
const INTERVAL: Duration = Duration::from_millis(200);

const DRAFT: &str = ".tmp";
const LOCK: &str = ".lock";

/// Why the latest write failed, until one succeeds.
pub type WriteFailure = Arc<Mutex<Option<Error>>>;

pub struct StateFile {
    path: PathBuf,
    account: Arc<Account>,
    /// How many times a server has started from the file, or 0 if the seed filled it.
    pub restarts: u32,
    saved_revision: u64,
    /// The file as this server last read or wrote it.
    known_as: Option<Stamp>,
    /// Held so that a second server cannot overwrite this one's state.
    _lock: File,
}

/// What tells one file from another at the same path, without reading it.
#[derive(PartialEq)]
struct Stamp {
    size: u64,
    modified: Option<SystemTime>,
    #[cfg(unix)]
    inode: u64,
}

impl From<Metadata> for Stamp {
    fn from(file: Metadata) -> Self {
        Self {
            size: file.len(),
            modified: file.modified().ok(),
            #[cfg(unix)]
            inode: std::os::unix::fs::MetadataExt::ino(&file),
        }
    }
}

impl StateFile {
    /// Fills the account from the file, or from its seed if there is no file yet.
    pub fn open(path: &Path, account: Arc<Account>) -> Result<Self, Error> {
        // Renaming onto a symbolic link would replace the link, not the file that it names.
        let path = if path.is_symlink() {
            fs::canonicalize(path).map_err(|cause| failed("follow", path, &cause))?
        } else {
            path.to_owned()
        };
        let lock = lock(&path)?;
        let known_as = fs::metadata(&path).ok().map(Stamp::from);
        let restarts = match fs::read(&path) {
            Ok(bytes) => {
                let state = parse(&bytes).map_err(|error| {
                    let path = path.display();
                    invalid(format!(
                        "{path}: {error} (the state file was left as it is)"
                    ))
                })?;
                let restarts = state.0.restarts.unwrap_or(0).wrapping_add(1);
                account.use_ids_of_run(restarts.into());
                account.restore(&state)?;
                restarts
            }
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
                account.reset()?;
                0
            }
            Err(cause) => return Err(failed("read", &path, &cause)),
        };
        let mut file = Self {
            path,
            account,
            restarts,
            saved_revision: 0,
            known_as,
            _lock: lock,
        };
        // The new count is on disk before any id is handed out, so a crash cannot repeat one.
        file.catch_up()?;
        Ok(file)
    }

    /// Finishing the thread writes whatever is still unsaved.
    pub fn keep_saving(mut self, failure: WriteFailure) -> Result<Background, Error> {
        let (stop, stopped) = mpsc::channel::<()>();
        let save = move || {
            let mut pause = INTERVAL;
            while stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let started = Instant::now();
                let outcome = self.catch_up().err();
                pause = INTERVAL.max(started.elapsed());
                let before = std::mem::replace(&mut *failure.lock(), outcome.clone());
                match (before, outcome) {
                    (None, Some(error)) => log::line(&format!("error: {error}")),
                    (Some(_), None) => log::line("the state file is being written again"),
                    _ => {}
                }
            }
            self.save_at_stop()
        };
        Background::start(stop, save)
    }

    /// Somebody may have deleted the file, or its folder, since the last change.
    fn save_at_stop(&mut self) -> Result<(), Error> {
        if self.path.exists() {
            return self.catch_up();
        }
        create_folder(&self.path)?;
        self.write()
    }

    fn catch_up(&mut self) -> Result<(), Error> {
        let revision = self.account.revision();
        if revision != self.saved_revision || self.is_replaced() {
            self.write()?;
            self.saved_revision = revision;
        }
        Ok(())
    }

    /// Writes beside the file and renames, so that a kill leaves the old state or the new one.
    fn write(&mut self) -> Result<(), Error> {
        let mut document = self.account.saved_state();
        document.restarts = Some(self.restarts);
        older_versions::gather(&mut document);
        let draft = beside(&self.path, DRAFT);
        // It holds live tokens, and a leftover draft would keep its own mode.
        let _usually_missing = fs::remove_file(&draft);
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let file = options.write(true).create_new(true).open(&draft);
        let file = file.map_err(|cause| failed_beside(&self.path, &draft, &cause))?;
        let save = || -> io::Result<()> {
            let mut writer = BufWriter::new(file);
            serde_json::to_writer_pretty(&mut writer, &document)?;
            writer.write_all(b"\n")?;
            writer.into_inner()?.sync_all()?;
            let stamp = fs::metadata(&draft)?.into();
            self.keep_replacement()?;
            fs::rename(draft, &self.path)?;
            self.known_as = Some(stamp);
            Ok(())
        };
        save().map_err(|cause| failed("write", &self.path, &cause))
    }

    fn is_replaced(&self) -> bool {
        fs::metadata(&self.path).is_ok_and(|file| Some(file.into()) != self.known_as)
    }

    /// Moves a file that somebody else put here, such as a backup, out of the way of a write.
    fn keep_replacement(&self) -> io::Result<()> {
        if !self.is_replaced() {
            return Ok(());
        }
        let suffix = chrono::Utc::now().format(".replaced-%Y%m%dT%H%M%S%.6fZ");
        let kept = beside(&self.path, &suffix.to_string());
        fs::rename(&self.path, &kept)?;
        log::line(&format!(
            "warning: {} was replaced while the server ran, so that file is now {}; to start from \
             it, stop the server and move it back",
            self.path.display(),
            kept.display()
        ));
        Ok(())
    }
}

/// Stricter than a seed, because an emptied or cut-off file can still be valid YAML. The size limit
/// does not apply: whatever the server wrote, it must read again.
fn parse(bytes: &[u8]) -> Result<Seed, Error> {
    let text = read::decode(bytes).map_err(invalid)?;
    if text.trim().is_empty() {
        let advice = "a state file is a JSON object, and this is empty; delete it to start afresh";
        return Err(invalid(advice));
    }
    if !read::looks_like_json(&text) {
        return Err(invalid("a state file is a JSON object, and this is not"));
    }
    let state = Seed::from_text(&text)?;
    if state.0.version.is_none() {
        return Err(invalid("a state file has a `version`, and this has none"));
    }
    Ok(state)
}

/// Refuses a seed that is the state file, its draft or its lock file.
pub fn refuse_overwriting_seed(state: &Path, seed: &Path) -> Result<(), Error> {
    let real = |path: &Path| fs::canonicalize(path).ok();
    let state = real(state).unwrap_or_else(|| state.into());
    let written = ["", DRAFT, LOCK].map(|suffix| real(&beside(&state, suffix)));
    if real(seed).is_some_and(|seed| written.contains(&Some(seed))) {
        Err(Error::invalid(format!(
            "the state file would overwrite the seed {}; give it a name of its own",
            seed.display()
        )))
    } else {
        Ok(())
    }
}

fn create_folder(path: &Path) -> Result<(), Error> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).map_err(|cause| failed("write", path, &cause))
}

/// The lock file holds its owner's process id.
fn lock(path: &Path) -> Result<File, Error> {
    create_folder(path)?;
    let name = beside(path, LOCK);
    let mut options = OpenOptions::new();
    let file = options.write(true).create(true).truncate(false).open(&name);
    let mut file = file.map_err(|cause| failed_beside(path, &name, &cause))?;
    // Some network and container file systems have no locks; the state matters more.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        let owner = fs::read_to_string(name).unwrap_or_default().parse::<u32>();
        let owner = owner.map_or(String::new(), |id| format!("; stop process {id} first"));
        let path = path.display();
        let message = format!("another tray-mock is using the state file {path}{owner}");
        return Err(Error::new(ErrorKind::Io, message));
    }
    let _only_for_messages = file
        .set_len(0)
        .and_then(|()| write!(file, "{}", process::id()));
    Ok(file)
}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn failed(verb: &str, path: &Path, cause: &io::Error) -> Error {
    // Docker makes a directory for a file that is missing, and a mounted file cannot be replaced.
    let advice = match cause.kind() {
        io::ErrorKind::IsADirectory | io::ErrorKind::ResourceBusy => {
            "; it must be a plain file, so in a container mount its folder, not the file"
        }
        _ => "",
    };
    let message = format!(
        "cannot {verb} the state file {}: {cause}{advice}",
        path.display()
    );
    Error::new(ErrorKind::Io, message)
}

fn failed_beside(path: &Path, helper: &Path, cause: &io::Error) -> Error {
    let advice = if helper.exists() {
        "delete it if no other tray-mock is running"
    } else {
        "its folder must be writable, so in a container mount its folder, not the file"
    };
    let path = path.display();
    let helper = helper.display();
    let message = format!("cannot write the state file {path}: {helper}: {cause}; {advice}");
    Error::new(ErrorKind::Io, message)
}

//! The folder that keeps the authority: `ca.pem`, and beside it the key.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::time::SystemTime;

use rcgen::KeyPair;
use tempfile::NamedTempFile;

use super::authority;
use crate::error::{Error, ErrorKind};

pub const CERTIFICATE: &str = "ca.pem";
const KEY: &str = "ca-key.pem";

/// The authority's certificate and key, made on first use. A file that exists is never replaced.
pub fn open(folder: &Path, names: &[String]) -> Result<(String, KeyPair), Error> {
    let certificate = folder.join(CERTIFICATE);
    let key = folder.join(KEY);
    let failed = |cause| Error::io(format_args!("keep a CA in {}", folder.display()), &cause);
    let read = |path: &Path| {
        fs::read_to_string(path)
            .map_err(|cause| unusable(folder, format!("{}: {cause}", path.display())))
    };
    let is_new = !certificate.exists();
    if is_new && !key.exists() {
        let pem = KeyPair::generate().map_err(super::failed)?.serialize_pem();
        create(&key, &pem, 0o600).map_err(failed)?;
    }
    let key = KeyPair::from_pem(&read(&key)?);
    let key = key.map_err(|_| unusable(folder, format!("{KEY} is damaged")))?;
    if is_new {
        let root = authority::root(&key, names, SystemTime::now()).map_err(super::failed)?;
        create(&certificate, &root.pem(), 0o644).map_err(failed)?;
    }
    Ok((read(&certificate)?, key))
}

pub fn unusable(folder: &Path, cause: impl std::fmt::Display) -> Error {
    let message = format!(
        "the CA in {} cannot be used: {cause}; delete {CERTIFICATE} and {KEY} there to get a new \
         one, which clients must trust anew",
        folder.display()
    );
    Error::new(ErrorKind::Io, message)
}

/// Writes a whole file or none. Of servers that start together, the first wins and the rest use its.
#[cfg_attr(windows, expect(unused_variables))]
fn create(path: &Path, text: &str, mode: u32) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let mut draft = NamedTempFile::new_in(folder)?;
    draft.write_all(text.as_bytes())?;
    #[cfg(unix)]
    fs::set_permissions(&draft, std::os::unix::fs::PermissionsExt::from_mode(mode))?;
    match draft.persist_noclobber(path) {
        Err(lost) if lost.error.kind() != io::ErrorKind::AlreadyExists => Err(lost.error),
        _ => Ok(()),
    }
}

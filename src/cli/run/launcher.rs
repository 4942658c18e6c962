//! The `node` at the front of an intercepted command's `PATH`. It puts back the variables that a tool
//! has dropped, and runs the real Node. It is a link to this binary, since a shell script would not
//! hand every other variable on unchanged.

use std::ffi::OsString;
use std::os::unix::fs::{DirBuilderExt, symlink};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::{env, fs};

use super::FOLDER_PREFIX;
use super::intercept::Variables;
use crate::cli::CliResult;
use crate::cli::output::say;

/// The file beside the link that holds the variables.
const VARIABLES: &str = "variables.json";

/// `option` is what `NODE_OPTIONS` must have in it.
pub fn install(
    command: &mut Command,
    folder: &Path,
    mut variables: Variables,
    option: &str,
) -> CliResult {
    // Otherwise a script that looks for Node would find one.
    if which::which("node").is_err() {
        return Ok(());
    }
    for (name, value) in command.get_envs() {
        if let (Some(name), Some(value)) = (name.to_str(), value.and_then(|value| value.to_str()))
            && name.starts_with("TRAY_MOCK_")
        {
            variables.insert(name.into(), value.into());
        }
    }
    variables.insert("NODE_OPTIONS".into(), option.into());

    let bin = folder.join("bin");
    // It holds the master token.
    fs::DirBuilder::new().mode(0o700).create(&bin)?;
    fs::write(bin.join(VARIABLES), serde_json::to_vec(&variables)?)?;
    symlink(env::current_exe()?, bin.join("node"))?;
    let path = env::var_os("PATH").unwrap_or_default();
    let folders = std::iter::once(bin).chain(env::split_paths(&path));
    command.env("PATH", env::join_paths(folders)?);
    Ok(())
}

/// Becomes Node, if this process was started through the link. It returns only if it was not, or
/// with the status of a failure.
pub fn launch() -> Option<ExitCode> {
    let mut words = env::args_os();
    let called_as = words.next()?;
    if Path::new(&called_as).file_name()? != "node" {
        return None;
    }
    let is_launcher = |node: &Path| node.to_string_lossy().contains(FOLDER_PREFIX);
    let Some(node) = which::which_all("node")
        .ok()
        .and_then(|mut all| all.find(|node| !is_launcher(node)))
    else {
        say("node: not found");
        return Some(ExitCode::from(127));
    };
    let mut command = Command::new(node);
    // That may be a version manager's shim, which would find this link in turn. The preload puts the
    // link's folder back, for Node's children.
    let path = env::var_os("PATH").unwrap_or_default();
    let others = env::split_paths(&path).filter(|folder| !is_launcher(folder));
    command.env("PATH", env::join_paths(others).unwrap_or_default());
    for (name, ours) in saved_variables(&called_as).unwrap_or_default() {
        let own = env::var_os(&name).unwrap_or_default();
        if name == "NODE_OPTIONS" && !own.to_string_lossy().contains(FOLDER_PREFIX) {
            let mut options = OsString::from(ours + " ");
            options.push(own);
            command.env(name, options);
        } else if own.is_empty() {
            command.env(name, ours);
        }
    }
    say(format!("cannot run node: {}", command.args(words).exec()));
    Some(ExitCode::from(126))
}

fn saved_variables(called_as: &OsString) -> Option<Variables> {
    let link = which::which(called_as).ok()?;
    serde_json::from_slice(&fs::read(link.with_file_name(VARIABLES)).ok()?).ok()
}

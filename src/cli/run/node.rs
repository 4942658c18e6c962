//! Gets `preload.cjs` into every Node and Bun process of the command.
//!
//! `NODE_OPTIONS` does that until a script or a task runner replaces it. `PATH` nearly always
//! survives, so on Unix a launcher named `node` at its front puts the variables back.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::json;

use super::intercept::{Variables, host_of, own_options};
use crate::TrayMock;
use crate::cli::CliResult;
use crate::tray::hosts::{DOMAINS, HOSTS};

/// `variables` are what any program needs. `in_node` are the ones that differ inside Node.
pub fn redirect(
    command: &mut Command,
    tray: &TrayMock,
    folder: &Path,
    variables: &mut Variables,
    in_node: &BTreeMap<&str, Option<String>>,
) -> CliResult {
    let preload = folder.join("preload.cjs");
    // Node reads a quoted option much as JSON does.
    let option = format!("--require {}", json!(preload.to_string_lossy()));
    variables.insert("BUN_OPTIONS".into(), bun_options(&preload));
    let settings = json!({
        "host": host_of(tray).trim_matches(['[', ']']),
        "port": tray.address().port(),
        "hosts": HOSTS,
        "domains": DOMAINS,
        "option": option,
        "variables": variables,
        "inNode": in_node,
    });
    fs::write(preload, include_str!("preload.cjs"))?;
    fs::write(folder.join("mock.json"), settings.to_string())?;
    let own = own_options("NODE_OPTIONS", "--require \"");
    command.env("NODE_OPTIONS", format!("{option} {own}").trim_end());
    #[cfg(unix)]
    super::launcher::install(command, folder, variables.clone(), &option)?;
    Ok(())
}

/// Bun reads no `NODE_OPTIONS`. In its own variable, quotes must be around a whole option.
fn bun_options(preload: &Path) -> String {
    let start = "\"--preload=";
    let path = preload.to_string_lossy().replace('\\', "/");
    format!("{start}{path}\" {}", own_options("BUN_OPTIONS", start))
        .trim_end()
        .into()
}

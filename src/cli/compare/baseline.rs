//! `--baseline`: an earlier `--json` report, whose differences no longer count.

use std::path::Path;

use serde::Deserialize;
use serde_json::Value;

use crate::seed::read::decode;

#[derive(Default, Deserialize)]
pub struct Baseline {
    schema: Option<Vec<Value>>,
    probes: Vec<Value>,
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Self, String> {
        let bytes = std::fs::read(path)
            .map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
        let text = decode(&bytes).map_err(|cause| format!("{}: {cause}", path.display()))?;
        serde_json::from_str(&text).map_err(|cause| {
            format!(
                "{} is not a report from `compare --json`: {cause}",
                path.display()
            )
        })
    }

    /// Whether it has this schema difference or this probe, with the same result on both sides.
    pub fn lists(&self, entry: &impl serde::Serialize) -> bool {
        let entry = serde_json::to_value(entry).unwrap_or_default();
        let mut earlier = self.schema.iter().flatten().chain(&self.probes);
        earlier.any(|earlier| {
            ["path", "name", "here", "there"]
                .iter()
                .all(|key| earlier[key] == entry[key])
        })
    }
}

use std::path::PathBuf;

use tempfile::TempDir;

use super::Process;

/// A seed and a state file, on which the binary can start again and again.
pub struct DevStack {
    pub seed: PathBuf,
    pub state: PathBuf,
    _folder: TempDir,
}

impl DevStack {
    pub fn new(seed_text: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let seed = folder.path().join("seed.yaml");
        std::fs::write(&seed, seed_text).unwrap();
        Self {
            seed,
            state: folder.path().join("data/state.json"),
            _folder: folder,
        }
    }

    pub fn start(&self, more: &[&str]) -> Process {
        let [seed, state] = [&self.seed, &self.state].map(|path| path.to_str().unwrap());
        let files = ["--stop-on-eof", "--seed", seed, "--state-file", state];
        Process::start(&[&files, more].concat())
    }
}

use std::path::PathBuf;

use tempfile::TempDir;

use super::{Actor, Process, TestApp, TrayMock, Value, json};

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

    /// Starts a server in this process, from this seed and the state that the last one left.
    pub async fn restart(&self, seed_text: &str) -> TestApp {
        std::fs::write(&self.seed, seed_text).unwrap();
        let builder = TrayMock::builder().seed_file(&self.seed);
        TestApp::with(builder.state_file(&self.state)).await
    }

    pub fn start(&self, more: &[&str]) -> Process {
        let [seed, state] = [&self.seed, &self.state].map(|path| path.to_str().unwrap());
        let files = ["--stop-on-eof", "--seed", seed, "--state-file", state];
        Process::start(&[&files, more].concat())
    }
}

const EVERYTHING: &str = "{ viewer {
  solutions { edges { node { ...solution } } }
  authentications { edges { node {
    id name customFields service { id name title } serviceEnvironment { id title }
  } } }
  solutionInstances { edges { node {
    id name enabled created owner solution { ...solution }
    configValues { externalId value } authValues { externalId authId }
    solutionVersionFlags { hasNewerVersion requiresUserInputToUpdateVersion }
    workflows { edges { node { id sourceWorkflowId sourceWorkflowName triggerUrl } } }
  } } }
} }
fragment solution on Solution {
  id title description tags configSlots { externalId defaultValue } authSlots { externalId }
}";

impl Actor {
    /// All that Tray's API shows to the master and to the holders of these tokens, without the port.
    pub async fn answers(&self, tokens: &[String]) -> Value {
        let users = "{ users { edges { node { id name externalUserId isTestUser } } } }";
        let mut replies = vec![
            self.send(users).await.root(),
            self.send(EVERYTHING).await.root(),
        ];
        let connectors = super::Reply::to(self.request("GET", "/core/v1/connectors"));
        replies.push(connectors.await.is(200).body);
        for token in tokens {
            replies.push(self.bearing(token).send(EVERYTHING).await.body);
        }
        serde_json::from_str(&json!(replies).to_string().replace(&self.url, "")).unwrap()
    }
}

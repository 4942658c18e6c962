use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

use super::{Actor, Value, text};

/// The real binary, without the developer's own `TRAY_MOCK_*` settings.
pub fn binary(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tray-mock"));
    for (name, _) in std::env::vars_os() {
        if name.to_string_lossy().starts_with("TRAY_MOCK_") {
            command.env_remove(name);
        }
    }
    command
        .args(arguments)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

/// A running binary, killed when dropped.
pub struct Process {
    child: Child,
    pub ready: Value,
    pub master: Actor,
}

impl Process {
    pub fn start(arguments: &[&str]) -> Self {
        Self::spawn(binary(&["--port", "0", "--json"]).args(arguments))
    }

    pub fn spawn(command: &mut Command) -> Self {
        let mut child = command.spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap())
            .read_line(&mut line)
            .unwrap();
        let Ok(ready) = serde_json::from_str::<Value>(&line) else {
            child.kill().unwrap();
            panic!("it printed {line:?}, then {:?}", child.wait_with_output());
        };
        let master = Actor::new(&text(&ready["url"]), &text(&ready["masterToken"]));
        Self {
            child,
            ready,
            master,
        }
    }

    pub fn port(&self) -> &str {
        self.master.url.rsplit(':').next().unwrap()
    }

    /// Sends a signal, and returns the exit code and stderr.
    #[cfg(unix)]
    pub fn signal(mut self, name: &str) -> (Option<i32>, String) {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        let mut log = String::new();
        self.child
            .stderr
            .take()
            .unwrap()
            .read_to_string(&mut log)
            .unwrap();
        (self.child.wait().unwrap().code(), log)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use super::{Actor, Value, in_time_blocking, text};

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

#[derive(Debug)]
pub struct Ended {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a command to its end, with no input.
pub fn finish(command: &mut Command) -> Ended {
    let child = command.stdin(Stdio::null()).spawn().unwrap();
    let output = in_time_blocking(|| child.wait_with_output().unwrap());
    Ended {
        code: output.status.code().unwrap_or(-1),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// Under `nohup`, children inherit that SIGHUP is ignored. They do not inherit a handler, so after
/// this they start with the default.
#[cfg(unix)]
pub fn let_children_hear_hang_up() {
    use tokio::signal::unix::{SignalKind, signal};
    drop(signal(SignalKind::hangup()).unwrap());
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
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let line = in_time_blocking(move || lines.next().transpose().unwrap().unwrap_or_default());
        let Ok(ready) = serde_json::from_str::<Value>(&line) else {
            child.kill().unwrap();
            let rest = in_time_blocking(|| child.wait_with_output());
            panic!("it printed {line:?}, then {rest:?}");
        };
        let master = Actor::new(&text(&ready["url"]), &text(&ready["masterToken"]));
        Self {
            child,
            ready,
            master,
        }
    }

    pub async fn open(&self) -> tokio::net::TcpStream {
        let address = format!("127.0.0.1:{}", self.port());
        tokio::net::TcpStream::connect(address).await.unwrap()
    }

    pub fn port(&self) -> &str {
        self.master.url.rsplit(':').next().unwrap()
    }

    #[cfg(unix)]
    pub fn id(&self) -> u32 {
        self.child.id()
    }

    #[cfg(unix)]
    pub fn send_signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
    }

    /// Sends a signal, and returns the exit code and stderr.
    #[cfg(unix)]
    pub fn signal(self, name: &str) -> (Option<i32>, String) {
        self.send_signal(name);
        self.last_words()
    }

    pub fn log_lines(&mut self) -> impl Iterator<Item = String> + use<> {
        let stderr = BufReader::new(self.child.stderr.take().unwrap());
        stderr.lines().map(Result::unwrap)
    }

    pub fn close_stdin(mut self) -> (Option<i32>, String) {
        drop(self.child.stdin.take());
        self.last_words()
    }

    /// Waits for the exit code, without reading stderr.
    #[cfg(unix)]
    pub async fn ended(&mut self) -> Option<i32> {
        let child = std::cell::RefCell::new(&mut self.child);
        let has_ended = async || child.borrow_mut().try_wait().unwrap().is_some();
        super::eventually("the process ends", has_ended).await;
        self.child.wait().unwrap().code()
    }

    fn last_words(mut self) -> (Option<i32>, String) {
        let stderr = self.child.stderr.take().unwrap();
        // Its stderr closes only as it exits.
        let log = in_time_blocking(|| std::io::read_to_string(stderr).unwrap());
        (self.child.wait().unwrap().code(), log)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

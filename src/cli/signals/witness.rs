//! Tells whether a signal came to our whole process group, as Ctrl-C does, or to us alone. A signal's
//! sender does not tell that on every system. So an idle `cat` waits in our group, and such a signal
//! kills it.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

/// The system signals a group's members one after another, and may have reached us first.
const DELIVERY_TIME: Duration = Duration::from_millis(20);

/// It ends with us, since its input closes.
pub struct Witness(Child);

impl Witness {
    /// `None` where there is no shell, as in the container image.
    pub fn start() -> Option<Self> {
        // SIGQUIT must leave no core file. `command -p` finds cat whatever the user's PATH is.
        let cat = Command::new("/bin/sh")
            .args(["-c", r#"ulimit -c 0; exec "$(command -pv cat)""#])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let mut witness = Self(cat.ok()?);
        witness.answers().then_some(witness)
    }

    pub fn was_signalled(&mut self) -> bool {
        std::thread::sleep(DELIVERY_TIME);
        !self.answers()
    }

    /// A process that has been sent a deadly signal runs no further, so it cannot echo a byte.
    fn answers(&mut self) -> bool {
        let (Some(input), Some(output)) = (&mut self.0.stdin, &mut self.0.stdout) else {
            return false;
        };
        input.write_all(b"?").is_ok() && output.read_exact(&mut [0]).is_ok()
    }
}

impl Drop for Witness {
    fn drop(&mut self) {
        let _only_to_free_its_id = self.0.wait();
    }
}

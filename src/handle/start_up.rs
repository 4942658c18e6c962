//! What a server says at start-up about its seed and its state file.

use std::path::Path;

/// Says which of two files is in use, since an edit to the other seems to do nothing.
pub fn origin(seed: &Path, state: &Path, restarts: u32) -> String {
    let seed = seed.display();
    let state = state.display();
    match restarts {
        0 => format!("started from the seed {seed}; from now on the state file {state} wins"),
        _ => format!(
            "started from the state file {state}, not from the seed {seed}; \
             POST /_mock/reset returns to the seed"
        ),
    }
}

/// The first few phrases, for one line of the log.
pub fn shortened(phrases: &[String]) -> String {
    const MOST: usize = 8;
    match phrases.split_at_checked(MOST) {
        Some((first, rest @ [_, ..])) => format!("{}, and {} more", first.join(", "), rest.len()),
        _ => phrases.join(", "),
    }
}

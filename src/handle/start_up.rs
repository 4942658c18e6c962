//! What a server says at start-up about its seed and its state file.

use std::path::Path;

use crate::seed::merge;
use crate::store::account::Account;
use crate::tray::clock::with_millis;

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

/// Names what the seed has and the account, as the state file filled it, does not.
pub fn lacking(account: &Account) -> Option<String> {
    let seed = account.seed();
    let names = account.read(|data| merge::lacking(&seed.0, data));
    (!names.is_empty()).then(|| {
        let names = shortened(&names);
        format!("warning: the seed has {names}, which the state file lacks; --watch adds them")
    })
}

/// A clock that was moved last week explains today's odd expiries.
pub fn saved_clock(account: &Account) -> Option<String> {
    let clock = account.read(|data| data.clock);
    let now = with_millis(clock.now());
    let state = match clock.frozen_at {
        Some(_) => format!("frozen at {now}"),
        None if clock.offset_microseconds.unsigned_abs() < 1_000_000 => return None,
        None => format!("moved, and shows {now}"),
    };
    Some(format!(
        "warning: the saved clock is {state}; POST /_mock/clock sets it"
    ))
}

/// The first few phrases, for one line of the log.
pub fn shortened(phrases: &[String]) -> String {
    const MOST: usize = 8;
    match phrases.split_at_checked(MOST) {
        Some((first, rest @ [_, ..])) => format!("{}, and {} more", first.join(", "), rest.len()),
        _ => phrases.join(", "),
    }
}

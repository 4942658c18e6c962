//! Every bound that the server enforces. docs/reference.md lists them for users.

use std::time::Duration;

pub const MIB: usize = 1 << 20;

/// A request body, unless it is a seed or state document.
pub const BODY: usize = MIB;
/// A seed or state document.
pub const SEED: usize = 256 * MIB;
/// Levels of nesting in a GraphQL document or its variables.
pub const NESTING: usize = 64;
/// Levels of nesting in a seed's free-form value. A state file adds some, and must stay readable.
pub const VALUE_NESTING: usize = 128;
/// Fields in one operation, with fragments expanded.
pub const FIELDS: usize = 10_000;
/// A document with its fragments written out, and its arguments with their variables filled in.
pub const EXPANDED: usize = 8 * MIB;
/// The result of an operation, in which aliases and shared solutions can repeat data without end.
pub const RESULT: usize = 128 * MIB;
/// What each user, instance and authentication adds to that limit, so that all can be listed.
pub const RESULT_PER_ROW: usize = 2 << 10;
/// Each list of slots or workflows in a solution, and a service's environments. They are searched
/// item by item, so without this a seed's cost could grow with the square of its size.
pub const PARTS: usize = 1_000;
/// Levels and subschemas of a seed's JSON Schema, with its references written out.
pub const SCHEMA_NESTING: usize = 32;
pub const SCHEMA_PARTS: usize = 10_000;
/// The work of checking one value against a schema. A step is about one keyword.
pub const SCHEMA_STEPS: usize = 20_000_000;
/// The text of one pattern.
pub const PATTERN: usize = 16 << 10;
/// The least counts of one pattern's repeated groups, multiplied.
pub const PATTERN_REPEATS: u64 = 1_000_000;
/// Checking one value against a schema that has patterns, whose matches count no steps.
pub const PATTERN_TIME: Duration = Duration::from_secs(1);
pub const ACCOUNTS: usize = 10_000;
pub const JOURNAL_ENTRIES: usize = 1_000;
pub const JOURNAL_BYTES: usize = 4 * MIB;
/// How many times larger than its request a journal entry's `inputs` may be.
pub const INPUT_GROWTH: usize = 32;
/// Faults waiting in one account.
pub const FAULTS: usize = 1_000;
/// A fault's body, and again its headers.
pub const FAULT_REPLY: usize = 64 << 10;
pub const FAULT_DELAY_MS: u64 = 600_000;
/// Dead credentials in an account, and removed rows in each of its tables.
pub const REMEMBERED: usize = 10_000;
/// Not a bound: an account with more rows is large, and its requests run aside.
pub const MANY_ROWS: usize = 10_000;
/// Nor are these: a larger body, and a check of more steps, are moved aside too.
pub const LARGE_BODY: u64 = 32 << 10;
pub const FEW_STEPS: usize = 20_000;
/// Waiting for the receiver of the expiring-auth message.
#[cfg(feature = "webhook")]
pub const WEBHOOK_TIME: Duration = Duration::from_secs(10);
/// Reading a request's head, and again its body.
pub const READ_TIME: Duration = Duration::from_secs(30);
/// A connection between requests, whose client may be paused in a debugger.
pub const IDLE_TIME: Duration = Duration::from_secs(3600);

/// How deeply a JSON text nests, measured without parsing it.
pub fn json_nesting(json: &str) -> usize {
    let mut depth = 0_usize;
    let mut deepest = 0;
    let mut in_string = false;
    let mut bytes = json.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => {
                bytes.next();
            }
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => {
                depth += 1;
                deepest = deepest.max(depth);
            }
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    deepest
}

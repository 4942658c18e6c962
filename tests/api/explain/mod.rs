//! Hints and the log.

mod hints;
mod secrets;

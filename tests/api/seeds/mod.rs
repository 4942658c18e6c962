//! Seeds and state files, and how they are merged.

mod hand_edited;
mod merge_undo;
mod merges;
mod reading;
mod restarts;
pub mod saved_reply;
mod state_file;
mod values;
mod watch;

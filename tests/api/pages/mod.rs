//! The wizard and the auth dialog.

mod finishing;
pub mod forms;

//! Tray's APIs, and the one pipeline that their requests go through.

pub mod fault_check;
pub mod graphql;
pub mod pipeline;
pub mod record;
pub mod rest;
pub mod triggers;

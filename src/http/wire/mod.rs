//! HTTP as it travels: bodies, media types, hosts, CORS, errors and replies.

pub mod body;
pub mod cors;
pub mod error;
pub mod host;
pub mod media;
pub mod reply;

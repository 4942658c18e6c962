//! HTTP as it travels: bodies, media types, hosts, CORS and replies.

pub mod body;
pub mod cors;
pub mod host;
pub mod media;
pub mod reply;

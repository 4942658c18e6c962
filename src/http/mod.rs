//! The router, its middleware, and the routes under it. To follow a request, read `router` and then
//! `pipeline`.

mod advice;
pub mod aim;
pub mod app;
mod aside;
mod bearer;
mod body;
mod built_in_token;
pub mod control;
pub mod cors;
mod graphql;
mod host;
pub mod journal;
pub mod mask;
mod media;
mod outcome;
mod pages;
mod pipeline;
mod placeholders;
mod record;
pub mod reply;
pub mod report;
pub mod request_log;
pub mod rest;
pub mod router;
pub mod server;
pub mod triggers;
#[cfg_attr(not(feature = "webhook"), path = "webhook/off.rs")]
pub mod webhook;

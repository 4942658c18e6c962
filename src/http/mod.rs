//! The router, its middleware, and the routes under it. To follow a request, read `router` and then
//! `api/pipeline`.

pub mod api;
pub mod app;
mod bearer;
mod built_in_token;
pub mod control;
pub mod explain;
mod long_work;
mod pages;
pub mod router;
pub mod server;
#[cfg_attr(not(feature = "webhook"), path = "webhook/off.rs")]
pub mod webhook;
pub mod wire;

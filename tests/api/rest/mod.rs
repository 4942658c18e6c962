//! Tray's REST API, and the schemas that it checks.

mod patterns;
mod routes;
mod schemas;

//! Connections, tokens and limits, whatever the route.

mod built_in_token;
mod connections;
mod https;
mod limits;
mod long_work;
mod proxy;
mod routes;

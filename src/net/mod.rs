//! Sockets: listening, connections, timeouts, TLS and the proxy. It hands each request to `http`.

pub mod connection;
pub mod listen;
mod proxy;
pub mod serve;
mod stream;
mod timeouts;
#[cfg_attr(not(feature = "tls"), path = "tls/off.rs")]
pub mod tls;

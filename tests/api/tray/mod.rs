//! Tray's rules, as its GraphQL API shows them.

mod access;
mod authentications;
mod credentials;
mod expiring_auth;
mod instances;
mod master_code;
mod model;
mod paging;
mod regions;
mod triggers;
mod users;
mod versions;

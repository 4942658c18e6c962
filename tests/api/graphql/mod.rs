//! GraphQL itself: documents, variables and transport.

mod generated;
mod transport;
mod validation;

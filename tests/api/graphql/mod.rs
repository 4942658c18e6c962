//! GraphQL itself: documents, variables and transport.

mod generated;
mod resolvers;
mod transport;
mod validation;
mod wording;

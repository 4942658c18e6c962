//! The mock's own API.

mod accounts;
mod api;
mod clock;
mod fault_filters;
mod faults;
mod fixed_token;
mod journal;
mod journal_inputs;
mod leases;
mod reset;
mod savepoints;
mod seeded_tokens;
mod state;
mod unmatched;
mod users;

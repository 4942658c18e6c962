//! Tests over real HTTP: one binary, so that linking is short, and a module per topic.

mod accounts;
mod authentications;
mod cli;
mod clock;
mod connections;
mod control;
mod credentials;
mod faults;
mod generated;
mod hand_edited;
mod instances;
mod journal;
mod limits;
mod model;
mod pages;
mod paging;
mod seeds;
mod state;
mod state_file;
mod strictness;
mod support;
mod surroundings;
mod transport;
mod users;
mod values;
mod versions;

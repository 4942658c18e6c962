//! The command line.

mod compare;
mod environment;
mod pull;
mod remote;
mod run;
mod serve;

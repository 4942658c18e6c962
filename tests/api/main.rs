//! Tests over real HTTP: one binary, so that linking is short, and a folder per subject.

mod cli;
mod control;
mod explain;
mod graphql;
mod pages;
mod rest;
mod seeds;
mod server;
mod support;
mod tray;

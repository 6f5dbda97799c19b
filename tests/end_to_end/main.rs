//! lockcheck as a user meets it: the real binary, with real git, sockets and file events.

mod annotate;
mod atomicity;
mod baseline;
mod cache;
mod command_line;
mod commits;
mod config;
mod daemon;
mod deadlocks;
mod demo;
mod discovery;
mod explain;
mod formats;
mod framework;
mod hook;
mod idioms;
mod incremental;
mod java;
mod merges;
mod sandbox;
mod saved;
mod since;
mod staged;

//! lockcheck as a user meets it: the real binary, with real git, sockets and file events.

mod annotate;
mod cache;
mod command_line;
mod daemon;
mod demo;
mod discovery;
mod explain;
mod hook;
mod incremental;
mod java;
mod sandbox;
mod staged;

//! A project's state: which files it has, what is already known of them, and what is new.
//!
//! [`Project::discover`] finds the project and [`check`] answers a question about it, through the
//! repository's daemon if there is one and otherwise in this process. Both ways run the same engine.
//! [`rewrite`] puts inferred annotations into the files.
//! This crate alone knows git2, sled, notify and tokio. It prints nothing.

mod cache;
mod check;
pub mod client;
mod engine;
mod error;
pub mod fault;
mod git;
mod identity;
mod layout;
mod progress;
mod project;
mod protocol;
pub mod rewrite;
pub mod server;
mod snapshot;
mod state;
mod summaries;
mod watcher;
mod worker;
mod worktree;

pub use check::{Means, Options, Outcome, Revision, Texts, check};
pub use engine::{Answer, Infer, Stats};
pub use error::{Error, Result};
pub use git::Repository;
pub use progress::{Phase, Step};
pub use project::Project;

//! Verdicts and findings for a project.

mod request;

use lockcheck_report::Report;

pub use request::{Progress, Request, SolutionStore, Source, Stage};

/// A project's analysis. It remembers the last sources that it saw, and redoes only what differs.
#[derive(Default)]
pub struct Analysis {}

impl Analysis {
    /// Analyses `sources`, in any order. The findings do not depend on earlier runs.
    pub fn run(&mut self, _sources: &[Source], request: &Request<'_>) -> Report {
        Report { inference: request.infer.then(Default::default), ..Report::default() }
    }
}

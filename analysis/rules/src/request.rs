//! What a caller hands to an analysis.

use std::sync::Arc;

use lockcheck_report::Standing;
use lockcheck_summary::Summary;

/// One file of a project.
#[derive(Clone)]
pub struct Source {
    /// Relative to the project, with `/`.
    pub path: Arc<str>,
    pub summary: Arc<Summary>,
}

/// Keeps solved slices beyond the life of an [`Analysis`](crate::Analysis). It may forget any of them.
pub trait SolutionStore: Sync {
    fn get(&self, slice: u128) -> Option<Vec<u8>>;
    fn put(&self, slice: u128, solution: &[u8]);
}

/// The stages of a run, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Linking,
    Solving,
}

/// Told of each unit of work as `(stage, done, total)`, from any thread.
pub type Progress<'a> = &'a (dyn Fn(Stage, usize, usize) + Sync);

#[derive(Clone, Copy, Default)]
pub struct Request<'a> {
    /// Report every `unverified` field.
    pub strict: bool,
    /// Fill in [`Report::inference`](lockcheck_report::Report::inference).
    pub infer: bool,
    /// With `infer`, also fill in the rewrites that would add annotations.
    pub annotate: bool,
    /// Explain the fields whose symbols end in this.
    pub explain: Option<&'a str>,
    /// The revision to compare with. Its findings are left out.
    pub base: Option<&'a Standing>,
    pub store: Option<&'a dyn SolutionStore>,
    pub progress: Option<Progress<'a>>,
}

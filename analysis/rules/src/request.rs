//! What a caller hands to an analysis.

use std::sync::Arc;

use lockcheck_report::{Levels, Sought, Standing};
use lockcheck_summary::Summary;

use crate::Renames;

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

/// A revision to compare with.
pub struct Base {
    pub standing: Arc<Standing>,
    pub renames: Renames,
}

#[derive(Clone, Copy, Default)]
pub struct Request<'a> {
    pub levels: Levels,
    /// Fill in [`Report::inference`](lockcheck_report::Report::inference).
    pub infer: bool,
    /// With `infer`, also fill in the rewrites that would add annotations.
    pub annotate: bool,
    /// Fill in [`Report::graph`](lockcheck_report::Report::graph).
    pub graph: bool,
    /// Saves the work of preparing for another run. If one follows, it starts afresh.
    pub is_last: bool,
    /// With `infer`, keep to this file, and fill in its fixes in place of atomicities and rewrites.
    pub file: Option<&'a str>,
    pub explain: Option<&'a Sought>,
    /// The findings that any of these has are left out. A merge has several.
    pub bases: &'a [Base],
    /// So are those that this accepts. Its guards shape the report's own standing too.
    pub baseline: Option<&'a Standing>,
    pub store: Option<&'a dyn SolutionStore>,
    pub progress: Option<Progress<'a>>,
}

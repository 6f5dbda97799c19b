//! Verdicts and findings for a project.
//!
//! Each field is judged alone, on the slice of the program that bears on it. This crate is the way
//! into the analysis, and does no I/O.

mod blame;
mod candidates;
mod evidence;
mod exposure;
mod judge;
mod occurrences;
mod race;
mod report;
mod request;
mod slice;
mod solutions;
mod spelling;
mod suppress;
mod threads;
mod trace;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use lockcheck_flow::{Facts, timed};
use lockcheck_link::{FieldId, Program};
use lockcheck_report::Report;
use rayon::prelude::*;

pub use request::{Progress, Request, SolutionStore, Source, Stage};

use crate::judge::Judge;
use crate::solutions::Solutions;

/// A field that takes longer than this to judge is named in the log.
const SLOW_FIELD: Duration = Duration::from_millis(5);

/// A project's analysis. It remembers the last sources that it saw, and redoes only what differs.
#[derive(Default)]
pub struct Analysis {
    program: Program,
    solutions: Solutions,
}

impl Analysis {
    /// Analyses `sources`, in any order. The findings do not depend on earlier runs.
    pub fn run(&mut self, sources: &[Source], request: &Request<'_>) -> Report {
        let progress =
            |stage, done, total| request.progress.into_iter().for_each(|tell| tell(stage, done, total));
        let files = sources.iter().map(|source| (&source.path, &source.summary));
        let files_linked = timed("link", || {
            self.program.update(files, &|done, total| progress(Stage::Linking, done, total))
        });
        let facts = Facts::new(&self.program);
        let fields_of =
            |&file| facts.world.file(file).summary.fields.iter().map(move |(idx, _)| FieldId { file, idx });
        let fields: Vec<_> = self.program.files().iter().flat_map(fields_of).collect();

        let done = AtomicUsize::new(0);
        let judge = |&field| {
            let start = Instant::now();
            let judgement = Judge::new(&facts, &self.solutions, request, field).judge();
            if start.elapsed() > SLOW_FIELD {
                tracing::debug!("{}: {:.1?}", spelling::Speller(&facts).field_symbol(field), start.elapsed());
            }
            progress(Stage::Solving, done.fetch_add(1, Ordering::Relaxed) + 1, fields.len());
            judgement
        };
        let judgements: Vec<_> = timed("judge", || fields.par_iter().map(judge).collect());
        self.solutions.forget_unused();
        let mut report = timed("report", || report::assemble(&facts, request, judgements));
        report.work.files_linked = files_linked;
        report
    }
}

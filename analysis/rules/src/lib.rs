//! Verdicts and findings for a project.
//!
//! Each field is judged alone, on the slice of the program that bears on it. This crate is the way
//! into the analysis, and does no I/O.

mod accuse;
mod annotate;
mod atomicity;
mod blame;
mod candidates;
mod charge;
mod checks;
mod declared;
mod evidence;
mod explain;
mod exposure;
mod holders;
mod judge;
mod lookup;
mod memo;
mod newness;
mod occurrences;
mod order;
mod race;
mod report;
mod request;
mod search;
mod slice;
mod solutions;
mod spelling;
mod suppress;
mod threads;
mod trace;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use lockcheck_flow::{Facts, timed};
use lockcheck_link::reads::{self, Part};
use lockcheck_link::{FileId, Idioms, Program};
use lockcheck_report::{Report, Work};
use rayon::prelude::*;

pub use newness::Renames;
pub use request::{Base, Progress, Request, SolutionStore, Source, Stage};

use crate::annotate::Planner;
use crate::atomicity::Verdicts;
use crate::judge::Judge;
use crate::memo::{Checked, Memo, Remembered};
use crate::order::Cycles;
use crate::solutions::Solutions;
use crate::spelling::Speller;

/// A field that takes longer than this to judge is named in the log.
const SLOW_FIELD: Duration = Duration::from_millis(5);

/// A project's analysis. It remembers the last sources that it saw, and redoes only what differs.
#[derive(Default)]
pub struct Analysis {
    program: Program,
    solutions: Solutions,
    memo: Memo,
}

impl Analysis {
    pub fn new(idioms: Idioms) -> Self {
        Self { program: Program::new(idioms), ..Self::default() }
    }

    pub fn idioms(&self) -> &Idioms {
        self.program.world().idioms()
    }

    /// Analyses `sources`, in any order. The findings do not depend on earlier runs.
    pub fn run(&mut self, sources: &[Source], request: &Request<'_>) -> Report {
        let progress =
            |stage, done, total| request.progress.into_iter().for_each(|tell| tell(stage, done, total));
        let files = sources.iter().map(|source| (&source.path, &source.summary));
        let files_linked = timed("link", || {
            self.program.update(files, &|done, total| progress(Stage::Linking, done, total))
        });
        let facts = Facts::new(&self.program);
        timed("digests", || self.memo.advance(facts.digests()));

        let fields = lookup::members(&facts, self.program.files()).fields;
        let is_current = |field| {
            let is_same = |before: &Option<String>| *before == judge::guard_before(&facts, request, field);
            self.memo
                .get(field)
                .is_some_and(|remembered| remembered.guard_before.as_ref().is_none_or(is_same))
        };
        let stale: Vec<_> = fields.par_iter().copied().filter(|&field| !is_current(field)).collect();
        let done = AtomicUsize::new(0);
        let judge = |&field| {
            let judged = judge_afresh(Judge::new(&facts, &self.solutions, request, field));
            progress(Stage::Solving, done.fetch_add(1, Ordering::Relaxed) + 1, stale.len());
            judged
        };
        let judged: Vec<_> = timed("judge", || stale.par_iter().with_max_len(16).map(judge).collect());

        let mut work =
            Work { fields: fields.len(), files_linked, fields_judged: stale.len(), ..Work::default() };
        for (field, (remembered, sat_calls)) in stale.into_iter().zip(judged) {
            work.fields_solved += usize::from(sat_calls > 0);
            work.sat_calls += sat_calls;
            self.memo.insert(field, remembered);
        }
        self.memo.follow_verdicts();
        let unchecked: Vec<_> =
            self.program.files().iter().copied().filter(|file| !self.memo.files.contains_key(file)).collect();
        let checked: Vec<_> = timed("check files", || {
            unchecked
                .par_iter()
                .with_max_len(8)
                .map(|&file| (file, check_afresh(&facts, &self.memo, file)))
                .collect()
        });
        tracing::debug!("files checked: {}", checked.len());
        self.memo.files.extend(checked);
        let checked = || self.program.files().iter().map(|file| &self.memo.files[file]);
        let cycles =
            timed("cycles", || Cycles::find(&facts, checked().flat_map(|checked| &checked.edges).collect()));
        let cyclic = cycles.charges(&facts);
        let charges = checked().flat_map(|checked| &checked.charges).chain(&cyclic);
        let conclusions: Vec<_> =
            fields.iter().filter_map(|&field| Some((field, &*self.memo.get(field)?.conclusion))).collect();
        let (mut report, fixable) =
            timed("report", || report::assemble(&facts, request, &conclusions, charges.collect()));
        let is_safe = |field| self.memo.is_safe(field);
        let verdicts = Verdicts::new(&is_safe);
        if let Some(inference) = &mut report.inference {
            let planner = || Planner::new(&facts, &self.solutions, request);
            match request.file {
                Some(path) => inference.fixes = planner().fixes(path, &conclusions, &fixable),
                None if request.annotate => inference.rewrites = planner().rewrites(&conclusions, &fixable),
                None => inference.atomicities = timed("atomicities", || atomicity::list(&facts, &verdicts)),
            }
        }
        let sought = request.explain.map(|sought| lookup::find(&facts, sought)).unwrap_or_default();
        let explanations = explain::fields(&facts, &self.solutions, request, &sought.fields);
        let has_sought = |file| sought.methods.iter().any(|method| method.file == file);
        let requirements = report::requirements(Speller(&facts), &conclusions, has_sought);
        let method_explanations = atomicity::explain(&facts, &verdicts, &sought.methods, &requirements);
        let graph = request.graph.then(|| cycles.graph(&facts));
        self.solutions.forget_unused();
        Report { work, explanations, method_explanations, graph, ..report }
    }
}

fn check_afresh(facts: &Facts<'_>, memo: &Memo, file: FileId) -> Checked {
    let is_safe = |field| memo.is_safe(field);
    let verdicts = Verdicts::new(&is_safe);
    let ((charges, edges), reads) = reads::record(|| checks::file(facts, &verdicts, file));
    Checked { charges, edges, reads, verdicts: verdicts.asked.take().into_iter().collect() }
}

/// Returns the number of SAT calls too.
fn judge_afresh(judge: Judge<'_, '_>) -> (Remembered, usize) {
    let start = Instant::now();
    let (conclusion, reads) = reads::record(|| {
        reads::note(Part::Source.of(judge.field.file));
        judge.conclude()
    });
    if start.elapsed() > SLOW_FIELD {
        tracing::debug!("{}: {:.1?}", Speller(judge.facts).field_symbol(judge.field), start.elapsed());
    }
    let remembered = Remembered {
        conclusion: Arc::new(conclusion),
        reads: reads.into(),
        guard_before: judge.asked_of_base.take(),
    };
    (remembered, judge.sat_calls.get())
}

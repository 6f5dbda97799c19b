//! Answers a query about a project. The daemon keeps one engine for its life and a lone command makes
//! one for itself, which is the only difference between them.
//!
//! An engine trusts nothing that it remembers about *which* sources there are: the query or the disk
//! says that each time. All that it remembers is keyed by content.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use lockcheck_report::{Explanation, Finding, Inference, Report, Standing};
use lockcheck_rules::{Analysis, Request, SolutionStore, Stage};
use serde::{Deserialize, Serialize};

use crate::cache::{Cache, Key};
use crate::progress::{Gauge, Step};
use crate::snapshot::Snapshot;
use crate::state::State;
use crate::summaries::{Context, Loaded, Purpose, Summaries};
use crate::{Project, Result, git, worktree};

/// How many revisions' standings stay in memory.
const RECENT: usize = 16;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Query {
    pub project: Project,
    pub subject: Subject,
    /// The sources whose findings are old.
    pub base: Option<Snapshot>,
    pub strict: bool,
    pub infer: Infer,
    pub explain: Option<String>,
}

/// How much of [`Answer::inference`] is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Infer {
    Nothing,
    Verdicts,
    /// The verdicts, and the edits that would write them down.
    Rewrites,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Subject {
    WorkTree,
    Stored(Snapshot),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Answer {
    /// Sorted by location. With a base, only the new ones.
    pub findings: Vec<Finding>,
    /// How many findings of the whole project the base has too.
    pub old_findings: usize,
    /// Present if it was asked for.
    pub inference: Option<Inference>,
    pub explanations: Vec<Explanation>,
    pub stats: Stats,
}

/// The size of the project, and the work that was done for one request, on its base too.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Stats {
    pub files: usize,
    pub files_parsed: usize,
    pub fields: usize,
    pub fields_solved: usize,
    pub sat_calls: usize,
}

/// Names all that a standing depends on.
#[derive(Clone, Copy, PartialEq)]
struct RevisionId(u128);

impl RevisionId {
    fn new(snapshot: &Snapshot, strict: bool) -> Self {
        Self(snapshot.hash() ^ u128::from(strict))
    }
}

/// Names all that an answer depends on.
#[derive(PartialEq)]
struct QueryId {
    subject: RevisionId,
    base: Option<RevisionId>,
    infer: Infer,
    explain: Option<String>,
}

pub struct Engine {
    /// Where the cache is, if there may be one.
    state: Option<State>,
    cache: Option<Cache>,
    gauge: Arc<Gauge>,
    summaries: Summaries,
    /// None until the first run.
    analysis: Option<Analysis>,
    /// Most recently used first.
    standings: VecDeque<(RevisionId, Arc<Standing>)>,
    /// The last answer, with no work in its figures.
    latest: Option<(QueryId, Answer)>,
}

impl Engine {
    pub fn new(state: Option<State>, gauge: Arc<Gauge>) -> Self {
        let (summaries, standings) = Default::default();
        Self { state, cache: None, gauge, summaries, analysis: None, standings, latest: None }
    }

    pub fn answer(&mut self, query: &Query) -> Result<Answer> {
        let Query { project, strict, infer, explain, .. } = query;
        self.open_cache();
        let mut stats = Stats::default();
        let subject = match &query.subject {
            Subject::Stored(snapshot) => self.load_stored(project, snapshot, Purpose::Request)?,
            Subject::WorkTree => self.load_listed(worktree::list(project)?, Purpose::Request)?,
        };
        project.require_named(subject.sources.iter().map(|source| &*source.path))?;
        stats.files = subject.sources.len();
        stats.files_parsed = subject.parsed;

        let base = query.base.as_ref().map(|base| (base, RevisionId::new(base, *strict)));
        let revision = RevisionId::new(&subject.snapshot, *strict);
        let id = QueryId {
            subject: revision,
            base: base.map(|(_, id)| id),
            infer: *infer,
            explain: explain.clone(),
        };
        if let Some((_, answer)) = self.latest.as_ref().filter(|(latest, _)| *latest == id) {
            return Ok(Answer { stats: Stats { fields: answer.stats.fields, ..stats }, ..answer.clone() });
        }

        let standing = match base {
            None => None,
            Some((base, id)) => Some(match self.recall_standing(id) {
                Some(standing) => standing,
                None => {
                    let base = self.load_stored(project, base, Purpose::Request)?;
                    stats.files_parsed += base.parsed;
                    let report =
                        self.run(&base, Request { strict: *strict, ..Request::default() }, &mut stats);
                    self.keep_standing(id, report.standing)
                }
            }),
        };
        let request = Request {
            strict: *strict,
            infer: *infer != Infer::Nothing,
            annotate: *infer == Infer::Rewrites,
            explain: explain.as_deref(),
            base: standing.as_deref(),
            ..Request::default()
        };
        let report = self.run(&subject, request, &mut stats);
        // What is checked now is usually the next commit, and so the next base.
        if self.recall_standing(revision).is_none() {
            self.keep_standing(revision, report.standing);
        }
        stats.fields = report.work.fields;
        let Report { findings, old_findings, inference, explanations, .. } = report;
        let answer = Answer { findings, old_findings, inference, explanations, stats };
        self.latest = Some((id, answer.clone()));
        Ok(answer)
    }

    /// Does ahead of time what the next hook would need for its base.
    pub fn warm_head(&mut self, project: &Project, strict: bool) -> Result<()> {
        self.open_cache();
        let head = git::head(project)?;
        let id = RevisionId::new(&head, strict);
        let known = self.recall_standing(id).is_some();
        if head.files().is_empty() || known && self.analysis.is_some() {
            return Ok(());
        }
        let loaded = self.load_stored(project, &head, Purpose::Warming)?;
        let report = self.run(&loaded, Request { strict, ..Request::default() }, &mut Stats::default());
        if !known {
            self.keep_standing(id, report.standing);
        }
        Ok(())
    }

    /// Parses edited files ahead of time. Returns the folders in which sources may appear.
    pub fn warm_work_tree(&mut self, project: &Project) -> Result<Vec<PathBuf>> {
        let mut listing = worktree::list(project)?;
        let folders = std::mem::take(&mut listing.folders);
        self.load_listed(listing, Purpose::Anticipation)?;
        Ok(folders)
    }

    /// Makes what was learnt durable. It can wait until the answer has been sent.
    pub fn settle(&mut self) {
        self.cache = self.cache.take().and_then(Cache::settle);
    }

    /// Tried for each query, since whoever held the cache may have finished.
    fn open_cache(&mut self) {
        if self.cache.is_none() {
            self.cache = self.state.as_ref().and_then(Cache::open);
        }
    }

    fn load_stored(&mut self, project: &Project, snapshot: &Snapshot, purpose: Purpose) -> Result<Loaded> {
        let context = Context { purpose, cache: self.cache.as_ref(), gauge: &self.gauge };
        logged(|| self.summaries.stored(snapshot, project.repository()?, context))
    }

    fn load_listed(&mut self, listing: worktree::Listing, purpose: Purpose) -> Result<Loaded> {
        let context = Context { purpose, cache: self.cache.as_ref(), gauge: &self.gauge };
        logged(|| self.summaries.on_disk(listing, context))
    }

    fn run(&mut self, loaded: &Loaded, request: Request<'_>, stats: &mut Stats) -> Report {
        let began = Instant::now();
        let progress =
            |stage: Stage, done, total| self.gauge.set(Some(Step { phase: stage.into(), done, total }));
        let store = self.cache.as_ref().map(|cache| cache as &dyn SolutionStore);
        let request = Request { store, progress: Some(&progress), ..request };
        let report = self.analysis.get_or_insert_default().run(&loaded.sources, &request);
        tracing::info!(work = ?report.work, took = ?began.elapsed(), "analysed");
        stats.fields_solved += report.work.fields_solved;
        stats.sat_calls += report.work.sat_calls;
        report
    }

    fn recall_standing(&mut self, id: RevisionId) -> Option<Arc<Standing>> {
        let standing = match self.standings.iter().position(|(other, _)| *other == id) {
            Some(at) => self.standings.remove(at)?.1,
            None => Arc::new(self.cache.as_ref()?.load(Key::Standing(id.0))?),
        };
        Some(self.hold_standing(id, standing))
    }

    fn keep_standing(&mut self, id: RevisionId, standing: Standing) -> Arc<Standing> {
        if let Some(cache) = &self.cache {
            cache.save(Key::Standing(id.0), &standing);
        }
        self.hold_standing(id, Arc::new(standing))
    }

    fn hold_standing(&mut self, id: RevisionId, standing: Arc<Standing>) -> Arc<Standing> {
        self.standings.push_front((id, standing.clone()));
        self.standings.truncate(RECENT);
        standing
    }
}

fn logged(load: impl FnOnce() -> Result<Loaded>) -> Result<Loaded> {
    let began = Instant::now();
    let loaded = load()?;
    tracing::info!(files = loaded.sources.len(), parsed = loaded.parsed, took = ?began.elapsed(), "loaded");
    Ok(loaded)
}

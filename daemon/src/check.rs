//! The way in for every command that needs results. It settles which sources are meant, then has the
//! daemon answer, or does the work here when the daemon is unwanted or fails in any way.

use std::env;
use std::sync::mpsc::RecvTimeoutError;

use crate::engine::{Answer, Infer, Query, Stats, Subject};
use crate::git::{self, Blobs};
use crate::progress::PULSE;
use crate::state::State;
use crate::worker::{Worker, lost};
use crate::{Project, Result, Step, client, worktree};

/// Which sources are judged, and against which.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Revision {
    /// The files on disk, against nothing.
    WorkTree,
    /// The index, against `HEAD`.
    Staged,
}

/// What may be used to save time. Results are the same with each. Outside git there is only the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Means {
    Daemon,
    Cache,
    Nothing,
}

#[derive(Clone, Copy, Debug)]
pub struct Options<'a> {
    pub revision: Revision,
    pub strict: bool,
    pub infer: Infer,
    /// The name of a field to explain.
    pub explain: Option<&'a str>,
    pub means: Means,
}

pub struct Outcome<'a> {
    /// Limited to the paths that were named.
    pub answer: Answer,
    pub by_daemon: bool,
    /// No source differs from the base, so nothing was analysed.
    pub unchanged: bool,
    pub texts: Texts<'a>,
}

/// The text of the sources that were judged, which for a staged check is not that on disk.
pub struct Texts<'a> {
    project: &'a Project,
    subject: Subject,
    blobs: Option<Blobs<'a>>,
}

impl Texts<'_> {
    /// Decoded as the analysis decoded it, so that lines and columns agree.
    pub fn get(&mut self, path: &str) -> Option<String> {
        let bytes = match &self.subject {
            Subject::WorkTree => worktree::read(&self.project.root().join(path)).ok()??,
            Subject::Stored(snapshot) => self.blobs.as_mut()?.read(snapshot.get(path)?).ok()?,
        };
        Some(lockcheck_summary::decode(&bytes).into_owned())
    }
}

/// `progress` is called several times a second while the work goes on.
pub fn check<'a>(
    project: &'a Project,
    options: Options<'_>,
    progress: &mut dyn FnMut(Step),
) -> Result<Outcome<'a>> {
    let (subject, base) = match options.revision {
        Revision::WorkTree => (Subject::WorkTree, None),
        Revision::Staged => (Subject::Stored(git::staged(project)?), Some(git::head(project)?)),
    };
    let texts = Texts { project, subject: subject.clone(), blobs: project.repository().ok().map(Blobs::new) };

    if let Subject::Stored(staged) = &subject
        && base.as_ref() == Some(staged)
        && options.infer == Infer::Nothing
    {
        project.require_named(staged.files().iter().map(|(path, _)| &**path))?;
        let files = staged.files().len();
        // Nothing is needed now, but the next commit will be glad of a warm daemon.
        if files > 0 {
            with_daemon(project, options.means, |daemon| daemon.warm(project));
        }
        let answer = Answer { stats: Stats { files, ..Stats::default() }, ..Answer::default() };
        return Ok(Outcome { answer, by_daemon: false, unchanged: true, texts });
    }

    let base = base.filter(|base| !base.files().is_empty());
    let query = Query {
        project: project.clone(),
        subject,
        base,
        strict: options.strict,
        infer: options.infer,
        explain: options.explain.map(str::to_owned),
    };
    let served = with_daemon(project, options.means, |daemon| daemon.check(query.clone(), progress));
    let by_daemon = served.is_some();
    let mut answer = served.map_or_else(|| in_process(query, options.means, progress), Ok)?;

    answer.findings.retain(|finding| project.reports(&finding.location.path));
    if let Some(inference) = &mut answer.inference {
        inference.fields.retain(|field| project.reports(&field.location.path));
        inference.methods.retain(|method| project.reports(&method.location.path));
        inference.rewrites.retain(|rewrite| project.reports(&rewrite.path));
    }
    Ok(Outcome { answer, by_daemon, unchanged: false, texts })
}

/// None if there is no daemon to be had, or `call` fails. An error that is not the daemon's own will
/// be met again in this process, and is reported from there.
fn with_daemon<T>(
    project: &Project,
    means: Means,
    call: impl FnOnce(client::Connection) -> Result<T>,
) -> Option<T> {
    let repository = project.repository().ok().filter(|_| means == Means::Daemon)?;
    let autostart = env::var_os("CI").is_none_or(|value| value.is_empty());
    let result = client::connect(repository, autostart).transpose()?.and_then(call);
    result.inspect_err(|error| tracing::warn!("working without the daemon: {error}")).ok()
}

fn in_process(query: Query, means: Means, progress: &mut dyn FnMut(Step)) -> Result<Answer> {
    let repository = query.project.repository().ok().filter(|_| means != Means::Nothing);
    let worker = Worker::spawn(repository.map(|repository| State::new(repository.git_dir())))?;
    let answer = worker.request(move |engine| {
        let answer = engine.answer(&query);
        // The process may end as soon as it has the answer.
        engine.settle();
        answer
    });
    loop {
        match answer.recv_timeout(PULSE) {
            Ok(answer) => return answer,
            Err(RecvTimeoutError::Timeout) => worker.step().into_iter().for_each(&mut *progress),
            Err(RecvTimeoutError::Disconnected) => return Err(lost()),
        }
    }
}

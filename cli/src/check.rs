//! `check`, `infer` and `explain`: the commands that analyse a project and show the result.

use std::process::ExitCode;

use anyhow::{Result, bail};
use lockcheck_daemon::{Options, Outcome, Project, Revision};
use lockcheck_report::Severity;

use crate::args::{CheckArgs, Common, ExplainArgs, Format, InferArgs};
use crate::output;
use crate::progress::Progress;
use crate::render::summary::Scope;
use crate::render::{Paths, explanation, findings, inference, json, summary};

pub fn check(args: &CheckArgs, common: &Common) -> Result<ExitCode> {
    let project = common.project(&args.paths)?;
    let revision = if args.staged { Revision::Staged } else { Revision::WorkTree };
    let options =
        Options { revision, strict: args.strict, infer: false, explain: None, means: common.means() };
    let Outcome { answer, by_daemon, unchanged, mut texts } = analyse(&project, options)?;

    let scope = match revision {
        _ if unchanged => Scope::Unchanged,
        Revision::Staged => Scope::New { old: project.reports_everything().then_some(answer.old_findings) },
        Revision::WorkTree => Scope::All,
    };
    let summary = summary::line(&answer.findings, answer.stats.files, scope);
    let text = match args.format {
        Format::Json => json::check(&answer, by_daemon)?,
        Format::Text => {
            let colour = args.output.is_none() && output::has_colour(common.color);
            let paths = Paths::for_current_folder(project.root());
            findings::render(&answer.findings, &paths, colour, |path| texts.get(path)) + &summary + "\n"
        }
    };
    match &args.output {
        None => output::print(&text)?,
        Some(file) => {
            output::write_file(file, &text)?;
            output::remark(&format!("{summary}; see `{}`", file.display()));
        }
    }
    let fails =
        answer.findings.iter().any(|finding| args.deny_warnings || finding.severity == Severity::Error);
    Ok(ExitCode::from(u8::from(fails)))
}

pub fn infer(args: &InferArgs, common: &Common) -> Result<()> {
    let project = common.project(&args.paths)?;
    let options = Options {
        revision: Revision::WorkTree,
        strict: false,
        infer: true,
        explain: None,
        means: common.means(),
    };
    let inferred = analyse(&project, options)?.answer.inference.unwrap_or_default();
    output::print(&match args.format {
        Format::Json => json::infer(&inferred)?,
        Format::Text => {
            let paths = Paths::for_current_folder(project.root());
            inference::render(&inferred, &paths, output::has_colour(common.color))
        }
    })
}

pub fn explain(args: &ExplainArgs, common: &Common) -> Result<()> {
    let (project, explain) = (common.project(&[])?, Some(args.field.as_str()));
    let options =
        Options { revision: Revision::WorkTree, strict: false, infer: false, explain, means: common.means() };
    let explanations = analyse(&project, options)?.answer.explanations;
    if explanations.is_empty() {
        bail!("no field of the project is called `{}`; `lockcheck infer` lists them all", args.field);
    }
    let paths = Paths::for_current_folder(project.root());
    output::print(&explanation::render(&explanations, &paths, output::has_colour(common.color)))
}

fn analyse<'a>(project: &'a Project, options: Options<'_>) -> lockcheck_daemon::Result<Outcome<'a>> {
    let mut progress = Progress::new();
    lockcheck_daemon::check(project, options, &mut |step| progress.show(step))
}

//! `check`, `infer` and `explain`: the commands that analyse a project and show the result.

use std::process::ExitCode;

use anyhow::{Result, bail};
use lockcheck_daemon::{Infer, Options, Outcome, Project, Revision};
use lockcheck_report::{Inference, Rule, Severity};

use crate::args::{CheckArgs, Common, ExplainArgs, Format, InferArgs};
use crate::progress::Progress;
use crate::render::summary::Scope;
use crate::render::{Paths, explanation, findings, inference, json, summary};
use crate::{annotate, output};

pub fn check(args: &CheckArgs, common: &Common) -> Result<ExitCode> {
    let project = common.project(&args.paths)?;
    let revision = if args.staged { Revision::Staged } else { Revision::WorkTree };
    let options = Options {
        revision,
        strict: args.strict,
        infer: Infer::Nothing,
        explain: None,
        means: common.means(),
    };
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

pub fn infer(args: &InferArgs, common: &Common) -> Result<ExitCode> {
    let project = common.project(&args.paths)?;
    let verdicts = || inference(&project, Infer::Verdicts, common);
    let text = match args.format {
        Format::Json if args.diff || args.write => {
            bail!("`--format json` cannot be used with `--diff` or `--write`")
        }
        Format::Json => json::infer(&verdicts()?)?,
        Format::Text if args.diff => return annotate::diff(&project, common),
        Format::Text if args.write => return annotate::write(&project, common),
        Format::Text => {
            let paths = Paths::for_current_folder(project.root());
            inference::render(&verdicts()?, &paths, output::has_colour(common.color))
        }
    };
    output::print(&text)?;
    Ok(ExitCode::SUCCESS)
}

pub fn inference(project: &Project, infer: Infer, common: &Common) -> Result<Inference> {
    let options =
        Options { revision: Revision::WorkTree, strict: false, infer, explain: None, means: common.means() };
    Ok(analyse(project, options)?.answer.inference.unwrap_or_default())
}

pub fn explain(args: &ExplainArgs, common: &Common) -> Result<()> {
    if let Some(rule) = Rule::named(&args.name) {
        return output::print(&format!("# {}\n\n{}\n", rule.name(), rule.manual()));
    }
    let (project, explain) = (common.project(&[])?, Some(args.name.as_str()));
    let options = Options {
        revision: Revision::WorkTree,
        strict: false,
        infer: Infer::Nothing,
        explain,
        means: common.means(),
    };
    let explanations = analyse(&project, options)?.answer.explanations;
    if explanations.is_empty() {
        bail!("no rule or field is called `{}`; `lockcheck infer` lists the fields", args.name);
    }
    let paths = Paths::for_current_folder(project.root());
    output::print(&explanation::render(&explanations, &paths, output::has_colour(common.color)))
}

fn analyse<'a>(project: &'a Project, options: Options<'_>) -> lockcheck_daemon::Result<Outcome<'a>> {
    let mut progress = Progress::new();
    lockcheck_daemon::check(project, options, &mut |step| progress.show(step))
}

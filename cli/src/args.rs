//! The command line. The comments here are the text of `--help`.

use std::path::PathBuf;

use clap::{ArgAction, Args, ColorChoice, Parser, Subcommand, ValueEnum};
use lockcheck_daemon::server::DEFAULT_IDLE;
use lockcheck_daemon::{Means, Project};

/// Works out which lock protects each field of a Java project, and stops the change that breaks that.
#[derive(Parser)]
#[command(
    name = "lockcheck",
    version,
    after_help = "Exit status: 0 nothing new fails, 1 findings fail the check, 2 the check could not be done."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// The project's folder [default: the nearest with a lockcheck.toml, else the git work tree]
    #[arg(long, global = true, value_name = "DIR")]
    pub root: Option<PathBuf>,
    /// Work in this process; neither start nor ask a daemon
    #[arg(long, global = true)]
    pub no_daemon: bool,
    /// Neither read nor write the cache; implies --no-daemon
    #[arg(long, global = true)]
    pub no_cache: bool,
    /// When to colour the output
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
    /// Log to standard error; twice for more
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub verbose: u8,
}

impl Common {
    pub fn project(&self, paths: &[PathBuf]) -> lockcheck_daemon::Result<Project> {
        Project::discover(self.root.as_deref(), paths)
    }

    pub fn means(&self) -> Means {
        match (self.no_cache, self.no_daemon) {
            (true, _) => Means::Nothing,
            (false, true) => Means::Cache,
            (false, false) => Means::Daemon,
        }
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Report data races
    Check(CheckArgs),
    /// Show each field's verdict and guard, and the locks that methods require
    Infer(InferArgs),
    /// Show why a field has its verdict: every access and the locks held there. Or describe a rule
    Explain(ExplainArgs),
    /// Manage the git hook that checks each commit
    #[command(subcommand)]
    Hook(HookCommand),
    /// Manage the background process that keeps checks fast
    #[command(subcommand)]
    Daemon(DaemonCommand),
}

#[derive(Args)]
pub struct CheckArgs {
    /// Report only on these files and folders; the whole project is still analysed
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Check what is staged, and report only what HEAD does not have
    #[arg(long, conflicts_with = "all")]
    pub staged: bool,
    /// Check the files on disk, and report every finding
    #[arg(long)]
    pub all: bool,
    /// Report every field that is not proved safe
    #[arg(long)]
    pub strict: bool,
    /// Fail on warnings too
    #[arg(long)]
    pub deny_warnings: bool,
    /// How to write the findings
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// Write the findings to this file
    #[arg(long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct InferArgs {
    /// Report only on these files and folders; the whole project is still analysed
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How to write the verdicts
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// Print a patch that adds the inferred annotations and corrects drifted ones
    #[arg(long, conflicts_with = "write")]
    pub diff: bool,
    /// Add the inferred annotations to the files, and correct drifted ones
    #[arg(long)]
    pub write: bool,
}

#[derive(Args)]
pub struct ExplainArgs {
    /// A field, as `Account.balance`, with as much of its full name as you like; or a rule, as `race`
    #[arg(value_name = "FIELD|RULE")]
    pub name: String,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, Subcommand)]
pub enum HookCommand {
    /// Check every commit; a hook that is already there keeps running
    Install,
    /// Remove the hook, and put back the one that was there before
    Uninstall,
}

#[derive(Subcommand)]
pub enum DaemonCommand {
    /// Start this repository's daemon and have it analyse HEAD
    Start(Lifetime),
    /// Stop this repository's daemon
    Stop,
    /// Say whether this repository's daemon is running
    Status,
    /// Be the daemon; this is what `start` runs
    #[command(hide = true)]
    Serve {
        #[command(flatten)]
        lifetime: Lifetime,
        git_dir: PathBuf,
    },
}

#[derive(Args)]
pub struct Lifetime {
    /// Exit after this long without a check
    #[arg(long, value_name = "SECONDS", default_value_t = DEFAULT_IDLE.as_secs())]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    pub idle: u64,
}

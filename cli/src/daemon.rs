//! `daemon start`, `stop` and `status`, and the hidden command that the daemon itself runs as.

use std::time::Duration;

use anyhow::Result;
use lockcheck_daemon::client::{self, Started, Status};
use lockcheck_daemon::server;

use crate::args::{Common, DaemonCommand};
use crate::output::say;
use crate::progress;

const NOT_RUNNING: &str = "the daemon is not running";

pub fn run(command: &DaemonCommand, common: &Common) -> Result<()> {
    let project = || common.whole_project();
    match command {
        DaemonCommand::Serve { lifetime, git_dir } => {
            Ok(server::serve(git_dir, Duration::from_secs(lifetime.idle))?)
        }
        DaemonCommand::Start(lifetime) => {
            match client::start(&project()?, Duration::from_secs(lifetime.idle))? {
                Started::Now { pid } => say(&format!("started the daemon (pid {pid})")),
                Started::Already { pid } => say(&format!("the daemon is already running (pid {pid})")),
            }
        }
        DaemonCommand::Stop => match client::stop(project()?.repository()?)? {
            Some(pid) => say(&format!("stopped the daemon (pid {pid})")),
            None => say(NOT_RUNNING),
        },
        DaemonCommand::Status => match client::status(project()?.repository()?)? {
            Some(status) => describe(&status),
            None => say(NOT_RUNNING),
        },
    }
}

fn describe(status: &Status) -> Result<()> {
    say(&format!("the daemon is running (pid {})", status.pid))?;
    match status.activity {
        None => say("  state   of another build of lockcheck; the next check replaces it")?,
        Some(activity) => {
            let busy = activity
                .step
                .map(|step| format!("{} {}/{}", progress::doing(step.phase), step.done, step.total));
            say(&format!("  state   {}", busy.as_deref().unwrap_or("idle")))?;
            say(&format!("  uptime  {} s", activity.uptime_seconds))?;
            say(&format!("  checks  {}", activity.checks))?;
        }
    }
    say(&format!("  socket  {}", status.socket.display()))?;
    say(&format!("  log     {}", status.log.display()))
}

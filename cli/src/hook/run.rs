//! `hook run`: checks the commit being made, and says what its author can do about a refusal.

use std::env;
use std::process::ExitCode;

use lockcheck_daemon::fault;

use crate::args::{CheckArgs, Common};
use crate::{check, output};

const WAYS_OUT: &str = r#"
lockcheck refused this commit. You can:
  fix it       change the code as the findings say, `git add` it and commit again
  suppress it  end the line with `//# no_warn race`, or put @SuppressWarnings("lockcheck:race")
               on the field or method; for another rule, use its name in place of `race`
  skip it      `git commit --no-verify`"#;

/// Succeeds if the commit may go ahead.
pub fn run(common: &Common) -> ExitCode {
    // The pre-commit framework sets this before a push, and when it is run on a range of commits.
    let since = env::var("PRE_COMMIT_FROM_REF").ok().filter(|revision| !revision.is_empty());
    let args = CheckArgs { staged: since.is_none(), since, ..CheckArgs::default() };
    let is_refused = match fault::contain(|| check::check(&args, common))
        .unwrap_or_else(|panic| Err(panic.into()))
    {
        Ok(fails) => {
            WAYS_OUT.lines().filter(|_| fails).for_each(output::remark);
            fails
        }
        Err(error) => {
            output::complain(&error);
            let blocks =
                common.whole_project().is_ok_and(|project| lockcheck_daemon::blocks_on_failure(&project));
            output::remark(match blocks {
                true => {
                    "lockcheck: this commit could NOT be checked, and lockcheck.toml says to refuse it then; `git commit --no-verify` skips the check."
                }
                false => "lockcheck: this commit was NOT checked.",
            });
            blocks
        }
    };
    u8::from(is_refused).into()
}

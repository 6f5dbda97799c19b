//! `hook install` and `hook uninstall`. Someone else's hook is never edited or lost: it is moved
//! aside, run by ours, and moved back.

use std::fs::{self, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::args::{Common, HookCommand};
use crate::output::say;

const SCRIPT: &str = include_str!("../../hooks/pre-commit");
/// How the second line of every version of the script begins.
const SIGNATURE: &str = "# Written by `lockcheck hook install`";

pub fn run(command: HookCommand, common: &Common) -> Result<()> {
    let project = common.project(&[])?;
    let folder = project.repository()?.hooks_dir()?;
    let hook = Hook { path: folder.join("pre-commit"), earlier: folder.join("pre-commit.before-lockcheck") };
    match command {
        HookCommand::Install => {
            let binary = std::env::current_exe().context("cannot find the path of this program")?;
            fs::create_dir_all(&folder).with_context(|| format!("cannot make `{}`", folder.display()))?;
            hook.install(&script(&binary, project.prefix()?))
        }
        HookCommand::Uninstall => hook.uninstall(),
    }
}

struct Hook {
    path: PathBuf,
    /// Where the hook that was there first is kept.
    earlier: PathBuf,
}

#[derive(PartialEq)]
enum Owner {
    Nobody,
    Lockcheck,
    Another,
}

impl Hook {
    fn install(&self, script: &[u8]) -> Result<()> {
        let Self { path, earlier } = self;
        let owner = self.owner()?;
        // A hook manager that writes its hook again leaves a copy of what was kept.
        let same = || fs::read(path).is_ok_and(|hook| fs::read(earlier).is_ok_and(|kept| kept == hook));
        if owner == Owner::Another && exists(earlier) && !same() {
            bail!(
                "`{}` has been replaced since an earlier hook was kept as `{}`; merge the two or remove one",
                path.display(),
                earlier.display()
            );
        }
        // Written aside and renamed, since a commit may be running the old script.
        let draft = path.with_extension("lockcheck-draft");
        let write = || -> io::Result<()> {
            fs::write(&draft, script)?;
            fs::set_permissions(&draft, Permissions::from_mode(0o755))?;
            if owner == Owner::Another {
                fs::rename(path, earlier)?;
            }
            fs::rename(&draft, path)
        };
        let written = write().inspect_err(|_| _ = fs::remove_file(&draft));
        written.with_context(|| format!("cannot write `{}`", path.display()))?;
        say(&format!("installed the hook at `{}`", path.display()))?;
        if exists(earlier) {
            say(&format!("the hook that was there runs first, from `{}`", earlier.display()))?;
        }
        Ok(())
    }

    fn uninstall(&self) -> Result<()> {
        let Self { path, earlier } = self;
        if self.owner()? != Owner::Lockcheck {
            return say(&format!("lockcheck's hook is not installed at `{}`", path.display()));
        }
        let restores = exists(earlier);
        let removed = if restores { fs::rename(earlier, path) } else { fs::remove_file(path) };
        removed.with_context(|| format!("cannot remove `{}`", path.display()))?;
        let restored = if restores { " and put back the one before it" } else { "" };
        say(&format!("removed the hook at `{}`{restored}", path.display()))
    }

    fn owner(&self) -> Result<Owner> {
        let is_ours = |hook: &[u8]| {
            hook.split(|&byte| byte == b'\n')
                .nth(1)
                .is_some_and(|line| line.starts_with(SIGNATURE.as_bytes()))
        };
        match fs::read(&self.path) {
            Ok(hook) if is_ours(&hook) => Ok(Owner::Lockcheck),
            Err(error) if error.kind() != ErrorKind::NotFound => {
                Err(error).with_context(|| format!("cannot read `{}`", self.path.display()))
            }
            _ if exists(&self.path) => Ok(Owner::Another),
            _ => Ok(Owner::Nobody),
        }
    }
}

/// A link exists even if its target does not.
fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// The script for `binary`, and for the project at `prefix` in the work tree, at whose top hooks run.
fn script(binary: &Path, prefix: &Path) -> Vec<u8> {
    let (head, rest) = SCRIPT.split_once("@BINARY@").expect("the script has a place for the binary");
    let (middle, tail) = rest.split_once(" @ROOT@").expect("the script has a place for the root");
    let root = match prefix.as_os_str().is_empty() {
        true => Vec::new(),
        false => [&b" --root="[..], &quoted(prefix)].concat(),
    };
    [head.as_bytes(), &quoted(binary), middle.as_bytes(), &root, tail.as_bytes()].concat()
}

/// `path` as one word of the shell, in which nothing is expanded.
fn quoted(path: &Path) -> Vec<u8> {
    let pieces: Vec<_> = path.as_os_str().as_bytes().split(|&byte| byte == b'\'').collect();
    [&b"'"[..], &pieces.join(&br"'\''"[..]), b"'"].concat()
}

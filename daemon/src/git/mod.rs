//! Reads a git repository: its index, its commits and its blobs.
//!
//! git2 is tried first, since it starts no process. It cannot read a split or sparse index, SHA-256
//! or reftable repositories, or what a partial clone has not fetched; there the git command takes over.

mod command;
mod library;

use std::collections::BTreeSet;
use std::env;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::layout::{Layout, is_java};
use crate::snapshot::{BlobId, Snapshot};
use crate::{Error, Project, Result};

/// A regular file of an index or a commit.
struct Entry {
    /// From the top of the work tree.
    path: Vec<u8>,
    id: BlobId,
    unmerged: bool,
}

/// Links and submodules have no source in their blob.
fn is_regular(mode: u32) -> bool {
    mode & 0o170_000 == 0o100_000
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Repository {
    /// A linked worktree has its own.
    git_dir: PathBuf,
    work_tree: PathBuf,
}

impl Repository {
    /// The repository whose work tree holds the resolved folder `start`.
    pub(crate) fn discover(start: &Path) -> Result<Option<Self>> {
        // Git sets these for the hooks of a linked worktree, and users for a detached git directory.
        if env::var_os("GIT_DIR").is_some() || env::var_os("GIT_WORK_TREE").is_some() {
            let named = command::locate_by_environment().and_then(Self::resolved)?;
            if start.starts_with(&named.work_tree) {
                return Ok(Some(named));
            }
        }
        let Some(top) = Self::enclosing(start) else { return Ok(None) };
        let found = or_command(library::locate(top), || command::locate(top)).and_then(Self::resolved)?;
        Ok(start.starts_with(&found.work_tree).then_some(found))
    }

    /// The nearest folder at or above `start` that looks like the top of a work tree.
    pub(crate) fn enclosing(start: &Path) -> Option<&Path> {
        start.ancestors().find(|folder| folder.join(".git").is_file() || folder.join(".git/HEAD").exists())
    }

    fn resolved(self) -> Result<Self> {
        let resolve = |path: PathBuf| fs::canonicalize(&path).map_err(Error::file("find", path));
        Ok(Self { git_dir: resolve(self.git_dir)?, work_tree: resolve(self.work_tree)? })
    }

    pub fn git_dir(&self) -> &Path {
        &self.git_dir
    }

    pub fn work_tree(&self) -> &Path {
        &self.work_tree
    }

    /// Where git looks for hooks, which `core.hooksPath` may change.
    pub fn hooks_dir(&self) -> Result<PathBuf> {
        command::hooks_dir(self)
    }

    fn index(&self, file: &Path) -> Result<Vec<Entry>> {
        or_command(library::index(self, file), || command::index(self, file))
    }
}

fn or_command<T>(library: Result<T, git2::Error>, command: impl FnOnce() -> Result<T>) -> Result<T> {
    library.or_else(|error| {
        tracing::debug!("using the git command, as git2 says: {}", error.message());
        command()
    })
}

/// The sources about to be committed. For `commit -a` and `commit FILE` they are in a temporary
/// index that only the hook's environment names, so this is for the client to call, not the daemon.
pub fn staged(project: &Project) -> Result<Snapshot> {
    let repository = project.repository()?;
    let own = repository.git_dir.join("index");
    let file =
        env::var_os("GIT_INDEX_FILE").map_or_else(|| own.clone(), |file| repository.work_tree.join(file));
    // A missing index reads as an empty one, which is true only before anything was added.
    if file != own {
        fs::metadata(&file).map_err(Error::file("read the index that GIT_INDEX_FILE names,", &file))?;
    }
    sources(project, &repository.index(&file)?)
}

/// The sources of `HEAD`; none before the first commit.
pub fn head(project: &Project) -> Result<Snapshot> {
    let repository = project.repository()?;
    sources(project, &or_command(library::head(repository), || command::head(repository))?)
}

/// The Java files that git tracks, from the project's root. Ignore patterns do not apply to them.
pub fn tracked(project: &Project) -> Result<Vec<PathBuf>> {
    let repository = project.repository()?;
    let entries = repository.index(&repository.git_dir.join("index"))?;
    let paths =
        below(project.prefix()?, &entries).map(|(path, _)| path).filter(|path| path.ends_with(b".java"));
    Ok(paths.map(|path| std::ffi::OsStr::from_bytes(path).into()).collect())
}

/// The entries under `prefix`, with their paths from there.
fn below<'a>(prefix: &'a Path, entries: &'a [Entry]) -> impl Iterator<Item = (&'a [u8], &'a Entry)> {
    let prefix = prefix.as_os_str().as_bytes();
    entries.iter().filter_map(move |entry| {
        let rest = entry.path.strip_prefix(prefix)?;
        Some((if prefix.is_empty() { rest } else { rest.strip_prefix(b"/")? }, entry))
    })
}

fn sources(project: &Project, entries: &[Entry]) -> Result<Snapshot> {
    let entries: Vec<_> = below(project.prefix()?, entries)
        .map(|(path, entry)| (String::from_utf8_lossy(path), entry))
        .collect();
    let paths: BTreeSet<&str> = entries.iter().map(|(path, _)| &**path).collect();
    let has = |path: &str| {
        let folder = format!("{path}/");
        paths.contains(path) || paths.range(&*folder..).next().is_some_and(|next| next.starts_with(&folder))
    };
    let layout = Layout { root: project.root(), has };
    // `git add -N` stages an empty blob in place of a file that is not being committed.
    let empty: Vec<_> = BlobId::empty().collect();
    entries
        .iter()
        .filter(|(path, entry)| is_java(path) && !empty.contains(&entry.id))
        .filter(|(path, _)| project.starts().any(|start| layout.reaches(start, path)))
        .map(|(path, entry)| match entry.unmerged {
            true => Err(Error::Unmerged(path.to_string())),
            false => Ok((path.as_ref().into(), entry.id)),
        })
        .collect()
}

/// Reads blobs one after another. It opens nothing until the first is asked for.
pub struct Blobs<'a> {
    repository: &'a Repository,
    library: Option<Result<git2::Repository, git2::Error>>,
    command: Option<command::CatFile>,
}

impl<'a> Blobs<'a> {
    pub fn new(repository: &'a Repository) -> Self {
        Self { repository, library: None, command: None }
    }

    pub fn read(&mut self, id: BlobId) -> Result<Vec<u8>> {
        if let Ok(library) = self.library.get_or_insert_with(|| library::open(self.repository))
            && let Ok(bytes) = library::blob(library, id)
        {
            return Ok(bytes);
        }
        let command = match &mut self.command {
            Some(command) => command,
            unstarted => unstarted.insert(command::CatFile::start(self.repository)?),
        };
        command.read(id)
    }
}

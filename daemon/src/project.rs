//! Finds the project that a command line means: its root, its repository and the paths to report.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::layout::is_within;
use crate::{Error, Repository, Result};

const CONFIG: &str = "lockcheck.toml";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Project {
    root: PathBuf,
    /// The paths that the user named, relative to the root.
    named: Vec<String>,
    extent: Extent,
    versioning: Versioning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Extent {
    Root,
    /// Nothing marks a root, so the named paths are all there is.
    Named,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Versioning {
    None,
    Git(Repository),
    /// Git refuses the repository, for this reason. Its files can still be checked.
    Unreadable(String),
}

impl Project {
    /// The project is `root`, else the nearest folder at or above `paths` with a `lockcheck.toml`,
    /// else their git work tree, else the paths themselves. No paths means the current folder.
    pub fn discover(root: Option<&Path>, paths: &[PathBuf]) -> Result<Self> {
        let paths = paths.iter().map(|path| resolve(path)).collect::<Result<Vec<_>>>()?;
        let start = match root {
            Some(root) if resolve(root)?.is_dir() => resolve(root)?,
            Some(root) => return Err(Error::RootNotFolder(root.to_owned())),
            None => common_folder(&paths).map_or_else(|| resolve(Path::new(".")), Ok)?,
        };
        let (top, versioning) = match Repository::discover(&start) {
            Ok(Some(repository)) => (Some(repository.work_tree().to_owned()), Versioning::Git(repository)),
            Ok(None) => (None, Versioning::None),
            Err(error) => {
                (Repository::enclosing(&start).map(Path::to_owned), Versioning::Unreadable(error.to_string()))
            }
        };
        // A configuration above the work tree belongs to some other repository.
        let configured = || {
            let mut folders =
                start.ancestors().take_while(|up| top.as_ref().is_none_or(|top| up.starts_with(top)));
            folders.find(|folder| folder.join(CONFIG).is_file())
        };
        let marked = if root.is_some() { Some(&*start) } else { configured().or(top.as_deref()) };
        let extent = if marked.is_none() && !paths.is_empty() { Extent::Named } else { Extent::Root };
        let root = marked.unwrap_or(&start).to_owned();

        let relative = |path: &PathBuf| match path.strip_prefix(&root) {
            Ok(relative) => Ok(relative.to_string_lossy().into_owned()),
            Err(_) => Err(Error::OutsideProject { path: path.clone(), root: root.clone() }),
        };
        let mut named = paths.iter().map(relative).collect::<Result<Vec<_>>>()?;
        named.sort_unstable();
        named.dedup();
        Ok(Self { root, named, extent, versioning })
    }

    /// Absolute, with no symbolic link in it.
    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn repository(&self) -> Result<&Repository> {
        match &self.versioning {
            Versioning::Git(repository) => Ok(repository),
            Versioning::Unreadable(reason) => Err(Error::Git(reason.clone())),
            Versioning::None => Err(Error::NoRepository(self.root.clone())),
        }
    }

    /// Where the root lies in the git work tree; empty at its top.
    pub fn prefix(&self) -> Result<&Path> {
        let top = self.repository()?.work_tree();
        self.root.strip_prefix(top).map_err(|_| Error::NoRepository(self.root.clone()))
    }

    /// Whether results for the whole project are reported, and not just those under some paths.
    pub fn reports_everything(&self) -> bool {
        self.extent == Extent::Named || self.reports("")
    }

    pub(crate) fn reports(&self, path: &str) -> bool {
        self.named.is_empty() || self.named.iter().any(|named| is_within(path, named))
    }

    /// Where the search for sources begins, outermost first.
    pub(crate) fn starts(&self) -> impl Iterator<Item = &str> {
        (self.extent == Extent::Root).then_some("").into_iter().chain(self.named.iter().map(String::as_str))
    }

    /// The same project as a command without paths sees it.
    pub(crate) fn whole(&self) -> Self {
        Self { named: Vec::new(), extent: Extent::Root, ..self.clone() }
    }

    /// Fails if a named path has none of `sources` at or below it.
    pub(crate) fn require_named<'a>(&self, sources: impl Iterator<Item = &'a str> + Clone) -> Result<()> {
        match self.named.iter().find(|named| !sources.clone().any(|path| is_within(path, named))) {
            Some(named) => Err(Error::NoSource(self.root.join(named))),
            None => Ok(()),
        }
    }
}

fn resolve(path: &Path) -> Result<PathBuf> {
    fs::canonicalize(path).map_err(Error::file("find", path))
}

/// The deepest folder that holds all of `paths`, if there are any.
fn common_folder(paths: &[PathBuf]) -> Option<PathBuf> {
    let holds_all = |folder: &&Path| folder.is_dir() && paths.iter().all(|path| path.starts_with(folder));
    paths.first()?.ancestors().find(holds_all).map(Path::to_owned)
}

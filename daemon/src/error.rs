//! The ways in which a check cannot be done. Each message names its cause and stands on its own.

use std::io;
use std::path::PathBuf;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot {action} `{}`: {cause}", path.display())]
    File { action: &'static str, path: PathBuf, cause: io::Error },
    #[error("cannot list the project's files: {0}")]
    Walk(String),
    #[error("the root `{}` is not a folder", .0.display())]
    RootNotFolder(PathBuf),
    #[error("`{}` is outside the project at `{}`", path.display(), root.display())]
    OutsideProject { path: PathBuf, root: PathBuf },
    #[error("there is no Java source at `{}`", .0.display())]
    NoSource(PathBuf),
    #[error("`{}` is not in the work tree of a git repository", .0.display())]
    NoRepository(PathBuf),
    #[error("`{}`, {cause}", path.display())]
    Config { path: PathBuf, cause: lockcheck_formats::Error },
    #[error("`{}`, {cause}{}", path.display(), if *is_replaceable { "; mend it, or write it afresh with `lockcheck baseline`" } else { "" })]
    Baseline { path: PathBuf, cause: lockcheck_formats::Error, is_replaceable: bool },
    #[error("{0}")]
    Setting(String),
    #[error("{0}")]
    Git(String),
    #[error("`{0}` has unresolved conflicts; resolve them and `git add` it")]
    Unmerged(String),
    #[error("the daemon {0}")]
    Daemon(String),
    #[error("internal error: {0}; this is a bug in lockcheck, not in your code")]
    Internal(String),
}

impl Error {
    /// For `map_err`: the failure to do `action` to `path`.
    pub(crate) fn file(action: &'static str, path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::File { action, path: path.into(), cause }
    }
}

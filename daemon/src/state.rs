//! Where a repository's daemon and cache keep their files, and the locks that give each one owner.

use std::fs::{self, DirBuilder, File, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_128;

use crate::{Error, Result};

/// The limit on macOS; Linux allows four more bytes.
const LONGEST_SOCKET: usize = 103;
const OWNER_ONLY: u32 = 0o700;

pub fn user() -> u32 {
    rustix::process::geteuid().as_raw()
}

/// `lockcheck/` in a git directory.
#[derive(Clone, Debug)]
pub struct State(PathBuf);

impl State {
    pub fn new(git_dir: &Path) -> Self {
        Self(git_dir.join("lockcheck"))
    }

    pub fn folder(&self) -> &Path {
        &self.0
    }

    pub fn create(&self) -> Result<()> {
        private_folder(&self.0)
    }

    pub fn log(&self) -> PathBuf {
        self.0.join("daemon.log")
    }

    pub fn daemon_lock(&self) -> PathBuf {
        self.0.join("daemon.lock")
    }

    pub fn cache_lock(&self) -> PathBuf {
        self.0.join("cache.lock")
    }

    /// Makes room for another daemon. The present one exits when it notices, if it ever runs again.
    pub fn disown_daemon(&self) {
        _ = fs::remove_file(self.socket());
        _ = fs::remove_file(self.daemon_lock());
    }

    /// Under `/tmp` if it would be too long here. `TMPDIR` is not used, because a terminal and an
    /// IDE that disagree on it must still find the same daemon.
    pub fn socket(&self) -> PathBuf {
        let socket = self.0.join("daemon.sock");
        if socket.as_os_str().len() <= LONGEST_SOCKET {
            return socket;
        }
        format!("/tmp/lockcheck-{}/{:032x}.sock", user(), xxh3_128(self.0.as_os_str().as_bytes())).into()
    }
}

/// Makes sure that `path` is a folder that only this user can enter. Its parent is never made, so
/// that a deleted repository stays deleted.
pub fn private_folder(path: &Path) -> Result<()> {
    let make = || {
        match DirBuilder::new().mode(OWNER_ONLY).create(path) {
            Err(error) if error.kind() != ErrorKind::AlreadyExists => return Err(error),
            _ => {}
        }
        let found = fs::symlink_metadata(path)?;
        if !found.is_dir() || found.uid() != user() {
            return Err(io::Error::other("it is not a folder of this user"));
        }
        if found.mode() & 0o777 != OWNER_ONLY {
            fs::set_permissions(path, fs::Permissions::from_mode(OWNER_ONLY))?;
        }
        Ok(())
    };
    make().map_err(Error::file("use", path))
}

/// Tells a file from another that took its path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FileId(u64, u64);

impl FileId {
    pub fn at(path: &Path) -> Option<Self> {
        fs::symlink_metadata(path).ok().map(|file| Self(file.dev(), file.ino()))
    }
}

/// An exclusive lock, which ends when it is dropped or its process dies.
pub struct Lock {
    _file: File,
    path: PathBuf,
    id: FileId,
}

impl Lock {
    /// None if someone else holds it.
    pub fn try_take(path: PathBuf) -> Result<Option<Self>> {
        let file =
            File::options().create(true).append(true).open(&path).map_err(Error::file("open", &path))?;
        let found = file.metadata().map_err(Error::file("open", &path))?;
        match file.try_lock() {
            Ok(()) => Ok(Some(Self { _file: file, path, id: FileId(found.dev(), found.ino()) })),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(cause)) => Err(Error::file("lock", path)(cause)),
        }
    }

    /// False once the file has been deleted or moved, after which it keeps nobody out.
    pub fn is_in_place(&self) -> bool {
        FileId::at(&self.path) == Some(self.id)
    }
}

//! One state of a project's sources, as path to blob id. The work tree, an index and a commit all
//! become this, so nothing later cares which it was.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use crate::{Error, Result};

/// Git's name for some bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum BlobId {
    Sha1([u8; 20]),
    Sha256([u8; 32]),
}

impl BlobId {
    /// The id that `bytes` have in a SHA-1 repository, so that staging a file does not make it new.
    pub fn of(bytes: &[u8]) -> Result<Self> {
        let id = git2::Oid::hash_object(git2::ObjectType::Blob, bytes).ok();
        id.and_then(|id| Self::from_bytes(id.as_bytes()))
            .ok_or_else(|| Error::Git("cannot compute the blob id of a source file".to_owned()))
    }

    pub fn from_bytes(id: &[u8]) -> Option<Self> {
        id.try_into().map(Self::Sha1).or_else(|_| id.try_into().map(Self::Sha256)).ok()
    }

    pub fn from_hex(id: &str) -> Option<Self> {
        Self::from_bytes(&hex::decode(id).ok()?)
    }

    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Sha1(id) => id,
            Self::Sha256(id) => id,
        }
    }

    /// The ids of a blob of no bytes, in both of git's object formats.
    pub fn empty() -> impl Iterator<Item = Self> {
        [
            "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391",
            "473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813",
        ]
        .into_iter()
        .filter_map(Self::from_hex)
    }
}

impl fmt::Display for BlobId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&hex::encode(self.as_bytes()))
    }
}

/// Java files by their path in the project, sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Snapshot(Vec<(Arc<str>, BlobId)>);

impl Snapshot {
    pub fn files(&self) -> &[(Arc<str>, BlobId)] {
        &self.0
    }

    pub fn get(&self, path: &str) -> Option<BlobId> {
        let at = self.0.binary_search_by(|(other, _)| (**other).cmp(path)).ok()?;
        Some(self.0[at].1)
    }

    /// The files that `other` lacks, or has with other contents.
    pub fn beyond(&self, other: &Self) -> Self {
        let mut others = other.0.iter().peekable();
        let is_own = |file: &&(Arc<str>, BlobId)| {
            while others.next_if(|other| other < file).is_some() {}
            others.peek() != Some(file)
        };
        Self(self.0.iter().filter(is_own).cloned().collect())
    }

    pub fn hash(&self) -> u128 {
        let mut hash = Xxh3::new();
        for (path, id) in &self.0 {
            hash.update(path.as_bytes());
            hash.update(&[0]);
            hash.update(id.as_bytes());
        }
        hash.digest128()
    }
}

impl FromIterator<(Arc<str>, BlobId)> for Snapshot {
    fn from_iter<I: IntoIterator<Item = (Arc<str>, BlobId)>>(files: I) -> Self {
        let mut files: Vec<_> = files.into_iter().collect();
        files.sort_unstable();
        Self(files)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_are_those_of_git() {
        assert_eq!(BlobId::empty().next(), BlobId::of(b"").ok());
        assert_eq!(BlobId::empty().count(), 2);
    }

    #[test]
    fn the_hash_covers_paths_and_contents_but_not_order() {
        let hash = |files: &[(&str, &str)]| {
            let files =
                files.iter().map(|(path, text)| ((*path).into(), BlobId::of(text.as_bytes()).unwrap()));
            files.collect::<Snapshot>().hash()
        };
        let original = hash(&[("A.java", "a"), ("B.java", "b")]);
        assert_eq!(original, hash(&[("B.java", "b"), ("A.java", "a")]));
        assert_ne!(original, hash(&[("A.java", "b"), ("B.java", "a")]));
        assert_ne!(original, hash(&[("A.java", "a"), ("C.java", "b")]));
    }
}

//! An editor's text of a file, which may not have been saved. It belongs to one query: nothing keeps it
//! under the file's name, so no other check can see it.

use std::sync::Arc;

use lockcheck_rules::Source;
use lockcheck_summary::{Problem, Summary, summarise};
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::snapshot::BlobId;
use crate::summaries::Loaded;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Buffer {
    id: BlobId,
    summary: Arc<Summary>,
}

impl Buffer {
    pub fn new(text: &str) -> Result<Self> {
        Ok(Self { id: BlobId::of(text.as_bytes())?, summary: Arc::new(summarise(text.as_bytes())) })
    }

    /// The first thing that does not parse.
    pub fn problem(&self) -> Option<&Problem> {
        self.summary.problems.first()
    }
}

/// Puts buffers in place of the files that were loaded, and adds those that `is_new_source`. Returns
/// whether any differs from its file.
pub fn overlay(
    loaded: &mut Loaded,
    buffers: &[(String, Buffer)],
    is_new_source: impl Fn(&str) -> bool,
) -> bool {
    let mut files = Vec::new();
    for (path, Buffer { id, summary }) in buffers {
        let source = Source { path: path.as_str().into(), summary: summary.clone() };
        let own = (source.path.clone(), *id);
        match loaded.sources.binary_search_by(|other| other.path.cmp(&source.path)) {
            Ok(at) if loaded.sources[at].summary.digest != summary.digest => loaded.sources[at] = source,
            Err(at) if is_new_source(path) => loaded.sources.insert(at, source),
            _ => continue,
        }
        files.push(own);
    }
    let differs = !files.is_empty();
    if differs {
        let kept =
            loaded.snapshot.files().iter().filter(|(path, _)| files.iter().all(|(own, _)| own != path));
        loaded.snapshot = kept.chain(&files).cloned().collect();
    }
    differs
}

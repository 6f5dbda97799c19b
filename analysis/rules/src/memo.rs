//! Keeps each field's conclusion, and each file's own findings, for as long as nothing that it was drawn from changes.

use std::sync::Arc;

use lockcheck_link::{FieldId, FileId};
use rustc_hash::FxHashMap;

use crate::charge::Charge;
use crate::judge::Conclusion;
use crate::order::Edge;

#[derive(Clone)]
pub struct Remembered {
    pub conclusion: Arc<Conclusion>,
    /// The parts of the program that were read.
    pub reads: Arc<[u32]>,
    /// The field's guard in the base revision, if that was asked for.
    pub guard_before: Option<Option<String>>,
}

pub struct Checked {
    pub charges: Vec<Charge>,
    pub edges: Vec<Edge>,
    pub reads: Box<[u32]>,
    /// The fields whose verdicts were asked for, with whether each was safe.
    pub verdicts: Vec<(FieldId, bool)>,
}

#[derive(Default)]
pub struct Memo {
    digests: Vec<u64>,
    fields: FxHashMap<FieldId, Remembered>,
    pub files: FxHashMap<FileId, Checked>,
}

impl Memo {
    /// Forgets whatever read a part whose digest is now different.
    pub fn advance(&mut self, digests: Vec<u64>) {
        let is_same = |&part: &u32| self.digests.get(part as usize) == digests.get(part as usize);
        self.fields.retain(|_, remembered| remembered.reads.iter().all(is_same));
        self.files.retain(|_, checked| checked.reads.iter().all(is_same));
        self.digests = digests;
    }

    pub fn get(&self, field: FieldId) -> Option<&Remembered> {
        self.fields.get(&field)
    }

    /// A field that is never judged is the platform's or generated.
    pub fn is_safe(&self, field: FieldId) -> bool {
        self.get(field)
            .is_none_or(|known| matches!(*known.conclusion, Conclusion::Safe(_) | Conclusion::Proved(_)))
    }

    /// Forgets the files that rest on a verdict which has changed.
    pub fn follow_verdicts(&mut self) {
        let mut files = std::mem::take(&mut self.files);
        files.retain(|_, checked| {
            checked.verdicts.iter().all(|&(field, was_safe)| self.is_safe(field) == was_safe)
        });
        self.files = files;
    }

    pub fn insert(&mut self, field: FieldId, remembered: Remembered) {
        self.fields.insert(field, remembered);
    }
}

//! Keeps each field's conclusion, and each file's own findings, for as long as nothing that it was drawn from changes.

use std::sync::Arc;

use lockcheck_link::{FieldId, FileId};
use rustc_hash::FxHashMap;

use crate::charge::Charge;
use crate::judge::Conclusion;

#[derive(Clone)]
pub struct Remembered {
    pub conclusion: Arc<Conclusion>,
    /// The parts of the program that were read.
    pub reads: Arc<[u32]>,
    /// The field's guard in the base revision, if that was asked for.
    pub guard_before: Option<Option<String>>,
}

#[derive(Default)]
pub struct Memo {
    digests: Vec<u64>,
    fields: FxHashMap<FieldId, Remembered>,
    /// Each with the parts that were read.
    pub files: FxHashMap<FileId, (Vec<Charge>, Box<[u32]>)>,
}

impl Memo {
    /// Forgets whatever read a part whose digest is now different.
    pub fn advance(&mut self, digests: Vec<u64>) {
        let is_same = |&part: &u32| self.digests.get(part as usize) == digests.get(part as usize);
        self.fields.retain(|_, remembered| remembered.reads.iter().all(is_same));
        self.files.retain(|_, (_, reads)| reads.iter().all(is_same));
        self.digests = digests;
    }

    pub fn get(&self, field: FieldId) -> Option<&Remembered> {
        self.fields.get(&field)
    }

    pub fn insert(&mut self, field: FieldId, remembered: Remembered) {
        self.fields.insert(field, remembered);
    }
}

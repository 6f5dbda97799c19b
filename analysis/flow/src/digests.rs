//! A digest of each part of each file, by which a later run can tell what has changed.

use std::hash::{Hash, Hasher};

use lockcheck_link::reads::{ALL_CLASSES, ALL_LEVELS, Part};
use lockcheck_link::{FieldId, FileId};
use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3;

use crate::Facts;

fn digest(feed: impl FnOnce(&mut Xxh3)) -> u64 {
    let mut hash = Xxh3::new();
    feed(&mut hash);
    hash.finish()
}

impl Facts<'_> {
    /// Indexed by [`Part::of`]. A file that is gone has zeros.
    pub fn digests(&self) -> Vec<u64> {
        let ghosted: Vec<_> =
            self.index.ghosted_files.iter().map(|&file| (file, self.program.digests(file))).collect();
        let parts = self.program.files().par_iter().map(|&file| {
            let users = digest(|hash| {
                self.index.hash_users(file, hash);
                ghosted.hash(hash);
                for (idx, _) in self.world.file(file).summary.fields.iter() {
                    self.unseen_uses(FieldId { file, idx })
                        .for_each(|using| (idx, std::mem::discriminant(&using)).hash(hash));
                }
            });
            let [outline, source] = self.program.digests(file);
            let callers = digest(|hash| self.index.hash_callers(file, hash));
            let heirs = digest(|hash| self.index.hash_heirs(file, hash));
            let locking =
                digest(|hash| (self.nearness.bodies.row(file), self.nearness.methods.row(file)).hash(hash));
            [outline, source, users, callers, heirs, digest(|hash| self.hash_state(file, hash)), locking]
        });
        let mut digests = vec![0; self.world.file_limit() * Part::COUNT];
        for (&file, parts) in self.program.files().iter().zip(parts.collect::<Vec<_>>()) {
            digests[Part::Outline.of(file)..][..Part::COUNT].copy_from_slice(&parts);
        }
        digests[ALL_CLASSES] = self.program.classes_version();
        digests[ALL_LEVELS] = digest(|hash| {
            (&self.level_order, ghosted.is_empty()).hash(hash);
            for &file in &self.index.ranking_files {
                let file = self.world.file(file);
                file.summary
                    .levels
                    .iter()
                    .for_each(|(class, note)| (&file.path, class, file.text(note.text)).hash(hash));
            }
        });
        digests
    }

    fn hash_state(&self, file: FileId, hash: &mut Xxh3) {
        self.origins.row(file).hash(hash);
        self.entries.hash_file(file, hash);
        for (idx, _) in self.program.code(file).into_iter().flat_map(|code| code.bodies.iter()) {
            let body = file.at(idx);
            self.locking.hash_body(body, hash);
            self.reach.hash_body(body, hash);
            self.spawns.get(&body).hash(hash);
        }
    }
}

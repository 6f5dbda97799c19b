//! Keeps every file's [`Code`] current, and resolves again only the files that a change can affect.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use lockcheck_summary::{Class, Idx, Summary};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::library::stubs;
use crate::reads::{self, Part};
use crate::{Code, File, FileId, Idioms, Sym, World, resolve};

#[derive(Default)]
pub struct Program {
    world: World,
    ids: FxHashMap<Arc<str>, FileId>,
    /// The current files, by path.
    order: Vec<FileId>,
    /// These two are by file id.
    code: Vec<Option<Code>>,
    header_digests: Vec<u64>,
    /// How many times a top-level class has come or gone.
    classes_version: u64,
}

/// What an update changed that other files may depend on.
#[derive(Default)]
struct Changes {
    has_new_outlines: bool,
    /// The top-level classes that came, went or moved within their file.
    classes: FxHashSet<(Sym, Sym, Idx<Class>)>,
}

impl Program {
    pub fn new(idioms: Idioms) -> Self {
        Self { world: World::new(idioms), ..Self::default() }
    }

    pub fn world(&self) -> &World {
        &self.world
    }

    /// The project's files, in the order of their paths.
    pub fn files(&self) -> &[FileId] {
        &self.order
    }

    /// `None` for a stub.
    pub fn code(&self, file: FileId) -> Option<&Code> {
        reads::note(Part::Source.of(file));
        self.code.get(file.index())?.as_ref()
    }

    /// Digests of [`Part::Outline`] and [`Part::Source`].
    pub fn digests(&self, file: FileId) -> [u64; 2] {
        [self.header_digests[file.index()], self.code(file).map_or(0, |code| code.digest)]
    }

    pub fn classes_version(&self) -> u64 {
        self.classes_version
    }

    /// Makes `sources` the project, and returns how many files had to be resolved. `progress` is told
    /// `(done, total)` after each.
    pub fn update<'s>(
        &mut self,
        sources: impl Iterator<Item = (&'s Arc<str>, &'s Arc<Summary>)>,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> usize {
        let changes = self.replace_files(sources);
        self.classes_version += u64::from(!changes.classes.is_empty());
        if changes.has_new_outlines {
            self.world.reindex(&self.order);
            self.discard_dependents(&changes.classes);
        }
        let stale: Vec<_> = self.order.iter().copied().filter(|id| self.code[id.index()].is_none()).collect();
        let done = AtomicUsize::new(0);
        let resolved = stale.par_iter().map(|&id| {
            let code = resolve::file(&self.world, id);
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, stale.len());
            code
        });
        for (id, code) in stale.iter().zip(resolved.collect::<Vec<_>>()) {
            self.code[id.index()] = Some(code);
        }
        stale.len()
    }

    fn replace_files<'s>(
        &mut self,
        sources: impl Iterator<Item = (&'s Arc<str>, &'s Arc<Summary>)>,
    ) -> Changes {
        let mut sources: Vec<_> = sources.collect();
        sources.sort_by_key(|&(path, _)| path);
        sources.dedup_by_key(|&mut (path, _)| path);
        let id = |path: &Arc<str>| *self.ids.entry(path.clone()).or_insert_with(|| self.world.new_file_id());
        let order: Vec<_> = sources.iter().map(|&(path, _)| path).map(id).collect();
        self.code.resize_with(self.world.file_limit(), || None);
        self.header_digests.resize(self.world.file_limit(), 0);

        let mut replacements: Vec<_> = (order.par_iter().zip(sources))
            .filter(|&(&id, (_, new))| {
                self.world.project_file(id).is_none_or(|old| old.summary.digest != new.digest)
            })
            .map(|(&id, (path, summary))| (id, Some(Arc::new(File::new(path.clone(), summary.clone())))))
            .collect();
        let kept: FxHashSet<_> = order.iter().copied().collect();
        replacements.extend(self.order.iter().filter(|id| !kept.contains(id)).map(|&id| (id, None)));
        self.order = order;

        let mut changes = Changes::default();
        for (id, new) in replacements {
            let old = self.world.replace(id, new.clone());
            self.code[id.index()] = None;
            let outline = |file: &Option<Arc<File>>| file.as_ref().map(|file| file.summary.outline_digest);
            let classes = |file: &Option<Arc<File>>| -> FxHashSet<_> {
                file.iter()
                    .flat_map(|file| file.top_level().map(|(at, name)| (file.package, name, at)))
                    .collect()
            };
            changes.has_new_outlines |= outline(&old) != outline(&new);
            changes.classes.extend(classes(&old).symmetric_difference(&classes(&new)));
        }
        changes
    }

    /// Discards the code that consulted a header that is now different, or has the name of a class
    /// that came or went.
    fn discard_dependents(&mut self, classes: &FxHashSet<(Sym, Sym, Idx<Class>)>) {
        let mut digests = vec![0; self.world.file_limit()];
        let current: Vec<_> = self.order.par_iter().map(|&id| self.world.header_digest(id)).collect();
        self.order.iter().zip(current).for_each(|(id, digest)| digests[id.index()] = digest);
        let old_digests = std::mem::replace(&mut self.header_digests, digests);

        let is_different = |id: &FileId| old_digests[id.index()] != self.header_digests[id.index()];
        // Stubs and built-in types refer to a class that hides a stub, and have no digest to show it.
        let has_moved_library =
            classes.iter().any(|&(package, name, _)| stubs::find(package, name).is_some());
        let names: FxHashSet<_> = classes.iter().map(|&(_, name, _)| name).collect();
        for &id in &self.order {
            self.code[id.index()].take_if(|code| {
                has_moved_library
                    || code.consulted.iter().any(is_different)
                    || (!names.is_empty()
                        && self.world.file(id).syms().iter().any(|name| names.contains(name)))
            });
        }
    }
}

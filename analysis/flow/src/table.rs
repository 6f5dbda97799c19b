//! Dense side tables over the ids of a whole program.

use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use lockcheck_link::reads::{self, Part};
use lockcheck_link::{FileId, Id, Program};
use rayon::prelude::*;

/// A `V` for every `K` of the project.
pub struct Table<K, V> {
    /// By file id; a stub's is empty.
    files: Vec<Vec<V>>,
    /// What reading a value counts as.
    part: Part,
    key: PhantomData<fn() -> K>,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Self { files: Vec::new(), part: Part::State, key: PhantomData }
    }
}

impl<K, V: Send> Table<K, V> {
    /// `rows` gives one file's values, in the order of its keys.
    pub fn build(program: &Program, rows: impl Fn(FileId) -> Vec<V> + Sync) -> Self {
        let mut files: Vec<_> = (0..program.world().file_limit()).map(|_| Vec::new()).collect();
        let built: Vec<_> = program.files().par_iter().map(|&file| rows(file)).collect();
        program.files().iter().zip(built).for_each(|(file, rows)| files[file.index()] = rows);
        Self { files, ..Self::default() }
    }

    pub fn read_as(self, part: Part) -> Self {
        Self { part, ..self }
    }

    pub fn row(&self, file: FileId) -> &[V] {
        reads::note(self.part.of(file));
        self.files.get(file.index()).map_or(&[], Vec::as_slice)
    }

    pub fn get(&self, key: Id<K>) -> Option<&V> {
        self.row(key.file).get(key.idx.index())
    }

    pub fn get_mut(&mut self, key: Id<K>) -> Option<&mut V> {
        self.files.get_mut(key.file.index())?.get_mut(key.idx.index())
    }
}

/// A list of `V`s for every `K` of the project, in one allocation.
pub struct Lists<K, V> {
    ranges: Table<K, (u32, u32)>,
    items: Vec<V>,
}

impl<K, V: Copy> Lists<K, V> {
    /// Keeps the order of `pairs` within each list, and drops those whose key is in a stub.
    pub fn group<'a>(
        program: &Program,
        part: Part,
        count: impl Fn(FileId) -> usize + Sync,
        pairs: impl Iterator<Item = &'a (Id<K>, V)> + Clone,
    ) -> Self
    where
        K: 'a,
        V: 'a,
    {
        let mut ranges =
            Table::<K, _>::build(program, |file| vec![(0_u32, 0_u32); count(file)]).read_as(part);
        for (key, _) in pairs.clone() {
            ranges.get_mut(*key).into_iter().for_each(|range| range.1 += 1);
        }
        let mut total = 0;
        for range in ranges.files.iter_mut().flatten() {
            (*range, total) = ((total, total), total + range.1);
        }
        let mut items = pairs.clone().next().map_or_else(Vec::new, |&(_, any)| vec![any; total as usize]);
        for &(key, value) in pairs {
            if let Some(range) = ranges.get_mut(key) {
                items[range.1 as usize] = value;
                range.1 += 1;
            }
        }
        Self { ranges, items }
    }

    /// Hashes as much of each item as `describe` gives.
    pub fn hash_file<D: Hash>(&self, file: FileId, hash: &mut impl Hasher, describe: impl Fn(&V) -> D) {
        for (at, &(start, end)) in
            self.ranges.row(file).iter().enumerate().filter(|(_, (start, end))| start < end)
        {
            (at, end - start).hash(hash);
            self.items[start as usize..end as usize].iter().for_each(|item| describe(item).hash(hash));
        }
    }

    pub fn get(&self, key: Id<K>) -> &[V] {
        self.ranges.get(key).map_or(&[], |&(start, end)| &self.items[start as usize..end as usize])
    }
}

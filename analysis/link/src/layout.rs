//! How a file's code divides into *members*: the methods and initialisers that other files can see, each
//! with the lambdas and classes in it. An edit to one leaves the others as they were, but renumbered.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use lockcheck_summary::{Idx, Method};
use rustc_hash::{FxHashMap, FxHasher};

use crate::code::{Body, Def, Site, SiteKind, Value};
use crate::reads::{Key, Part};
use crate::{Code, FileId, Id};

/// Something that is numbered within a file's code, member by member.
pub trait InCode: Sized {
    const KIND: usize;
}

impl InCode for Body {
    const KIND: usize = 0;
}
impl InCode for Site {
    const KIND: usize = 1;
}
impl InCode for Value {
    const KIND: usize = 2;
}

struct Member {
    method: Idx<Method>,
    /// Equal for the same text, resolved in the same way.
    digest: u64,
    /// By kind.
    ranges: [Range<u32>; 3],
    has_classes: bool,
}

#[derive(Default)]
pub struct Layout {
    members: Vec<Member>,
    /// By kind and index: the method of its member. Where the bits run out, several share a number.
    methods: [Vec<u16>; 3],
    /// Its members cannot be told apart: some code did not parse, or has comments that count.
    pub(crate) is_opaque: bool,
}

impl Code {
    /// Gives `method` all that was emitted since the last member.
    pub(crate) fn end_member(&mut self, method: Idx<Method>, digest: u64, has_classes: bool) {
        let ends = [self.bodies.len(), self.sites.len(), self.values.len()];
        let ranges = [0, 1, 2].map(|kind| {
            let methods = &mut self.layout.methods[kind];
            let start = methods.len() as u32;
            methods.resize(ends[kind], method.index() as u16);
            start..ends[kind] as u32
        });
        let mut hash = FxHasher::default();
        digest.hash(&mut hash);
        for site in ranges[Site::KIND].clone().map(|site| &self.sites[Idx::new(site as usize)]) {
            match &site.kind {
                SiteKind::Field { field, .. } => field.hash(&mut hash),
                SiteKind::Call(call) => {
                    (call.target, call.dispatch, call.behaviour, call.class).hash(&mut hash)
                }
                other => std::mem::discriminant(other).hash(&mut hash),
            }
        }
        for value in ranges[Value::KIND].clone().map(|value| &self.values[Idx::new(value as usize)]) {
            value.ty.hash(&mut hash);
            if let Def::ClassLiteral(class) = value.def {
                class.hash(&mut hash);
            }
        }
        self.layout.members.push(Member { method, digest: hash.finish(), ranges, has_classes });
    }

    /// What reading `id` counts as: its member's code, and all that the program makes true of that.
    #[inline]
    pub fn key<T: InCode>(&self, id: Id<T>) -> Key {
        let method = self.layout.methods[T::KIND].get(id.idx.index()).copied().unwrap_or(0);
        Part::Source.of_member(id.with(Idx::<Method>::new(method.into())))
    }
}

/// By kind: a member's old ranges, and where they begin now.
type Move = ([Range<u32>; 3], [u32; 3]);

/// Where the ids of the last run are now.
#[derive(Default)]
pub struct Renumbering {
    /// For each file that has changed, its members that have not.
    files: FxHashMap<FileId, Vec<Move>>,
}

impl Renumbering {
    /// Returns the keys of the members that differ, or `None` if any may.
    pub(crate) fn add(&mut self, file: FileId, layouts: Option<[&Layout; 2]>) -> Option<Vec<Key>> {
        self.files.insert(file, Vec::new());
        let [old, new] = layouts.filter(|[old, new]| !old.is_opaque && !new.is_opaque)?;
        let mut unmatched: FxHashMap<_, _> =
            new.members.iter().map(|member| (member.method, member)).collect();
        let shape = |member: &Member| (member.digest, member.ranges.clone().map(|range| range.len()));
        let (mut kept, mut changed) = (Vec::<Move>::new(), Vec::new());
        for old in &old.members {
            match unmatched.remove(&old.method) {
                Some(new) if shape(old) == shape(new) => {
                    kept.push((old.ranges.clone(), new.ranges.clone().map(|range| range.start)));
                }
                new => changed.extend(new.into_iter().chain([old])),
            }
        }
        changed.extend(unmatched.into_values());
        // The classes that bodies declare are numbered through the whole file.
        if changed.iter().any(|member| member.has_classes) || !kept.is_sorted_by_key(|(_, starts)| *starts) {
            return None;
        }
        self.files.insert(file, kept);
        Some(changed.into_iter().map(|member| Part::Source.of_member(file.at(member.method))).collect())
    }

    pub fn has_moved(&self, file: FileId) -> bool {
        self.files.contains_key(&file)
    }

    /// `None` if its member has changed.
    pub fn of<T: InCode>(&self, old: Id<T>) -> Option<Id<T>> {
        let Some(kept) = self.files.get(&old.file) else { return Some(old) };
        let at = old.idx.index() as u32;
        let (ranges, starts) = kept.get(kept.partition_point(|(ranges, _)| ranges[T::KIND].end <= at))?;
        let offset = at.checked_sub(ranges[T::KIND].start)?;
        Some(old.with(Idx::new((starts[T::KIND] + offset) as usize)))
    }
}

//! Who uses each field and method, gathered in one pass over the program.

use std::hash::Hasher;

use lockcheck_link::code::{Call, Def, Dispatch, SiteKind, Target, Use};
use lockcheck_link::reads::{self, Part};
use lockcheck_link::{Behaviour, ClassId, FieldId, FileId, MethodId, Program, Sym};
use lockcheck_summary::{Class, ClassKind, Decl, Field, Method, Modifiers};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::lock_ops::LOCKING;
use crate::nearness::BLOCKING;
use crate::table::Lists;
use crate::{BodyId, Facts, SiteId, ValueId};

/// Every list is in the order of paths, then of the source.
pub(crate) struct Index {
    field_sites: Lists<Field, SiteId>,
    calls: Lists<Method, (SiteId, Dispatched)>,
    creations: Lists<Class, SiteId>,
    overridden: Lists<Method, MethodId>,
    overriders: Lists<Method, MethodId>,
    /// The files that may use a field, or call a method, of each name in a way that was not resolved.
    unseen_fields: FxHashMap<Sym, Vec<(FileId, Use)>>,
    unseen_calls: FxHashMap<Sym, Vec<FileId>>,
    /// The bodies that take, release or test a lock themselves.
    pub locking_bodies: Vec<BodyId>,
    /// Those that may wait for a lock or a signal themselves, or call a function that is not in sight.
    pub blocking_bodies: Vec<BodyId>,
    /// The files that may declare lock levels, or bounds on them.
    pub ranking_files: Vec<FileId>,
    /// The calls that may give work to another thread.
    pub thread_calls: Vec<SiteId>,
    /// The files that write ghost arguments anywhere.
    pub ghosted_files: Vec<FileId>,
    /// The methods that are declared to return with a lock held.
    pub ensuring: Vec<MethodId>,
}

/// All that decides which overriders a call can reach.
#[derive(Clone, Copy, Hash)]
enum Dispatched {
    Directly,
    /// On a receiver of this static class, if that is known.
    Virtually(Option<ClassId>),
}

impl Dispatched {
    fn of(call: &Call) -> Self {
        if call.dispatch == Dispatch::Virtual { Self::Virtually(call.class) } else { Self::Directly }
    }
}

#[derive(Default)]
struct FileIndex {
    field_sites: Vec<(FieldId, SiteId)>,
    calls: Vec<(MethodId, (SiteId, Dispatched))>,
    creations: Vec<(ClassId, SiteId)>,
    overriders: Vec<(MethodId, MethodId)>,
    unseen_fields: Vec<(Sym, Use)>,
    unseen_calls: Vec<Sym>,
    locking_bodies: Vec<BodyId>,
    blocking_bodies: Vec<BodyId>,
    is_ranking: bool,
    thread_calls: Vec<SiteId>,
    ensuring: Vec<MethodId>,
}

const THREADING: Behaviour =
    Behaviour::SUBMITS.union(Behaviour::THREAD).union(Behaviour::START).union(Behaviour::PARALLEL);

impl FileIndex {
    fn new(program: &Program, id: FileId) -> Self {
        let (mut index, file) = (Self::default(), program.world().file(id));
        let Some(code) = program.code(id) else { return index };
        for (idx, site) in code.sites.iter() {
            match &site.kind {
                SiteKind::Field { field, .. } => index.field_sites.push((*field, id.at(idx))),
                SiteKind::UnknownField { name, using } => index.unseen_fields.push((*name, *using)),
                SiteKind::Closure { .. } => {
                    let interfaces = code.values[site.value]
                        .ty
                        .class()
                        .into_iter()
                        .flat_map(|class| program.world().ancestors(class));
                    let interfaces = interfaces
                        .filter(|&&class| program.world().class(class).kind == ClassKind::Interface);
                    index.creations.extend(interfaces.map(|&interface| (interface, id.at(idx))));
                }
                SiteKind::MonitorEnter(_) | SiteKind::Claim { .. } => {
                    index.locking_bodies.push(id.at(site.body));
                    index.blocking_bodies.push(id.at(site.body));
                }
                SiteKind::Call(call) => {
                    match call.target {
                        Target::Method(method) => {
                            index.calls.push((method, (id.at(idx), Dispatched::of(call))))
                        }
                        Target::Unknown => index.unseen_calls.push(call.name),
                        Target::Foreign => {}
                    }
                    index.creations.extend(
                        call.class
                            .filter(|_| call.dispatch == Dispatch::New)
                            .map(|class| (class, id.at(idx))),
                    );
                    index
                        .locking_bodies
                        .extend(call.behaviour.intersects(LOCKING).then_some(id.at(site.body)));
                    let is_given = |receiver| code.param(receiver).is_some();
                    let calls_back = call.behaviour.contains(Behaviour::CALLS_BACK)
                        && matches!(call.target, Target::Method(method) if program.world().is_stub(method.file))
                        && !call.receiver.is_some_and(is_given);
                    index.blocking_bodies.extend(
                        (calls_back || call.behaviour.intersects(BLOCKING)).then_some(id.at(site.body)),
                    );
                    index.thread_calls.extend(call.behaviour.intersects(THREADING).then_some(id.at(idx)));
                    for &arg in
                        code.args(call).iter().filter(|_| call.behaviour.contains(Behaviour::REFLECTS))
                    {
                        if let Def::String(Some(name)) = code.def(arg) {
                            index.unseen_fields.push((file.sym(name), Use::Update));
                        }
                    }
                }
                _ => {}
            }
        }
        for &name in &file.summary.damaged_names {
            index.unseen_fields.push((file.sym(name), Use::Update));
            index.unseen_calls.push(file.sym(name));
        }
        index.overriders = code.overrides.iter().map(|&(method, overridden)| (overridden, method)).collect();
        let is_ensuring = |(_, method): &(_, &Method)| {
            file.is_annotated(&method.decl, &["EnsuresLockHeld", "EnsuresLockHeldIf"])
        };
        index.ensuring = file.summary.methods.iter().filter(is_ensuring).map(|(idx, _)| id.at(idx)).collect();
        index.is_ranking = !file.summary.levels.is_empty()
            || file.summary.classes.iter().any(|(_, class)| !class.decl.notes.is_empty());
        index.locking_bodies.sort_by_key(|body| body.idx);
        index.locking_bodies.dedup();
        index
    }
}

impl Index {
    /// A site counts by its file alone, as whoever looks at it reads that file's source too.
    pub fn hash_users(&self, file: FileId, hash: &mut impl Hasher) {
        self.field_sites.hash_file(file, hash, |site| site.file);
    }

    pub fn hash_callers(&self, file: FileId, hash: &mut impl Hasher) {
        self.calls.hash_file(file, hash, |(site, dispatched)| (site.file, *dispatched));
    }

    pub fn hash_heirs(&self, file: FileId, hash: &mut impl Hasher) {
        self.creations.hash_file(file, hash, |site| site.file);
        for methods in [&self.overridden, &self.overriders] {
            hash.write_u8(0);
            methods.hash_file(file, hash, |method| *method);
        }
    }

    pub fn new(program: &Program) -> Self {
        let files: Vec<_> = program.files().par_iter().map(|&id| FileIndex::new(program, id)).collect();
        let summary = |file| &program.world().file(file).summary;
        let methods = |file| summary(file).methods.len();
        let overrides =
            program.files().iter().filter_map(|&file| program.code(file)).flat_map(|code| &code.overrides);
        let (field_sites, calls) = rayon::join(
            || {
                Lists::group(
                    program,
                    Part::Users,
                    |file| summary(file).fields.len(),
                    files.iter().flat_map(|file| &file.field_sites),
                )
            },
            || Lists::group(program, Part::Callers, methods, files.iter().flat_map(|file| &file.calls)),
        );
        let mut index = Self {
            field_sites,
            calls,
            creations: Lists::group(
                program,
                Part::Heirs,
                |file| summary(file).classes.len(),
                files.iter().flat_map(|file| &file.creations),
            ),
            overridden: Lists::group(program, Part::Heirs, methods, overrides),
            overriders: Lists::group(
                program,
                Part::Heirs,
                methods,
                files.iter().flat_map(|file| &file.overriders),
            ),
            unseen_fields: FxHashMap::default(),
            unseen_calls: FxHashMap::default(),
            ensuring: files.iter().flat_map(|file| &file.ensuring).copied().collect(),
            ghosted_files: program
                .files()
                .iter()
                .copied()
                .filter(|&file| !summary(file).ghost_arguments.is_empty())
                .collect(),
            locking_bodies: files.iter().flat_map(|file| &file.locking_bodies).copied().collect(),
            blocking_bodies: files.iter().flat_map(|file| &file.blocking_bodies).copied().collect(),
            ranking_files: program
                .files()
                .iter()
                .zip(&files)
                .filter(|(_, file)| file.is_ranking)
                .map(|(&id, _)| id)
                .collect(),
            thread_calls: files.iter().flat_map(|file| &file.thread_calls).copied().collect(),
        };
        for (&id, file) in program.files().iter().zip(&files) {
            file.unseen_fields
                .iter()
                .for_each(|&(name, using)| index.unseen_fields.entry(name).or_default().push((id, using)));
            file.unseen_calls.iter().for_each(|&name| index.unseen_calls.entry(name).or_default().push(id));
        }
        index
    }
}

/// The bodies that a call may run.
pub type Targets = SmallVec<[BodyId; 2]>;

impl Facts<'_> {
    pub fn field_sites(&self, field: FieldId) -> &[SiteId] {
        self.index.field_sites.get(field)
    }

    /// The plain writes to a field, with the values written.
    pub fn writes(&self, field: FieldId) -> impl Iterator<Item = (SiteId, ValueId)> {
        self.field_sites(field).iter().filter_map(|&site| match self.site(site).kind {
            SiteKind::Field { using: Use::Write(value), .. } => Some((site, site.with(value))),
            _ => None,
        })
    }

    /// Whether a lambda or method reference implements an interface.
    pub fn has_lambdas(&self, interface: ClassId) -> bool {
        self.creations(interface).iter().any(|&site| matches!(self.site(site).kind, SiteKind::Closure { .. }))
    }

    /// The `new` expressions that make exactly this class; for an interface, its lambdas.
    pub fn creations(&self, class: ClassId) -> &[SiteId] {
        self.index.creations.get(class)
    }

    /// Everything that `method` overrides or implements, at any distance.
    pub fn overridden(&self, method: MethodId) -> &[MethodId] {
        self.index.overridden.get(method)
    }

    /// Empty for a stub's method.
    pub fn overriders(&self, method: MethodId) -> &[MethodId] {
        self.index.overriders.get(method)
    }

    /// Whether a call that names a supertype's method can reach `method`.
    fn can_reach(&self, named: MethodId, dispatched: Dispatched, method: MethodId) -> bool {
        let (world, Dispatched::Virtually(class)) = (self.world, dispatched) else { return false };
        let owner = world.method_owner(method);
        class.is_none_or(|class| {
            world.is_subclass(owner, class)
                || world.is_subclass(class, owner)
                || (world.class(class).kind == ClassKind::Interface
                    && !world.is_subclass(owner, world.method_owner(named)))
        })
    }

    pub(crate) fn calls_naming(&self, method: MethodId) -> impl Iterator<Item = SiteId> {
        self.index.calls.get(method).iter().map(|&(site, _)| site)
    }

    /// The calls that may run `method`.
    pub fn calls_to(&self, method: MethodId) -> impl Iterator<Item = SiteId> {
        let inherited = self.overridden(method).iter().flat_map(move |&named| {
            self.index
                .calls
                .get(named)
                .iter()
                .filter(move |(_, dispatched)| self.can_reach(named, *dispatched, method))
        });
        self.index.calls.get(method).iter().chain(inherited).map(|&(site, _)| site)
    }

    /// The project's bodies that a call may run; `None` if there are more than `most`, or if it may
    /// run code outside the project.
    pub fn targets(&self, call: &Call, most: usize) -> Option<Targets> {
        let Target::Method(named) = call.target else { return None };
        let own = self.method_body(named);
        if own.is_none()
            && (self.world.is_stub(named.file) || !self.world.method(named).decl.is(Modifiers::ABSTRACT))
        {
            return None;
        }
        let overriders = if call.dispatch == Dispatch::Virtual { self.overriders(named) } else { &[] };
        if overriders.len() > 16 * most {
            return None;
        }
        let others = overriders
            .iter()
            .filter(|&&method| self.can_reach(named, Dispatched::of(call), method))
            .filter_map(|&method| self.method_body(method));
        let targets: Targets = own.into_iter().chain(others).take(most + 1).collect();
        (1..=most).contains(&targets.len()).then_some(targets)
    }

    /// The one body that a call runs.
    pub fn only_target(&self, call: &Call) -> Option<BodyId> {
        self.targets(call, 1).map(|targets| targets[0])
    }

    fn can_name(&self, user: FileId, decl: &Decl, home: FileId) -> bool {
        user == home
            || decl.is(Modifiers::PUBLIC | Modifiers::PROTECTED)
            || (!decl.is(Modifiers::PRIVATE)
                && self.world.file(user).package == self.world.file(home).package)
    }

    /// How code that was not resolved, did not parse or uses reflection may use a field.
    pub fn unseen_uses(&self, field: FieldId) -> impl Iterator<Item = Use> {
        reads::note(Part::Users.of(field.file));
        let decl = &self.world.field(field).decl;
        let users =
            self.index.unseen_fields.get(&self.world.file(field.file).sym(decl.name)).into_iter().flatten();
        users.filter(move |(user, _)| self.can_name(*user, decl, field.file)).map(|&(_, using)| using)
    }

    /// Whether code that did not parse, in the field's own file, has its name.
    pub fn is_near_damage(&self, field: FieldId) -> bool {
        self.world
            .file(field.file)
            .summary
            .damaged_names
            .binary_search(&self.world.field(field).decl.name)
            .is_ok()
    }

    pub(crate) fn has_unseen_calls(&self, method: MethodId) -> bool {
        let decl = &self.world.method(method).decl;
        let users = self.index.unseen_calls.get(&self.world.file(method.file).sym(decl.name));
        users.is_some_and(|users| users.iter().any(|&user| self.can_name(user, decl, method.file)))
    }
}

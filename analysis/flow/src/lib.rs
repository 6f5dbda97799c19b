//! Whole-program facts: who calls what, which locks are which and where they are held, when an object
//! becomes visible to other threads, and where threads begin.
//!
//! These are the supporting analyses of *Type inference against races*, section 4.3. This crate says
//! nothing of any one field's safety.

mod accesses;
mod annotations;
mod closures;
mod contents;
mod declared;
mod digests;
mod dispatch;
mod entry;
mod escape;
mod frameworks;
mod held;
mod identity;
mod index;
mod levels;
mod lock_ops;
mod nearness;
mod owners;
mod parameters;
mod path;
mod publication;
mod reach;
mod spawns;
mod steps;
mod table;

use lockcheck_link::code::{Body, Call, Site, Value};
use lockcheck_link::{ClassId, Code, FieldId, Id, MethodId, Program, World};
use lockcheck_summary::Modifiers;

pub use accesses::{Access, Facet};
pub use annotations::{Clause, Keyword};
pub use declared::{Declared, Guard, Place};
pub use dispatch::Sources;
pub use entry::{Caller, Entry};
pub use escape::Escape;
pub use held::{Exit, Hold, LockState};
pub use levels::{Level, Ranking};
pub use nearness::{FARTHEST, MOST_OVERRIDERS};
pub use owners::Owner;
pub use parameters::{Parameter, Sort, bracketed};
pub use path::{Lock, LockKind, Mode, Path, Root, Step};
pub use publication::{Freshness, Subject};
pub use reach::Reach;
pub use spawns::{Spawn, SpawnKind};
pub use steps::{LockStep, Synchrony};

pub type BodyId = Id<Body>;
pub type SiteId = Id<Site>;
pub type ValueId = Id<Value>;

/// Each part is built from those before it.
pub struct Facts<'p> {
    pub program: &'p Program,
    pub world: &'p World,
    index: index::Index,
    origins: identity::Origins,
    locking: held::Locking,
    spawns: spawns::Spawns,
    entries: entry::Entries,
    reach: reach::Reaches,
    escapes: escape::Memo,
    nearness: nearness::Nearness,
    level_order: levels::Order,
}

impl<'p> Facts<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut facts = Self {
            program,
            world: program.world(),
            index: timed("index", || index::Index::new(program)),
            origins: Default::default(),
            locking: Default::default(),
            spawns: Default::default(),
            entries: Default::default(),
            reach: Default::default(),
            escapes: Default::default(),
            nearness: Default::default(),
            level_order: Default::default(),
        };
        timed("identity", || facts.find_origins());
        timed("held locks", || facts.find_held_locks());
        facts.spawns = timed("thread roots", || facts.find_spawns());
        timed("entries", || facts.find_entries());
        timed("reach", || facts.find_reach());
        facts.nearness = timed("nearness", || facts.find_nearness());
        facts.level_order = facts.find_level_order();
        facts
    }

    /// The code of the project file that `id` is in.
    pub fn code<T>(&self, id: Id<T>) -> &'p Code {
        self.program.code(id.file).expect("only project files have bodies, sites and values")
    }

    pub fn site(&self, site: SiteId) -> &'p Site {
        &self.code(site).sites[site.idx]
    }

    pub fn call(&self, site: SiteId) -> Option<&'p Call> {
        self.code(site).call(site.idx)
    }

    pub fn body(&self, body: BodyId) -> &'p Body {
        &self.code(body).bodies[body.idx]
    }

    pub fn body_of(&self, site: SiteId) -> BodyId {
        site.with(self.site(site).body)
    }

    /// The method that a body is, or is a lambda in.
    pub fn method_of(&self, body: BodyId) -> MethodId {
        body.with(self.body(body).method)
    }

    pub fn class_of(&self, body: BodyId) -> ClassId {
        self.world.method_owner(self.method_of(body))
    }

    pub fn method_body(&self, method: MethodId) -> Option<BodyId> {
        self.program.code(method.file)?.method_bodies[method.idx.index()].map(|body| method.with(body))
    }

    pub fn is_static(&self, field: FieldId) -> bool {
        self.world.field(field).decl.is(Modifiers::STATIC)
    }

    pub fn is_lambda(&self, body: BodyId) -> bool {
        self.body(body).closure.is_some()
    }

    /// Every body of the project, in the order of paths.
    fn bodies(&self) -> impl Iterator<Item = BodyId> {
        let code = |&file| Some((file, self.program.code(file)?));
        self.program
            .files()
            .iter()
            .filter_map(code)
            .flat_map(|(file, code)| code.bodies.iter().map(move |(idx, _)| file.at(idx)))
    }
}

/// Logs how long `work` takes.
pub fn timed<T>(what: &str, work: impl FnOnce() -> T) -> T {
    let start = std::time::Instant::now();
    let result = work();
    tracing::debug!("{what}: {:.1?}", start.elapsed());
    result
}

//! What one file brings to the propagation of reach.

use lockcheck_link::code::{Body, Dispatch, Site, Target};
use lockcheck_link::{ClassId, FileId, MethodId};
use lockcheck_summary::{Idx, Method};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Reach;
use crate::{BodyId, Facts, SiteId};

#[derive(Default)]
pub(crate) struct Seeds {
    pub(super) bodies: Vec<Seed>,
    /// Each function with a body that makes it, or that runs it at a site.
    pub(super) functions: Vec<(BodyId, (BodyId, Option<SiteId>))>,
    /// Body by body. Those of one that differ only in their sites count once.
    calls: Vec<(Outgoing, Idx<Site>)>,
}

pub(super) struct Seed {
    /// A lambda has it only once the body around it is reached.
    pub own: Reach,
    pub is_lambda: bool,
    method: Idx<Method>,
    calls: std::ops::Range<u32>,
}

/// A call of one of the project's methods.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Outgoing {
    pub method: MethodId,
    pub is_virtual: bool,
    class: Option<ClassId>,
}

impl Seed {
    pub fn at_first(&self) -> Reach {
        if self.is_lambda { Reach::empty() } else { self.own }
    }
}

impl Seeds {
    pub fn new(facts: &Facts<'_>, file: FileId) -> Self {
        let (mut seeds, mut seen) = (Self::default(), FxHashSet::default());
        for body in facts.bodies_in(file) {
            let (start, Body { method, closure, .. }) = (seeds.calls.len() as u32, facts.body(body));
            seen.clear();
            seeds.calls.extend(calls_of(facts, body).filter(|&(call, _)| seen.insert(call)));
            let (own, calls) = (facts.own_reach(body), start..seeds.calls.len() as u32);
            seeds.bodies.push(Seed { own, is_lambda: closure.is_some(), method: *method, calls });
            seeds.functions.extend(closure.map(|closure| (facts.body_of(body.with(closure)), (body, None))));
            let runs = facts.function_runs(body).iter();
            seeds.functions.extend(runs.map(|run| (facts.body_of(run.site), (body, Some(run.site)))));
        }
        seeds
    }

    pub(super) fn calls(&self, body: Idx<Body>) -> &[(Outgoing, Idx<Site>)] {
        let calls = &self.bodies[body.index()].calls;
        &self.calls[calls.start as usize..calls.end as usize]
    }

    /// For each body, the one that has its place within its method in a later version.
    pub(super) fn successors(&self, later: &Self) -> Vec<Option<Idx<Body>>> {
        let mut by_method: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (at, seed) in later.bodies.iter().enumerate().rev() {
            by_method.entry(seed.method).or_default().push(Idx::new(at));
        }
        self.bodies.iter().map(|seed| by_method.get_mut(&seed.method)?.pop()).collect()
    }
}

pub(super) fn calls_of(facts: &Facts<'_>, body: BodyId) -> impl Iterator<Item = (Outgoing, Idx<Site>)> {
    facts.code(body).calls_of(body.idx).filter_map(|(site, call)| {
        let Target::Method(method) = call.target else { return None };
        let outgoing = Outgoing { method, is_virtual: call.dispatch == Dispatch::Virtual, class: call.class };
        (!facts.world.is_stub(method.file)).then_some((outgoing, site))
    })
}

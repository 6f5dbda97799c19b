//! Which kinds of thread can be running each body: unreachable code, and phases with one thread.

use std::hash::{Hash, Hasher};

use lockcheck_link::code::{Body, Call, Def, Dispatch, Target};
use lockcheck_link::{Behaviour, MethodId};
use lockcheck_summary::{Method, MethodKind, Modifiers};
use rustc_hash::FxHashMap;

use crate::table::Table;
use crate::{BodyId, Entry, Facts, SiteId};

/// How deep calls are followed to see that they start no thread.
const FUEL: u8 = 6;
/// Evidence follows a virtual call only if it has this few targets.
const MOST_PRECISE_TARGETS: usize = 2;

bitflags::bitflags! {
    /// The first five cover every way that a body can be reached; none at all means dead code.
    /// The `NEAR` ones follow only calls whose target is plain, so they are evidence and not proof.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Reach: u8 {
        /// From `main`, before any thread is started.
        const SOLO = 1;
        const MAIN = 1 << 1;
        const CLASS_INIT = 1 << 2;
        const TASK = 1 << 3;
        const OUTSIDE = 1 << 4;
        const NEAR_TASK = 1 << 5;
        /// From a public method of a class that promises thread safety.
        const NEAR_PROMISE = 1 << 6;
    }
}

impl Reach {
    const NEAR: Self = Self::NEAR_TASK.union(Self::NEAR_PROMISE);

    /// Whether every way in is one of `ways`.
    pub fn is_only(self, ways: Self) -> bool {
        (self - Self::NEAR - ways).is_empty()
    }
}

#[derive(Default)]
pub(crate) struct Reaches {
    bodies: Table<Body, Reach>,
    /// For each body reached from `main` alone, the first operation that may start a thread.
    first_spawns: FxHashMap<BodyId, u32>,
}

impl Reaches {
    pub fn hash_body(&self, body: BodyId, hash: &mut impl Hasher) {
        let reach = self.bodies.get(body);
        (reach, reach.filter(|reach| reach.contains(Reach::SOLO)).and_then(|_| self.first_spawns.get(&body)))
            .hash(hash);
    }
}

struct Propagation<'f, 'p> {
    facts: &'f Facts<'p>,
    reaches: Reaches,
    /// What has been passed on to the overriders of each method.
    virtuals: Table<Method, Reach>,
    /// The functions that each body runs or makes.
    functions: FxHashMap<BodyId, Vec<(BodyId, Option<SiteId>)>>,
    spawning: FxHashMap<(BodyId, u8), u32>,
    open: Vec<BodyId>,
}

impl Facts<'_> {
    pub fn reach(&self, body: BodyId) -> Reach {
        self.reach.bodies.get(body).copied().unwrap_or(Reach::OUTSIDE)
    }

    /// Whether a site can run. One in code that did not parse is left to [`Self::unseen_uses`].
    pub fn is_live(&self, site: SiteId) -> bool {
        let is_damaged = |&(from, to)| (from..to).contains(&self.site(site).pos);
        !self.reach(self.body_of(site)).is_empty()
            && self.state_at(site).is_some()
            && !self.world.file(site.file).summary.damaged.iter().any(is_damaged)
    }

    /// Whether a site's body has started no thread yet, given that it was entered with none started.
    pub(crate) fn is_before_spawns(&self, site: SiteId) -> bool {
        self.reach.first_spawns.get(&self.body_of(site)).is_some_and(|&first| self.site(site).op < first)
    }

    pub(crate) fn find_reach(&mut self) {
        let mut propagation = Propagation::new(self);
        for body in self.bodies() {
            if self.body(body).closure.is_none() {
                propagation.add(body, self.own_reach(body));
            }
        }
        propagation.run();
        // What only calls itself, or is only called by dead code, is as good as uncalled.
        let is_orphan = |&body: &BodyId| {
            propagation.reaches.bodies.get(body).is_some_and(|reach| reach.is_empty())
                && !self.is_lambda(body)
                && self.function_runs(body).is_empty()
                && !self.is_dead_if_uncalled(self.method_of(body))
                && self
                    .callers(body)
                    .all(|caller| !self.is_dead_if_uncalled(self.method_of(self.body_of(caller.site))))
        };
        let orphans: Vec<_> = self.bodies().filter(is_orphan).collect();
        orphans.iter().for_each(|&body| propagation.add(body, Reach::OUTSIDE));
        propagation.run();
        self.reach = propagation.reaches;
        orphans.into_iter().for_each(|body| self.entries.open(body));
    }

    fn own_reach(&self, body: BodyId) -> Reach {
        let mut reach = match self.entry(body) {
            Entry::Closed | Entry::Exposed => Reach::empty(),
            Entry::Main => Reach::SOLO,
            Entry::ClassInit => Reach::CLASS_INIT,
            Entry::Task | Entry::Handler => Reach::TASK | Reach::NEAR_TASK,
            Entry::Open | Entry::Hook | Entry::Doubtful | Entry::Lifecycle => Reach::OUTSIDE,
        };
        if !self.spawns_of(body).is_empty() {
            reach |= Reach::TASK | Reach::NEAR_TASK;
        }
        if self.is_promised_entry(body) {
            reach |= Reach::NEAR_PROMISE;
        }
        reach
    }

    /// Whether any thread may call `body` at any time, by its class's own promise.
    pub fn is_promised_entry(&self, body: BodyId) -> bool {
        let method = self.world.method(self.method_of(body));
        !self.is_lambda(body)
            && method.kind == MethodKind::Method
            && match self.entry(body) {
                Entry::Open | Entry::Exposed => true,
                Entry::Closed | Entry::Doubtful => method.decl.is(Modifiers::PUBLIC),
                _ => false,
            }
            && self.promiser(self.class_of(body)).is_some()
    }

    /// Whether evidence may be carried over a call.
    pub fn is_precise(&self, call: &Call) -> bool {
        call.dispatch != Dispatch::Virtual || self.targets(call, MOST_PRECISE_TARGETS).is_some()
    }
}

impl<'f, 'p> Propagation<'f, 'p> {
    fn new(facts: &'f Facts<'p>) -> Self {
        let program = facts.program;
        let bodies = Table::build(program, |file| {
            vec![Reach::empty(); program.code(file).map_or(0, |code| code.bodies.len())]
        });
        let virtuals =
            Table::build(program, |file| vec![Reach::empty(); facts.world.file(file).summary.methods.len()]);
        let mut functions: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for body in facts.bodies() {
            if let Some(closure) = facts.body(body).closure {
                functions.entry(facts.body_of(body.with(closure))).or_default().push((body, None));
            }
            for run in facts.function_runs(body) {
                functions.entry(facts.body_of(run.site)).or_default().push((body, Some(run.site)));
            }
        }
        let reaches = Reaches { bodies, first_spawns: FxHashMap::default() };
        Self { facts, reaches, virtuals, functions, spawning: FxHashMap::default(), open: Vec::new() }
    }

    fn add(&mut self, body: BodyId, reach: Reach) {
        if let Some(known) = self.reaches.bodies.get_mut(body).filter(|known| !known.contains(reach)) {
            *known |= reach;
            self.open.push(body);
        }
    }

    fn add_to_method(&mut self, method: MethodId, reach: Reach) {
        self.facts.method_body(method).into_iter().for_each(|body| self.add(body, reach));
    }

    fn run(&mut self) {
        let facts = self.facts;
        while let Some(body) = self.open.pop() {
            let reach = self.reaches.bodies.get(body).copied().unwrap_or_default();
            let first_spawn =
                if reach.contains(Reach::SOLO) { self.first_spawn(body, FUEL) } else { u32::MAX };
            if reach.contains(Reach::SOLO) {
                self.reaches.first_spawns.insert(body, first_spawn);
            }
            // The call that starts the first thread is itself entered with none.
            let at = |site: SiteId| match facts.site(site).op {
                op if op < first_spawn || (op == first_spawn && !facts.code(site).is_in_loop(site.idx)) => {
                    reach
                }
                _ => (reach - Reach::SOLO) | Reach::MAIN,
            };
            for (site, call) in facts.code(body).calls_of(body.idx) {
                let Target::Method(method) = call.target else { continue };
                let reach = at(body.with(site));
                let passed = reach - Reach::NEAR;
                self.add_to_method(method, passed);
                if let Some(known) = self
                    .virtuals
                    .get_mut(method)
                    .filter(|known| call.dispatch == Dispatch::Virtual && !known.contains(passed))
                {
                    *known |= passed;
                    facts
                        .overriders(method)
                        .iter()
                        .for_each(|&overrider| self.add_to_method(overrider, passed));
                }
                if reach.intersects(Reach::NEAR) {
                    facts
                        .targets(call, MOST_PRECISE_TARGETS)
                        .into_iter()
                        .flatten()
                        .for_each(|target| self.add(target, reach));
                }
            }
            for (function, run) in self.functions.get(&body).cloned().unwrap_or_default() {
                self.add(function, run.map_or_else(|| facts.own_reach(function), at));
            }
        }
    }

    /// The first operation that may start a thread, or the start of the loop that it is in.
    fn first_spawn(&mut self, body: BodyId, fuel: u8) -> u32 {
        if let Some(&known) = self.spawning.get(&(body, fuel)) {
            return known;
        }
        let (facts, code) = (self.facts, self.facts.code(body));
        let runs: Vec<_> = self
            .functions
            .get(&body)
            .into_iter()
            .flatten()
            .filter_map(|&(function, run)| Some((function, run?)))
            .collect();
        let first = code.calls_of(body.idx).find(|&(site, call)| {
            let mut functions = runs.iter().filter(|(_, run)| run.idx == site);
            self.may_spawn(body.with(site), call, fuel)
                || functions.any(|&(function, _)| self.body_may_spawn(function, fuel))
        });
        let first = first.map_or(u32::MAX, |(site, _)| {
            let op = code.sites[site].op;
            facts
                .body(body)
                .loops
                .iter()
                .filter(|ops| ops.contains(&op))
                .map(|ops| ops.start)
                .min()
                .unwrap_or(op)
        });
        self.spawning.insert((body, fuel), first);
        first
    }

    fn body_may_spawn(&mut self, body: BodyId, fuel: u8) -> bool {
        fuel.checked_sub(1).is_none_or(|fuel| self.first_spawn(body, fuel) != u32::MAX)
    }

    fn may_spawn(&mut self, site: SiteId, call: &Call, fuel: u8) -> bool {
        let (facts, code) = (self.facts, self.facts.code(site));
        if call.behaviour.intersects(Behaviour::SUBMITS | Behaviour::START) || facts.is_parallel(site) {
            return true;
        }
        match (call.target, facts.targets(call, 4 * MOST_PRECISE_TARGETS)) {
            (_, Some(targets)) => targets.into_iter().any(|target| self.body_may_spawn(target, fuel)),
            (Target::Method(method), None) => {
                !facts.world.is_stub(method.file) && !facts.overriders(method).is_empty()
            }
            // Unknown code can run the project's on its own threads only if it is given some.
            _ => code.operands(facts.site(site)).any(|operand| {
                matches!(code.def(operand), Def::ClassLiteral(_))
                    || facts.closure_behind(site.with(operand)).is_some()
                    || code.values[operand].ty.class().is_some_and(|class| !facts.world.is_stub(class.file))
            }),
        }
    }
}

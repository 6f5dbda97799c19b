//! Which kinds of thread can be running each body: unreachable code, and phases with one thread.

use std::collections::VecDeque;

use lockcheck_link::code::{Body, Call, Def, Dispatch, Target};
use lockcheck_link::reads::Changes;
use lockcheck_link::{Behaviour, FileId, MethodId, Program};
use lockcheck_summary::{Method, MethodKind, Modifiers};
use rustc_hash::FxHashMap;

use crate::compare;
use crate::index::Outgoing;
use crate::table::{PerFile, Table};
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
    /// The bodies that are called only by themselves or by dead code, and so count as open.
    pub orphans: Vec<BodyId>,
}

impl Reaches {
    pub fn compare(&self, old: &Self, program: &Program, changes: &mut Changes) {
        compare::body_tables(program, [&old.bodies, &self.bodies], changes);
        compare::body_maps(program, [&old.first_spawns, &self.first_spawns], changes);
        let [old, new] =
            [old, self].map(|reaches| reaches.orphans.iter().map(|&body| (body, true)).collect());
        compare::body_maps(program, [&old, &new], changes);
    }
}

/// What one file brings to the propagation.
#[derive(Default)]
pub(crate) struct Seeds {
    /// By body. A lambda has it only once the body around it is reached.
    own: Vec<Reach>,
    lambdas: Vec<BodyId>,
    /// Each function with a body that makes it, or that runs it at a site.
    functions: Vec<(BodyId, (BodyId, Option<SiteId>))>,
}

struct Propagation<'f, 'p> {
    facts: &'f Facts<'p>,
    seeds: &'f PerFile<Seeds>,
    reaches: Reaches,
    /// What each body has passed on so far.
    passed: Table<Body, Reach>,
    /// What has been passed on to the overriders of each method.
    virtuals: Table<Method, Reach>,
    /// The functions that each body runs or makes.
    functions: FxHashMap<BodyId, Vec<(BodyId, Option<SiteId>)>>,
    spawning: FxHashMap<(BodyId, u8), u32>,
    open: VecDeque<BodyId>,
}

impl Facts<'_> {
    pub fn reach(&self, body: BodyId) -> Reach {
        self.reach.bodies.get(self.about(body)).copied().unwrap_or(Reach::OUTSIDE)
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

    pub(crate) fn seeds(&self, file: FileId) -> Seeds {
        let mut seeds = Seeds::default();
        for body in self.bodies_in(file) {
            seeds.own.push(self.own_reach(body));
            if let Some(closure) = self.body(body).closure {
                seeds.lambdas.push(body);
                seeds.functions.push((self.body_of(body.with(closure)), (body, None)));
            }
            seeds.functions.extend(
                self.function_runs(body).iter().map(|run| (self.body_of(run.site), (body, Some(run.site)))),
            );
        }
        seeds
    }

    pub(crate) fn find_reach(&self, seeds: &PerFile<Seeds>) -> Reaches {
        let mut propagation = Propagation::new(self, seeds);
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
        Reaches { orphans, ..propagation.reaches }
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
    fn new(facts: &'f Facts<'p>, seeds: &'f PerFile<Seeds>) -> Self {
        let program = facts.program;
        let own = |file| seeds.get(file).map_or(&[][..], |seeds| &seeds.own);
        let mut bodies = Table::build(program, |file| own(file).to_vec());
        let passed = Table::build(program, |file| vec![Reach::empty(); own(file).len()]);
        let virtuals =
            Table::build(program, |file| vec![Reach::empty(); facts.world.file(file).summary.methods.len()]);
        let mut functions: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for seeds in program.files().iter().filter_map(|&file| seeds.get(file)) {
            seeds
                .functions
                .iter()
                .for_each(|&(body, function)| functions.entry(body).or_default().push(function));
            seeds.lambdas.iter().for_each(|&lambda| {
                bodies.get_mut(lambda).into_iter().for_each(|reach| *reach = Reach::empty())
            });
        }
        let reaches = Reaches { bodies, ..Reaches::default() };
        let open = facts.bodies().collect();
        Self { facts, seeds, reaches, passed, virtuals, functions, spawning: FxHashMap::default(), open }
    }

    fn add(&mut self, body: BodyId, reach: Reach) {
        if let Some(known) = self.reaches.bodies.get_mut(body).filter(|known| !known.contains(reach)) {
            *known |= reach;
            self.open.push_back(body);
        }
    }

    fn add_to_method(&mut self, method: MethodId, reach: Reach) {
        self.facts.method_body(method).into_iter().for_each(|body| self.add(body, reach));
    }

    fn run(&mut self) {
        let facts = self.facts;
        while let Some(body) = self.open.pop_front() {
            let reach = self.reaches.bodies.get(body).copied().unwrap_or_default();
            if self.passed.get_mut(body).is_none_or(|passed| std::mem::replace(passed, reach) == reach) {
                continue;
            }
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
            if first_spawn == u32::MAX {
                facts.index.outgoing(body).iter().for_each(|call| self.pass(body, call, reach));
            } else {
                for (site, call) in facts.code(body).calls_of(body.idx) {
                    let Target::Method(method) = call.target else { continue };
                    self.pass(
                        body,
                        &Outgoing { method, is_virtual: call.dispatch == Dispatch::Virtual, site },
                        at(body.with(site)),
                    );
                }
            }
            for (function, run) in self.functions.get(&body).cloned().unwrap_or_default() {
                let own = || {
                    self.seeds
                        .get(function.file)
                        .map_or(Reach::empty(), |seeds| seeds.own[function.idx.index()])
                };
                self.add(function, run.map_or_else(own, at));
            }
        }
    }

    fn pass(&mut self, body: BodyId, &Outgoing { method, is_virtual, site }: &Outgoing, reach: Reach) {
        let (facts, passed) = (self.facts, reach - Reach::NEAR);
        let overriders = if is_virtual { facts.overriders(method) } else { &[] };
        if overriders.is_empty() {
            return self.add_to_method(method, reach);
        }
        self.add_to_method(method, passed);
        if let Some(known) = self.virtuals.get_mut(method).filter(|known| !known.contains(passed)) {
            *known |= passed;
            overriders.iter().for_each(|&overrider| self.add_to_method(overrider, passed));
        }
        let call = reach.intersects(Reach::NEAR).then(|| facts.call(body.with(site))).flatten();
        let targets = call.and_then(|call| facts.targets(call, MOST_PRECISE_TARGETS));
        targets.into_iter().flatten().for_each(|target| self.add(target, reach));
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

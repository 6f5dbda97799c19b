//! One field's verdict: what needs no solver first, then a guard, then threads, then evidence.

use std::cell::Cell;

use lockcheck_flow::{Access, BodyId, Facet, Facts, Lock, Reach};
use lockcheck_link::code::Use;
use lockcheck_link::{FieldId, Safety};
use lockcheck_report::Verdict;
use lockcheck_solve::Outcome;
use lockcheck_summary::Modifiers;

use crate::Request;
use crate::blame::{ACCESS_WEIGHT, Blame};
use crate::candidates::{self, Locked};
use crate::evidence::{self, Evidence};
use crate::exposure::{Exposure, exposure};
use crate::race::{self, Race};
use crate::slice::Slice;
use crate::solutions::Solutions;
use crate::spelling::Speller;
use crate::threads::Threads;
use crate::trace::Trace;

const NO_DISCIPLINE: &str = "no lock is held at every access, and nothing shows that threads share it";
const OUT_OF_BUDGET: &str = "the analysis ran out of budget: the solver met too many conflicts";

pub enum Conclusion {
    /// Any safe verdict but `guarded`.
    Safe(Verdict),
    Guarded(Box<Proof>),
    Racy(Box<Race>),
    /// With the reason, and the race if the only evidence is that of the base revision.
    Unverified(&'static str, Option<Box<Race>>),
}

pub struct Proof {
    pub guard: String,
    /// What the methods on the way to its accesses require.
    pub requirements: Vec<(BodyId, Lock)>,
}

pub struct Judgement {
    pub field: FieldId,
    pub conclusion: Conclusion,
    pub sat_calls: usize,
}

pub struct Judge<'a, 'p> {
    facts: &'a Facts<'p>,
    solutions: &'a Solutions,
    request: &'a Request<'a>,
    field: FieldId,
    sat_calls: Cell<usize>,
}

/// How the search for a guard ended.
enum Search {
    Proved(Box<Proof>),
    /// Nothing is proved, and nothing is to be reported.
    Undecided(&'static str),
    Failed,
}

fn unverified(reason: &'static str) -> Conclusion {
    Conclusion::Unverified(reason, None)
}

impl<'a, 'p> Judge<'a, 'p> {
    pub fn new(
        facts: &'a Facts<'p>,
        solutions: &'a Solutions,
        request: &'a Request<'a>,
        field: FieldId,
    ) -> Self {
        Self { facts, solutions, request, field, sat_calls: Cell::new(0) }
    }

    pub fn judge(self) -> Judgement {
        Judgement { field: self.field, conclusion: self.conclude(), sat_calls: self.sat_calls.get() }
    }

    fn conclude(&self) -> Conclusion {
        let (facts, field) = (self.facts, self.field);
        let (decl, safety) = (&facts.world.field(field).decl, facts.contents_safety(field));
        let is_fixed = decl.is(Modifiers::FINAL | Modifiers::VOLATILE);
        if is_fixed && safety == Safety::Safe {
            return Conclusion::Safe(if decl.is(Modifiers::FINAL) {
                Verdict::Final
            } else {
                Verdict::Volatile
            });
        }
        if facts.is_near_damage(field) {
            return unverified("code that may touch it did not parse");
        }
        let reference = if is_fixed { Vec::new() } else { facts.reference_accesses(field) };
        let contents = if safety == Safety::Safe { Vec::new() } else { facts.contents_accesses(field) };
        let (mut accesses, mut worst_write) = (Vec::new(), Exposure::Constructing);
        let mut is_read_shared = false;
        for facet in [reference, contents] {
            let exposure = |access| exposure(facts, field, access);
            let written = facet
                .iter()
                .filter(|access| access.is_write)
                .map(exposure)
                .max()
                .unwrap_or(Exposure::Constructing);
            worst_write = worst_write.max(written);
            if written >= Exposure::Doubtful {
                accesses
                    .extend(facet.iter().filter(|access| exposure(access) >= Exposure::Doubtful).cloned());
            } else if written == Exposure::Local {
                is_read_shared |= facet.iter().any(|access| exposure(access) >= Exposure::Doubtful);
            }
        }
        let conclusion = match worst_write {
            Exposure::Local if !is_read_shared => Conclusion::Safe(Verdict::ThreadLocal),
            Exposure::Constructing | Exposure::Local => Conclusion::Safe(Verdict::ReadShared),
            Exposure::Doubtful | Exposure::Published => self.conclude_from(accesses, safety, worst_write),
        };
        // An unseen read matters unless reads are free.
        let are_reads_free =
            matches!(conclusion, Conclusion::Safe(Verdict::ReadShared)) && safety == Safety::Safe;
        let is_safe = matches!(conclusion, Conclusion::Safe(_) | Conclusion::Guarded(_));
        if is_safe && facts.unseen_uses(field).any(|using| using != Use::Read || !are_reads_free) {
            return unverified("code that uses reflection, was not resolved or did not parse may touch it");
        }
        conclusion
    }

    /// `accesses` are those that may be published, of the facets that are written then.
    fn conclude_from(&self, mut accesses: Vec<Access>, safety: Safety, worst_write: Exposure) -> Conclusion {
        let (facts, field) = (self.facts, self.field);
        let reach =
            accesses.iter().fold(Reach::empty(), |all, access| all | facts.reach(facts.body_of(access.site)));
        if reach.is_only(Reach::SOLO | Reach::MAIN) {
            return Conclusion::Safe(Verdict::ThreadLocal);
        }
        let mut search = self.find_guard(&accesses);
        if matches!(search, Search::Failed) && reach.contains(Reach::NEAR_TASK) {
            let threads = Threads::new(facts, field, &accesses);
            let is_ordered: Vec<_> = (0..accesses.len()).map(|at| threads.is_ordered(at)).collect();
            if !is_ordered.contains(&false) {
                return Conclusion::Safe(Verdict::ThreadLocal);
            }
            let mut fates = (0..accesses.len())
                .map(|at| (is_ordered[at], threads.is_probably_ordered(at)))
                .collect::<Vec<_>>()
                .into_iter();
            let mut has_changed = false;
            accesses.retain_mut(|access| {
                let (is_ordered, is_probably_ordered) = fates.next().unwrap_or_default();
                has_changed |= is_ordered || is_probably_ordered;
                access.is_certain &= !is_probably_ordered;
                !is_ordered
            });
            if has_changed {
                search = self.find_guard(&accesses);
            }
        }
        match search {
            Search::Proved(proof) => return Conclusion::Guarded(proof),
            Search::Undecided(reason) => return unverified(reason),
            Search::Failed if worst_write == Exposure::Doubtful => return unverified(NO_DISCIPLINE),
            Search::Failed => {}
        }
        if safety == Safety::Depends {
            accesses.retain(|access| access.facet == Facet::Reference);
            if !accesses.iter().any(|access| access.is_write)
                || !matches!(self.find_guard(&accesses), Search::Failed)
            {
                return unverified("its contents are changed, and may or may not be thread-safe");
            }
        }
        self.accuse(accesses, reach)
    }

    fn solve(&self, slice: &Slice) -> std::sync::Arc<Outcome> {
        self.solutions.solve(&slice.system, self.request.store, &self.sat_calls)
    }

    fn find_guard(&self, accesses: &[Access]) -> Search {
        let (facts, field) = (self.facts, self.field);
        let candidates = candidates::viable(facts, field, accesses);
        if candidates.is_empty() {
            return Search::Failed;
        }
        let mut doubt = None;
        for is_strict in [false, true] {
            let slice = Slice::new(facts, field, accesses, &candidates, is_strict);
            match (&*self.solve(&slice), slice.doubt) {
                (Outcome::OutOfBudget, _) => return Search::Undecided(OUT_OF_BUDGET),
                (Outcome::Unsatisfiable { .. }, _) => break,
                (Outcome::Solved { .. }, Some(_)) => doubt = slice.doubt,
                (Outcome::Solved { assignment, .. }, None) => {
                    let trace = Trace::new(facts, &slice, assignment);
                    if !trace.accesses.iter().any(|access| trace.status(access).some_hold) {
                        return Search::Undecided(NO_DISCIPLINE);
                    }
                    let needs = trace.needs.iter().filter(|need| need.status.some_hold && self.request.infer);
                    let requirements = needs.map(|need| {
                        (slice.contexts[need.context.index()].body, slice.locks[need.lock.index()].clone())
                    });
                    let guard =
                        Speller(facts).guard(&slice.locks[assignment.0[slice.guard.index()].index()], field);
                    return Search::Proved(Box::new(Proof { guard, requirements: requirements.collect() }));
                }
            }
        }
        doubt.map_or(Search::Failed, |doubt| Search::Undecided(doubt.reason()))
    }

    /// The verdict on a field that fits no discipline.
    fn accuse(&self, mut accesses: Vec<Access>, reach: Reach) -> Conclusion {
        let (facts, field, owner) = (self.facts, self.field, self.facts.world.field_owner(self.field));
        if facts.world.file(field.file).is_annotated(&facts.world.field(field).decl, &["LazyInit"]) {
            return unverified("`@LazyInit` permits a race on it");
        }
        let is_published_write = |access: &Access| {
            access.is_write && access.is_certain && exposure(facts, field, access) == Exposure::Published
        };
        if !accesses.iter().any(is_published_write) {
            return unverified(NO_DISCIPLINE);
        }
        let is_disclaimed = facts.is_annotated(owner, &["NotThreadSafe"]);
        let locked = candidates::locked_accesses(facts, field, &accesses);
        let own_locks = evidence::own_locks(facts, field, &accesses, &locked);
        let is_locked =
            !is_disclaimed && !own_locks.is_empty() && !evidence::is_setting(facts, &accesses, &own_locks);
        let evidence = if is_locked {
            let Locked { site, hold, .. } = own_locks[0];
            let lock = Speller(facts).path(&hold.lock.path, facts.class_of(facts.body_of(*site)));
            self.keep_to_locking_subclasses(&mut accesses, &own_locks);
            Some(Evidence::LockedElsewhere { site: *site, lock })
        } else if let Some(class) = facts.promiser(owner) {
            Some(Evidence::Promised { class, through: false })
        } else if reach.intersects(Reach::NEAR_TASK | Reach::NEAR_PROMISE) {
            let threads = Threads::new(facts, field, &accesses);
            threads
                .meeting()
                .map(Evidence::TwoThreads)
                .or_else(|| Some(Evidence::Promised { class: threads.broken_promise()?, through: true }))
        } else {
            None
        };
        let guarded_before = || {
            let base = self.request.base.filter(|base| !is_disclaimed && !base.guarded.is_empty())?;
            Some(Evidence::GuardedBefore {
                guard: base.guarded.get(&Speller(facts).field_symbol(field))?.clone(),
            })
        };
        let is_own_evidence = evidence.is_some();
        match evidence.or_else(guarded_before).and_then(|evidence| self.race(&accesses, &evidence)) {
            Some(race) if is_own_evidence => Conclusion::Racy(race),
            race => Conclusion::Unverified(NO_DISCIPLINE, race),
        }
    }

    /// If only subclasses lock, the instances of other classes are not theirs to answer for.
    fn keep_to_locking_subclasses(&self, accesses: &mut Vec<Access>, own_locks: &[&Locked]) {
        let (facts, owner) = (self.facts, self.facts.world.field_owner(self.field));
        let lockers: Vec<_> =
            own_locks.iter().map(|locked| facts.class_of(facts.body_of(locked.site))).collect();
        if lockers.iter().all(|&class| class != owner && facts.world.is_subclass(class, owner))
            && !facts.is_static(self.field)
        {
            accesses.retain(|access| {
                let class = access.base.and_then(|base| facts.code(base).values[base.idx].ty.class());
                class
                    .is_some_and(|class| lockers.iter().any(|&locker| facts.world.is_subclass(class, locker)))
            });
        }
    }

    fn race(&self, accesses: &[Access], evidence: &Evidence) -> Option<Box<Race>> {
        let (facts, field) = (self.facts, self.field);
        let candidates = candidates::ranked(
            facts,
            field,
            candidates::locked_accesses(facts, field, accesses).iter().filter(|locked| locked.is_near),
        );
        let mut slice = Slice::new(facts, field, accesses, &candidates, false);
        slice.weigh(ACCESS_WEIGHT);
        let outcome = (!candidates.is_empty()).then(|| self.solve(&slice));
        let (blame, guard) = match outcome.as_deref() {
            Some(Outcome::Solved { assignment, .. }) => (
                Blame::new(&Trace::new(facts, &slice, assignment), accesses),
                Some(assignment.0[slice.guard.index()]),
            ),
            _ => (Blame::all(accesses, &slice), None),
        };
        let is_old = &|occurrence| self.request.base.is_some_and(|base| base.known.contains(&occurrence));
        let case =
            race::Case { facts, field, accesses, slice: &slice, guard, evidence, blame: &blame, is_old };
        (!blame.faults.is_empty()).then(|| Box::new(case.into_race()))
    }
}

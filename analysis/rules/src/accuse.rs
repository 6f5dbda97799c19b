//! What is reported of a field that fits no discipline.

use lockcheck_flow::{Access, Facet, Reach};
use lockcheck_solve::{Lock, Outcome};

use crate::blame::{ACCESS_WEIGHT, Blame};
use crate::candidates::{self, Locked};
use crate::evidence::{self, Evidence};
use crate::excuses::{Excuses, is_unused_setter};
use crate::exposure::Exposure;
use crate::judge::{Conclusion, Judge, guard_before, unverified};
use crate::race::{Case, Race};
use crate::search::{MOST_HOLDER_GHOSTS, Search};
use crate::slice::{Name, Options, Slice};
use crate::spelling::Speller;
use crate::{announced, holders, incidental};

/// Only a slice with fewer constraints than this is tried again with more ghost parameters for blame.
const SMALL_SLICE: usize = 200;
/// An object that takes more than this to trace is used too widely to be any one holder's part.
const PARTS_BUDGET: usize = 1_500;
pub const BLAMING: Options = Options { has_no_lock: true, ..Options::LENIENT };

impl Judge<'_, '_> {
    /// `reason` is why the field is unverified if no race is reported.
    pub fn accuse(&self, mut accesses: Vec<Access>, reach: Reach, reason: &'static str) -> Conclusion {
        let (facts, field, owner) = (self.facts, self.field, self.facts.world.field_owner(self.field));
        if facts.world.file(field.file).is_annotated(&facts.world.field(field).decl, &["LazyInit"]) {
            return unverified("`@LazyInit` permits a race on it");
        }
        let is_published_write = |access: &Access| {
            access.is_write && access.is_certain && self.exposure(access) == Exposure::Published
        };
        if accesses
            .iter()
            .filter(|access| is_published_write(access))
            .all(|write| is_unused_setter(facts, write.site))
        {
            return unverified(reason);
        }
        announced::excuse(facts, field, &mut accesses);
        let racy = |race: Option<Box<Race>>| race.map_or(unverified(reason), Conclusion::Racy);
        let locked = self.locked(&accesses);
        let is_disclaimed = evidence::is_disclaimed(facts, owner, &locked);
        let may_have_evidence =
            !locked.is_empty() || reach.intersects(Reach::NEAR_TASK | Reach::NEAR_PROMISE);
        if may_have_evidence {
            Excuses::new(facts, field, &accesses, &locked).apply(&mut accesses);
            if !accesses.iter().any(is_published_write) {
                return unverified(reason);
            }
        }
        let mut own_locks = evidence::own_locks(facts, field, &accesses, &locked);
        let changes_contents =
            accesses.iter().any(|access| access.is_write && access.facet == Facet::Contents);
        let is_setting = evidence::is_setting(facts, &accesses, &own_locks)
            || (!locked.is_empty() && !changes_contents && evidence::is_set_up_once(facts, field));
        incidental::sift(facts, field, &accesses, &mut own_locks);
        if !own_locks.is_empty() && !is_disclaimed && !is_setting {
            let groups = evidence::by_locking_class(facts, field, &accesses, &own_locks);
            return racy(groups.iter().find_map(|group| match group.len() == accesses.len() {
                true => self.locked_elsewhere(group, &locked, own_locks[0]),
                false => {
                    let locked = candidates::locked_accesses(facts, field, group);
                    let mut own_locks = evidence::own_locks(facts, field, group, &locked);
                    incidental::sift(facts, field, group, &mut own_locks);
                    self.locked_elsewhere(
                        group,
                        &locked,
                        own_locks.first().filter(|_| group.iter().any(is_published_write))?,
                    )
                }
            }));
        }
        if !is_disclaimed
            && !is_setting
            && locked.iter().any(|locked| locked.is_holders)
            && let Some(race) = self.race_on_parts(&accesses)
        {
            return Conclusion::Racy(race);
        }
        let promised = facts.promiser(owner).map(|class| Evidence::Promised { class, through: false });
        let evidence = promised.or_else(|| {
            let threads =
                reach.intersects(Reach::NEAR_TASK | Reach::NEAR_PROMISE).then(|| self.threads(&accesses))?;
            threads
                .meeting()
                .map(Evidence::TwoThreads)
                .or_else(|| Some(Evidence::Promised { class: threads.broken_promise()?, through: true }))
        });
        if let Some(evidence) = evidence {
            return racy(self.race(&accesses, &locked, &evidence));
        }
        let before = guard_before(facts, self.request, field);
        self.asked_of_base.set(Some(before.clone()));
        let may_be_kept =
            |guard: &String| guard.starts_with("ghost ") && self.may_have_ghost_guard(&accesses);
        let lost = before.filter(|guard| !is_disclaimed && !may_be_kept(guard));
        Conclusion::Unverified(
            reason,
            lost.and_then(|guard| self.race(&accesses, &locked, &Evidence::GuardedBefore { guard })),
        )
    }

    fn locked_elsewhere(
        &self,
        accesses: &[Access],
        locked: &[Locked],
        witness: &Locked,
    ) -> Option<Box<Race>> {
        let lock = Speller(self.facts)
            .path(&witness.hold.lock.path, self.facts.class_of(self.facts.body_of(witness.site)));
        self.race(accesses, locked, &Evidence::LockedElsewhere { site: witness.site, lock })
    }

    fn may_have_ghost_guard(&self, accesses: &[Access]) -> bool {
        self.inferred_ghost()
            .is_some_and(|ghost| !matches!(self.find_among(accesses, &[ghost], false), Search::Failed(_)))
    }

    /// Blames the accesses that miss the likeliest lock.
    fn race(&self, accesses: &[Access], locked: &[Locked], evidence: &Evidence) -> Option<Box<Race>> {
        let (facts, field) = (self.facts, self.field);
        let locks = candidates::ranked(facts, field, locked.iter().filter(|locked| locked.is_near));
        let guards: Vec<_> = locks.into_iter().map(Name::Lock).chain(self.declared_ghosts()).collect();
        let mut slice = self.slice(accesses, &guards, BLAMING);
        slice.weigh(ACCESS_WEIGHT);
        match (!guards.is_empty()).then(|| self.solve(&slice)).as_deref() {
            Some(Outcome::Solved { assignment, .. }) => {
                let mut blame = Blame::new(&self.trace(&slice, assignment, accesses), accesses, |_| false);
                let excuses = Excuses::new(facts, field, accesses, locked);
                blame.faults.retain(|fault| !excuses.covers(&accesses[fault.access], fault.site));
                self.charge(accesses, &slice, Some(slice.guard(assignment)), evidence, &blame)
            }
            _ => self.charge(accesses, &slice, None, evidence, &Blame::all(accesses, &slice)),
        }
    }

    /// Blames the uses, without the holder's lock, of objects that a field or collection holds.
    fn race_on_parts(&self, accesses: &[Access]) -> Option<Box<Race>> {
        let (facts, owner) = (self.facts, self.facts.world.field_owner(self.field));
        // The platform's collections are their holders' contents, and are reported there.
        let ghost = self.inferred_ghost().filter(|_| !facts.world.has_stub(owner))?;
        for holder_ghosts in 0..MOST_HOLDER_GHOSTS {
            let mut slice = self.slice(
                accesses,
                std::slice::from_ref(&ghost),
                Options { holder_ghosts, budget: PARTS_BUDGET, stops_when_cut: true, ..BLAMING },
            );
            slice.weigh(ACCESS_WEIGHT);
            let outcome = (!slice.is_cut).then(|| self.solve(&slice))?;
            let Outcome::Solved { assignment, .. } = &*outcome else { return None };
            let trace = self.trace(&slice, assignment, accesses);
            if let Some((blame, evidence)) = holders::blame(facts, &slice, assignment, &trace, accesses) {
                return self.charge(accesses, &slice, Some(slice.guard(assignment)), &evidence, &blame);
            }
            if !self.has_holders(&slice) || slice.origins.len() > SMALL_SLICE {
                break;
            }
        }
        None
    }

    pub fn charge(
        &self,
        accesses: &[Access],
        slice: &Slice,
        guard: Option<Lock>,
        evidence: &Evidence,
        blame: &Blame,
    ) -> Option<Box<Race>> {
        let case = Case { facts: self.facts, field: self.field, accesses, slice, guard, evidence, blame };
        (!blame.faults.is_empty()).then(|| Box::new(case.into_race()))
    }
}

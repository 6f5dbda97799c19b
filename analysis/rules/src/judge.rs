//! One field's verdict: what needs no solver first, then a guard, then threads, then ghost
//! parameters, and only then the evidence for a race.

use std::cell::{Cell, RefCell};

use lockcheck_flow::{Access, BodyId, Facet, Facts, Keyword, Reach, SiteId};
use lockcheck_link::code::Use;
use lockcheck_link::{FieldId, FileId, Safety};
use lockcheck_report::Verdict;
use lockcheck_summary::Modifiers;

use crate::Request;
use crate::charge::Charge;
use crate::checks::{guarded_escape, iteration};
use crate::explain::Chains;
use crate::exposure::{Exposure, exposure};
use crate::race::Race;
use crate::search::Search;
use crate::slice::Name;
use crate::solutions::Solutions;
use crate::spelling::Speller;
use crate::walks::Walks;

pub const NO_DISCIPLINE: &str = "no lock is held at every access, and nothing shows that threads share it";

pub enum Conclusion {
    /// Any safe verdict that needs no solver.
    Safe(Verdict),
    Proved(Box<Proof>),
    Racy(Box<Race>),
    /// With the reason, and the race if the only evidence is that of the base revision.
    Unverified(&'static str, Option<Box<Race>>),
}

impl Conclusion {
    /// Those that it keeps an id or a position in.
    pub fn files(&self) -> Vec<FileId> {
        match self {
            Self::Safe(_) | Self::Unverified(_, None) => Vec::new(),
            Self::Proved(proof) => proof
                .requirements
                .iter()
                .map(|(body, _)| body.file)
                .chain(proof.escapes.iter().flat_map(Charge::files))
                .collect(),
            Self::Racy(race) | Self::Unverified(_, Some(race)) => race
                .known
                .iter()
                .map(|sighting| sighting.place.0)
                .chain(race.charges.iter().flat_map(Charge::files))
                .collect(),
        }
    }
}

pub struct Proof {
    /// `None` if each object answers to the lock of the one thread that uses it.
    pub guard: Option<String>,
    pub is_declared: bool,
    /// Whether the guard is declared for writes only.
    pub is_for_writes: bool,
    /// Whether it takes ghost parameters that the source does not declare.
    pub infers_ghosts: bool,
    /// What the methods on the way to its accesses require.
    pub requirements: Vec<(BodyId, Name)>,
    /// Where the guarded contents are handed out.
    pub escapes: Vec<Charge>,
}

pub struct Judge<'a, 'p> {
    pub facts: &'a Facts<'p>,
    pub solutions: &'a Solutions,
    pub request: &'a Request<'a>,
    pub field: FieldId,
    pub sat_calls: Cell<usize>,
    /// The answer, if the base revision was asked for the field's guard.
    pub asked_of_base: Cell<Option<Option<String>>>,
    /// When explaining: the chains of the last slice that decided anything.
    pub chains: Option<RefCell<Chains>>,
    pub walks: Walks,
}

pub fn unverified(reason: &'static str) -> Conclusion {
    Conclusion::Unverified(reason, None)
}

/// The field's guard in the baseline, or in every base: a merge need not keep what one side gave up.
pub fn guard_before(facts: &Facts<'_>, request: &Request<'_>, field: FieldId) -> Option<String> {
    if request.bases.is_empty() && request.baseline.is_none() {
        return None;
    }
    let symbol = Speller(facts).field_symbol(field);
    let mut before = request.bases.iter().map(|base| base.standing.guarded.get(base.renames.field(&symbol)));
    let agreed = before.next().flatten().filter(|_| before.all(|guard| guard.is_some()));
    agreed.or_else(|| request.baseline?.guarded.get(&symbol)).cloned()
}

impl<'a, 'p> Judge<'a, 'p> {
    pub fn new(
        facts: &'a Facts<'p>,
        solutions: &'a Solutions,
        request: &'a Request<'a>,
        field: FieldId,
    ) -> Self {
        Self {
            facts,
            solutions,
            request,
            field,
            sat_calls: Cell::new(0),
            asked_of_base: Cell::new(None),
            chains: None,
            walks: Walks::default(),
        }
    }

    /// The accesses to the reference and to the contents, where the declaration leaves them in question.
    pub fn facets(&self, safety: Safety) -> [Vec<Access>; 2] {
        let is_fixed = self.facts.world.field(self.field).decl.is(Modifiers::FINAL | Modifiers::VOLATILE);
        let reference = if is_fixed { Vec::new() } else { self.facts.reference_accesses(self.field) };
        [
            reference,
            if safety == Safety::Safe { Vec::new() } else { self.facts.contents_accesses(self.field) },
        ]
    }

    pub fn conclude(&self) -> Conclusion {
        let (facts, field) = (self.facts, self.field);
        let (decl, safety) = (&facts.world.field(field).decl, facts.contents_safety(field));
        let guard = facts.declared_guard(field);
        let declared = guard
            .as_ref()
            .map(|guard| self.declared_accesses(guard.clause.keyword, safety))
            .unwrap_or_default();
        let is_unchanged = || {
            facts.own_safety(field) == Safety::Safe
                && facts.contents_accesses(field).iter().all(|access| !access.is_write)
        };
        if decl.is(Modifiers::FINAL | Modifiers::VOLATILE)
            && declared.is_empty()
            && (safety == Safety::Safe || is_unchanged())
        {
            if facts.world.field_type(field).class().is_some()
                && iteration::is_iterated_unlocked(facts, field)
            {
                return unverified("its collection locks each call, but is iterated with no lock");
            }
            return Conclusion::Safe(if decl.is(Modifiers::FINAL) {
                Verdict::Final
            } else {
                Verdict::Volatile
            });
        }
        if facts.is_near_damage(field) {
            return unverified("code that may touch it did not parse");
        }
        let mut conclusion = match guard {
            Some(guard) => match (self.check_declared(&guard, &declared), guard.clause.keyword) {
                // The reference must be safe for some reason of its own.
                (Conclusion::Proved(proof), Keyword::ElemsGuardedBy) => match self.infer(Safety::Safe) {
                    Conclusion::Safe(_) | Conclusion::Proved(_) => Conclusion::Proved(proof),
                    unsafe_reference => unsafe_reference,
                },
                (conclusion, _) => conclusion,
            },
            None if !facts.is_static(field) && facts.is_thread_local(facts.world.field_owner(field)) => {
                self.confined()
            }
            None => self.infer(safety),
        };
        if let Conclusion::Proved(proof) = &mut conclusion
            && let Some(guard) = proof.guard.as_ref().filter(|guard| {
                *guard != "itself"
                    && !guard.starts_with("ghost ")
                    && !proof.is_for_writes
                    && safety != Safety::Safe
            })
            && facts
                .contents_accesses(field)
                .iter()
                .any(|access| access.is_write && self.exposure(access) == Exposure::Published)
        {
            proof.escapes = guarded_escape::check(facts, field, guard);
        }
        let is_changed = |other: FieldId| {
            let mut accesses = facts.contents_accesses(other).into_iter();
            accesses.any(|access| access.is_write && exposure(facts, other, &access) >= Exposure::Doubtful)
        };
        if matches!(conclusion, Conclusion::Safe(Verdict::ReadShared))
            && safety != Safety::Safe
            && facts.viewed_fields(field).any(is_changed)
        {
            return unverified("its contents are those of another field, and are changed through that");
        }
        // An unseen read matters unless reads are free.
        let are_reads_free =
            matches!(conclusion, Conclusion::Safe(Verdict::ReadShared)) && safety == Safety::Safe;
        let is_safe = matches!(conclusion, Conclusion::Safe(_) | Conclusion::Proved(_));
        if is_safe && facts.unseen_uses(field).any(|using| using != Use::Read || !are_reads_free) {
            return unverified("code that uses reflection, was not resolved or did not parse may touch it");
        }
        conclusion
    }

    /// A field of a class that is declared `thread_local`. Its races are reported as escapes.
    fn confined(&self) -> Conclusion {
        let facts = self.facts;
        let stays = |&made: &SiteId| {
            facts.escape(made.with(facts.site(made).value), facts.body_of(made)).shared_at == u32::MAX
        };
        match facts.creations(facts.world.field_owner(self.field)).iter().all(stays) {
            true => Conclusion::Safe(Verdict::ThreadLocal),
            false => {
                unverified("its class is declared thread-local, but an instance may reach another thread")
            }
        }
    }

    fn infer(&self, safety: Safety) -> Conclusion {
        let exposure = |access: &Access| self.exposure(access);
        let (mut accesses, mut worst_write, mut is_read_shared) = (Vec::new(), Exposure::Constructing, false);
        for facet in self.facets(safety) {
            let written = facet
                .iter()
                .filter(|access| access.is_write)
                .map(exposure)
                .max()
                .unwrap_or(Exposure::Constructing);
            worst_write = worst_write.max(written);
            if written >= Exposure::Doubtful {
                accesses.extend(facet.into_iter().filter(|access| exposure(access) >= Exposure::Doubtful));
            } else if written == Exposure::Local {
                is_read_shared |= facet.iter().any(|access| exposure(access) >= Exposure::Doubtful);
            }
        }
        match worst_write {
            Exposure::Local if !is_read_shared => Conclusion::Safe(Verdict::ThreadLocal),
            Exposure::Constructing | Exposure::Local => Conclusion::Safe(Verdict::ReadShared),
            Exposure::Doubtful | Exposure::Published => {
                let changes_contents = accesses.iter().any(|access| access.facet == Facet::Contents);
                match self.infer_from(accesses, safety) {
                    // Another object may use the same contents, under a lock or on a thread of its own.
                    Conclusion::Proved(proof) if proof.guard.as_deref() == Some("itself") => {
                        Conclusion::Proved(proof)
                    }
                    Conclusion::Safe(_) | Conclusion::Proved(_)
                        if changes_contents && self.facts.is_handed_in(self.field) =>
                    {
                        unverified("its contents are handed in, and may be used elsewhere too")
                    }
                    conclusion => conclusion,
                }
            }
        }
    }

    /// `accesses` are those that may be published, of the facets that are written then.
    fn infer_from(&self, mut accesses: Vec<Access>, safety: Safety) -> Conclusion {
        let facts = self.facts;
        let reach =
            accesses.iter().fold(Reach::empty(), |all, access| all | facts.reach(facts.body_of(access.site)));
        if reach.is_only(Reach::SOLO | Reach::MAIN) {
            return Conclusion::Safe(Verdict::ThreadLocal);
        }
        let mut search = self.find_guard(&accesses);
        if matches!(search, Search::Failed(_))
            && reach.contains(Reach::NEAR_TASK)
            && self.drop_ordered(&mut accesses)
        {
            if accesses.is_empty() {
                return Conclusion::Safe(Verdict::ThreadLocal);
            }
            search = self.find_guard(&accesses);
        }
        let reason = match search.or_else(|| self.find_ghost_guard(&accesses)) {
            Search::Proved(proof) => return Conclusion::Proved(proof),
            Search::Undecided(reason) => return unverified(reason),
            Search::Failed(reason) => reason,
        };
        if safety == Safety::Depends {
            accesses.retain(|access| access.facet == Facet::Reference);
            if !accesses.iter().any(|access| access.is_write)
                || !matches!(self.find_guard(&accesses), Search::Failed(_))
            {
                return unverified("its contents are changed, and may or may not be thread-safe");
            }
        }
        self.accuse(accesses, reach, reason)
    }

    /// Leaves out the accesses that a start or join orders with all others, and excuses those that
    /// one probably does. Returns whether there were any.
    fn drop_ordered(&self, accesses: &mut Vec<Access>) -> bool {
        let threads = self.threads(accesses);
        let orders: Vec<_> =
            (0..accesses.len()).map(|at| (threads.is_ordered(at), threads.is_probably_ordered(at))).collect();
        let kept =
            std::mem::take(accesses).into_iter().zip(&orders).filter(|(_, (is_ordered, _))| !is_ordered);
        accesses.extend(kept.map(|(access, (_, is_probable))| Access {
            is_certain: access.is_certain && !is_probable,
            ..access
        }));
        orders.iter().any(|&(is_ordered, is_probable)| is_ordered || is_probable)
    }
}

//! One field's constraints: [EXP REF] at each of its accesses, and [EXP INVOKE] at each call on
//! which a lock that they need may have to be held.
//!
//! The slice grows on demand. A method gets a lock-set variable only when something in it needs a
//! lock that it does not take itself, and its callers are visited only then.

use std::collections::VecDeque;

use lockcheck_flow::{
    Access, BodyId, Caller, Entry, Facts, Freshness, Hold, Lock, LockKind, Mode, Path, Root, SiteId, Subject,
};
use lockcheck_link::{ClassId, FieldId, Type};
use lockcheck_solve as solve;
use lockcheck_solve::{Constraint, Held, LockVar, SetVar, Substitution, System, Term, TermId};
use rustc_hash::FxHashMap;

use crate::exposure::{is_set_up_by, lift_subject, subject_of};
use crate::spelling::Speller;

/// A slice stops growing once locks have been passed up this many calls in all.
const MOST_CALLS: usize = 8_000;

/// Something that was assumed in the code's favour. A solution that rests on one is no proof, but
/// is reason enough to report nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    UnnamedLock,
    UnstableLock,
    Hook,
    UnseenCaller,
    Escape,
    Alias,
    OuterInstance,
    Size,
}

impl Doubt {
    pub fn reason(self) -> &'static str {
        match self {
            Self::UnnamedLock => "it is accessed under a lock that cannot be named",
            Self::UnstableLock => "its lock is reached through a field that can be reassigned",
            Self::Hook => "it is accessed in a protected method, which subclasses may call without the lock",
            Self::UnseenCaller => "it is accessed in code whose callers are not all known",
            Self::Escape => "it is accessed on a new object that may already be published",
            Self::Alias => "its contents may be accessed under another name",
            Self::OuterInstance => "it is reached through an inner object whose outer object is not known",
            Self::Size => "the analysis ran out of budget: too many calls lead to it",
        }
    }
}

/// What a constraint stands for.
#[derive(Clone, Copy, Debug)]
pub enum Origin {
    /// By its index among the accesses.
    Access(usize),
    Call {
        site: SiteId,
    },
}

/// A body, as entered for one subject and one kind of access. It has one lock-set variable.
pub struct Context {
    pub body: BodyId,
    subject: Subject,
    mode: Mode,
    /// Built when the first lock is needed.
    edges: Option<Vec<Edge>>,
}

#[derive(Clone)]
struct Edge {
    caller: Caller,
    substitution: Substitution,
    held: Held,
}

pub struct Slice {
    pub system: System,
    pub guard: LockVar,
    /// These three are by lock, by lock-set variable and by constraint.
    pub locks: Vec<Lock>,
    pub contexts: Vec<Context>,
    pub origins: Vec<Origin>,
    pub doubt: Option<Doubt>,
}

impl Slice {
    /// With `is_strict`, nothing is assumed and there is no doubt.
    pub fn new(
        facts: &Facts<'_>,
        field: FieldId,
        accesses: &[Access],
        candidates: &[Lock],
        is_strict: bool,
    ) -> Self {
        let slice = Self {
            system: System::default(),
            guard: LockVar(0),
            locks: Vec::new(),
            contexts: Vec::new(),
            origins: Vec::new(),
            doubt: None,
        };
        let (locks, terms, contexts, needs) = Default::default();
        let mut slicer = Slicer { facts, field, is_strict, slice, locks, terms, contexts, needs, calls: 0 };
        let scope: Vec<_> = candidates.iter().map(|lock| slicer.lock(lock)).collect();
        let guard = slicer.slice.system.lock_var(scope);
        slicer.slice.system.preferred.push(guard);
        let guard = slicer.slice.system.term(Term::Var(guard));
        for (at, access) in accesses.iter().enumerate() {
            slicer.access(at, access, guard, candidates);
        }
        while let Some((context, lock)) = slicer.needs.pop_front() {
            slicer.pass_up(context, lock);
        }
        slicer.slice
    }

    pub fn is_asserted(&self, facts: &Facts<'_>, context: SetVar, lock: solve::Lock) -> bool {
        facts.asserts(self.contexts[context.index()].body, &self.locks[lock.index()])
    }

    /// A lock as code in `class` would write it.
    pub fn spell(&self, facts: &Facts<'_>, lock: solve::Lock, class: ClassId) -> String {
        Speller(facts).path(&self.locks[lock.index()].path, class)
    }

    /// Makes every constraint soft, for MaxSAT to place the blame.
    pub fn weigh(&mut self, weight: u32) {
        self.system.constraints.iter_mut().for_each(|(_, soft)| *soft = Some(weight));
    }
}

struct Slicer<'f, 'p> {
    facts: &'f Facts<'p>,
    field: FieldId,
    is_strict: bool,
    slice: Slice,
    locks: FxHashMap<Lock, solve::Lock>,
    terms: FxHashMap<solve::Lock, TermId>,
    contexts: FxHashMap<(BodyId, Subject, Mode), SetVar>,
    /// Locks that have joined a context's scope, and have yet to be spelled at its calls.
    needs: VecDeque<(SetVar, solve::Lock)>,
    calls: usize,
}

impl Slicer<'_, '_> {
    /// Whether the assumption may be made.
    fn assume(&mut self, doubt: Doubt) -> bool {
        if !self.is_strict {
            self.slice.doubt = Some(self.slice.doubt.map_or(doubt, |first| first.min(doubt)));
        }
        !self.is_strict
    }

    fn lock(&mut self, lock: &Lock) -> solve::Lock {
        *self.locks.entry(lock.clone()).or_insert_with(|| {
            self.slice.locks.push(lock.clone());
            solve::Lock(self.slice.locks.len() as u32 - 1)
        })
    }

    fn term(&mut self, lock: solve::Lock) -> TermId {
        *self.terms.entry(lock).or_insert_with(|| self.slice.system.term(Term::Lock(lock)))
    }

    fn constrain(&mut self, constraint: Constraint, origin: Origin) {
        self.slice.system.constraints.push((constraint, None));
        self.slice.origins.push(origin);
    }

    /// The lock set at a site, or `None` if no lock is needed there.
    fn held(&mut self, site: SiteId, subject: &Subject, mode: Mode, via: Option<&Caller>) -> Option<Held> {
        let (facts, state) = (self.facts, self.facts.state_at(site)?);
        let subject = match facts.freshness(subject, site) {
            Freshness::Fresh { .. } => return None,
            Freshness::Probable if self.assume(Doubt::Escape) => return None,
            Freshness::Probable => Subject::Shared,
            Freshness::AsEntered(subject) => subject,
        };
        // The workers of a parallel stream can all rely on their caller's locks, but only to read.
        if via.is_some_and(|via| via.is_parallel) && mode == Mode::Exclusive {
            return Some(Held::default());
        }
        let mut held = Held::default();
        let holds = state
            .holds
            .iter()
            .filter(|hold| !hold.is_asserted)
            .chain(via.into_iter().flat_map(|via| &via.adds));
        for hold in holds.filter(|hold| hold.mode >= mode) {
            if self.is_unnamed(hold) && self.assume(Doubt::UnnamedLock) {
                return None;
            }
            if facts.is_stable(&hold.lock.path) || self.assume(Doubt::UnstableLock) {
                held.locks.push(self.lock(&hold.lock));
            }
        }
        held.released = state.released.iter().map(|lock| self.lock(lock)).collect();
        let body = facts.body_of(site);
        held.entry = Some(*self.contexts.entry((body, subject.clone(), mode)).or_insert_with(|| {
            self.slice.contexts.push(Context { body, subject, mode, edges: None });
            self.slice.system.set_var(Vec::new())
        }));
        Some(held)
    }

    /// Whether a lock may be a stripe, one of a lock per key, or whichever lock a caller passed.
    fn is_unnamed(&self, hold: &Hold) -> bool {
        let (world, path) = (self.facts.world, &hold.lock.path);
        let Root::Value(value) = path.root else { return path.root == Root::Unknown };
        let code = self.facts.code(value);
        let (root_type, is_param) = (&code.values[value.idx].ty, code.param(value.idx).is_some());
        let has_state = |ty: &Type| {
            ty.class().is_some_and(|class| {
                !world.is_stub(class.file) && !world.class(class).fields.is_empty() && *ty != world.string()
            })
        };
        let is_peer =
            root_type.class().is_some_and(|class| world.is_subclass(class, world.field_owner(self.field)));
        let is_lock = hold.lock.kind == LockKind::Explicit
            || !has_state(path.fields().next_back().map_or(root_type, |f| world.field_type(f)));
        is_lock && !is_peer && !(is_param && !path.steps.is_empty()) && !self.facts.is_made_here(value)
    }

    /// [EXP REF] and [EXP ASSIGN].
    fn access(&mut self, at: usize, access: &Access, guard: TermId, candidates: &[Lock]) {
        let facts = self.facts;
        if !access.is_certain && self.assume(Doubt::Alias) {
            return;
        }
        let mode = if access.is_write { Mode::Exclusive } else { Mode::Shared };
        let Some(held) = self.held(access.site, &subject_of(facts, self.field, access), mode, None) else {
            return;
        };
        let object = access.base.map_or(Root::Unknown.into(), |base| facts.path(base));
        let substitution = self.slice.system.substitution(Vec::new());
        for candidate in candidates {
            let (from, path) = (
                self.lock(candidate),
                facts.rebase(&candidate.path, facts.world.field_owner(self.field), &object),
            );
            self.map(substitution, from, path, access.site, &held);
        }
        let term = self.slice.system.term(Term::Apply(guard, substitution));
        self.constrain(Constraint::Holds(term, held), Origin::Access(at));
    }

    /// Adds an entry to a substitution that is applied at `site`, and needs its result there.
    fn map(
        &mut self,
        substitution: Substitution,
        from: solve::Lock,
        path: Option<Path>,
        site: SiteId,
        held: &Held,
    ) {
        let Some(mut path) = path else { return };
        if let Some(guess) = self.facts.guess_outer(&path, self.facts.body_of(site))
            && self.assume(Doubt::OuterInstance)
        {
            path = guess;
        }
        // A walk over a linked structure would spell ever longer paths, none of which is a lock.
        if path.fields().filter(|&field| !self.facts.is_stable_field(field)).count() > 1 {
            return;
        }
        let (lock, _) = Lock::new(path, self.slice.locks[from.index()].kind);
        let to = self.lock(&lock);
        let term = self.term(to);
        self.slice.system.substitutions[substitution.index()].push((from, term));
        self.need(to, held);
    }

    /// Lets the enclosing body require `lock`, if it does not hold it and its callers could.
    fn need(&mut self, lock: solve::Lock, held: &Held) {
        let Some(set) = held.entry.filter(|_| !held.locks.contains(&lock) && !held.released.contains(&lock))
        else {
            return;
        };
        if self.slice.system.set_scopes[set.index()].contains(&lock) {
            return;
        }
        let (facts, context, named) =
            (self.facts, &self.slice.contexts[set.index()], &self.slice.locks[lock.index()]);
        let body = context.body;
        let is_asserted = facts.asserts(body, named);
        let is_in_scope = match named.path.root {
            Root::Value(value) => {
                facts.is_captured(value, body) || facts.code(value).param(value.idx).is_some()
            }
            _ => named.path.root != Root::Unknown,
        };
        let may_require = match facts.entry(body) {
            _ if is_asserted || is_set_up_by(facts, &context.subject, body) => true,
            _ if !is_in_scope && context.subject == Subject::Shared => false,
            Entry::Closed | Entry::Exposed => true,
            Entry::Hook => self.assume(Doubt::Hook),
            Entry::Doubtful => self.assume(Doubt::UnseenCaller),
            _ => false,
        };
        let has_room = self.calls <= MOST_CALLS;
        if may_require && (has_room || self.assume(Doubt::Size)) {
            self.slice.system.set_scopes[set.index()].push(lock);
            self.needs.extend((has_room && (is_in_scope || !is_asserted)).then_some((set, lock)));
        }
    }

    /// [EXP INVOKE], for one lock at every call.
    fn pass_up(&mut self, set: SetVar, lock: solve::Lock) {
        let edges = self.slice.contexts[set.index()].edges.take().unwrap_or_else(|| self.edges(set));
        let (body, path) =
            (self.slice.contexts[set.index()].body, self.slice.locks[lock.index()].path.clone());
        self.calls += edges.len();
        for edge in &edges {
            let lifted = self.facts.lift(&path, body, &edge.caller);
            self.map(edge.substitution, lock, lifted, edge.caller.site, &edge.held);
        }
        self.slice.contexts[set.index()].edges = Some(edges);
    }

    fn edges(&mut self, set: SetVar) -> Vec<Edge> {
        let (facts, Context { body, subject, mode, .. }) = (self.facts, &self.slice.contexts[set.index()]);
        let (body, subject, mode) = (*body, subject.clone(), *mode);
        let mut edges = Vec::new();
        for caller in facts.callers(body).filter(|caller| facts.is_live(caller.site)) {
            let Some(held) =
                self.held(caller.site, &lift_subject(facts, &subject, body, &caller), mode, Some(&caller))
            else {
                continue;
            };
            let substitution = self.slice.system.substitution(Vec::new());
            self.constrain(
                Constraint::Requires(set, substitution, held.clone()),
                Origin::Call { site: caller.site },
            );
            edges.push(Edge { caller, substitution, held });
        }
        edges
    }
}

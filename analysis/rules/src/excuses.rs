//! Unlocked accesses that something which cannot be proved very likely orders. They spoil a proof, and
//! are not blamed.

use lockcheck_flow::{Access, BodyId, Caller, Entry, Facet, Facts, Freshness, Mode, Root, SiteId, Subject};
use lockcheck_link::code::{Call, Dispatch, Site, SiteKind, Use, Value};
use lockcheck_link::{Behaviour, ClassId, FieldId, MethodId, Type};
use lockcheck_summary::{ClassKind, Idx, MethodKind, Modifiers};

use crate::candidates::Locked;
use crate::incidental;

/// How many calls are followed back from an access.
const FUEL: u8 = 4;
const MOST_CALLERS: usize = 8;
/// With this many of a class's package-private methods called, its package is plainly in sight.
const FEWEST_CALLED: usize = 3;

pub struct Excuses<'f, 'p> {
    facts: &'f Facts<'p>,
    field: FieldId,
    flags: Vec<FieldId>,
}

bitflags::bitflags! {
    /// What is met on the chains of calls to a site.
    #[derive(Clone, Copy, PartialEq)]
    struct Ways: u8 {
        const LOCKED = 1;
        const EXCUSED = 1 << 1;
        const OPEN = 1 << 2;
    }
}

impl<'f, 'p> Excuses<'f, 'p> {
    pub fn new(facts: &'f Facts<'p>, field: FieldId, accesses: &[Access], locked: &[Locked]) -> Self {
        Self { facts, field, flags: claim_flags(facts, accesses, locked) }
    }

    /// Makes uncertain the accesses that have only excused ways to them, and the reads that then meet no write.
    pub fn apply(&self, accesses: &mut [Access]) {
        for access in accesses.iter_mut().filter(|access| access.is_certain) {
            access.is_certain = self.ways(access, access.site, FUEL) != Ways::EXCUSED;
        }
        let is_set =
            |access: &Access| access.facet == Facet::Reference && access.is_write && access.is_certain;
        if !accesses.iter().any(is_set) {
            accesses.iter_mut().for_each(|access| access.is_certain &= access.facet != Facet::Reference);
        }
    }

    /// Whether the ways through `site` to an access that lack a lock all have an excuse.
    pub fn covers(&self, access: &Access, site: SiteId) -> bool {
        self.ways(access, site, FUEL) - Ways::LOCKED == Ways::EXCUSED
    }

    fn ways(&self, access: &Access, site: SiteId, fuel: u8) -> Ways {
        let (facts, body) = (self.facts, self.facts.body_of(site));
        if facts.is_locked(site) {
            return Ways::LOCKED;
        }
        if self.is_excused(access, site) {
            return Ways::EXCUSED;
        }
        if fuel == 0 || !facts.entry(body).inherits_locks() || facts.callers(body).nth(MOST_CALLERS).is_some()
        {
            return Ways::OPEN;
        }
        // A recursive call adds no way of its own.
        let is_way = |caller: &Caller| facts.is_live(caller.site) && facts.body_of(caller.site) != body;
        let mut all = Ways::empty();
        for caller in facts.callers(body).filter(is_way) {
            if !all.contains(Ways::OPEN) {
                all |= self.ways(access, caller.site, fuel - 1);
            }
        }
        all
    }

    fn is_excused(&self, access: &Access, site: SiteId) -> bool {
        let (facts, body) = (self.facts, self.facts.body_of(site));
        follows_claim(facts, site, &self.flags)
            || is_run_under_lock(facts, body)
            || facts.is_monitor_condition(facts.method_of(body))
            || (self.is_making(access, site) && !self.has_task())
            || (access.is_write && !facts.is_lambda(body) && facts.starts_service(body))
            || (!access.is_write && is_for_insiders(facts, body))
            || facts.world.method(facts.method_of(body)).decl.is(Modifiers::NOT_THREAD_SAFE)
            || is_wrapped(facts, facts.class_of(body))
            || incidental::is_heir_apart(facts, self.field, site)
    }

    /// Whether the field's file has a task, which a constructor may have started.
    fn has_task(&self) -> bool {
        let (facts, file) = (self.facts, self.field.file);
        let mut bodies = facts.program.code(file).into_iter().flat_map(|code| code.bodies.iter());
        bodies.any(|(body, _)| facts.entry(file.at(body)) == Entry::Task)
    }

    /// Whether a site is one with which an object that is not yet shared sets itself up. A helper may pass
    /// `this` to code that cannot be followed, and is still part of that.
    fn is_making(&self, access: &Access, site: SiteId) -> bool {
        let (facts, body) = (self.facts, self.facts.body_of(site));
        let (class, owner) = (facts.class_of(body), facts.world.field_owner(self.field));
        let is_on_this = |base| facts.path(base).bare() == Some(Root::This(owner));
        let is_shared = || {
            facts.freshness(&Subject::Object(Root::This(class).into()), site)
                == Freshness::AsEntered(Subject::Shared)
        };
        class == owner
            && access.base.is_some_and(is_on_this)
            && (facts.is_constructing(body) || facts.entry(body) == Entry::Lifecycle)
            && (!is_shared() || (site == access.site && is_only_lent_to_parts(facts, site)))
    }
}

/// Whether a write is that of a generated setter which nothing calls, of a class that makes no promise.
pub fn is_unused_setter(facts: &Facts<'_>, write: SiteId) -> bool {
    let (body, method) = (facts.body_of(write), facts.method_of(facts.body_of(write)));
    facts.world.method(method).decl.is(Modifiers::IMPLICIT)
        && !facts.is_constructing(body)
        && facts.is_bare(write)
        && facts.calls_to(method).next().is_none()
        && facts.promiser(facts.class_of(body)).is_none()
}

/// Whether a constructor has so far given `this` only to the objects that it makes, and to its superclass.
fn is_only_lent_to_parts(facts: &Facts<'_>, site: SiteId) -> bool {
    let (code, body) = (facts.code(site), facts.body_of(site));
    let Some(this) = code.this_value(facts.class_of(body).idx) else { return true };
    let mut earlier = code.uses_in(this, body.idx).iter().filter(|&&other| other < site.idx);
    earlier.all(|&other| match &code.sites[other].kind {
        SiteKind::Call(call) if call.dispatch == Dispatch::New => {
            code.uses(code.sites[other].value).iter().all(|&next| {
                next == other
                    || matches!(code.sites[next].kind, SiteKind::Field { base, .. } if base == Some(this))
            })
        }
        SiteKind::Call(call) => facts.only_target(call).is_some_and(|callee| facts.is_constructing(callee)),
        SiteKind::Field { using, .. } => *using != Use::Write(this),
        _ => false,
    })
}

/// Whether a function is kept in one private field, which is read only under a lock and only to run it.
fn is_run_under_lock(facts: &Facts<'_>, body: BodyId) -> bool {
    let code = facts.code(body);
    let made = match facts.body(body).closure {
        Some(closure) => Some(closure),
        None if facts.world.class(facts.class_of(body)).kind == ClassKind::Anonymous => {
            facts.creations(facts.class_of(body)).first().map(|made| made.idx)
        }
        None => None,
    };
    let only_use = |value: Idx<Value>, besides: Option<Idx<Site>>| {
        let mut uses = facts.code(body.with(value)).uses(value).iter().filter(|&&site| Some(site) != besides);
        uses.next().copied().filter(|_| uses.next().is_none())
    };
    let keeper = || {
        let function = facts.site(body.with(made?)).value;
        let mut site = only_use(function, made)?;
        if let Some(call) = code.call(site).filter(|call| call.dispatch == Dispatch::New) {
            let maker = facts.only_target(call).filter(|maker| maker.file == body.file)?;
            let at = code.args(call).iter().position(|&arg| arg == function)?;
            site = only_use(*code.params(maker.idx).get(at)?, None)?;
        }
        if let SiteKind::Field { field, .. } = facts.site(body.with(site)).kind { Some(field) } else { None }
    };
    let runs = |read: SiteId| {
        let (code, value) = (facts.code(read), facts.site(read).value);
        let is_run = |call: &Call| call.receiver == Some(value) || call.behaviour.contains(Behaviour::NOW);
        facts.is_locked(read) && code.uses(value).iter().all(|&site| code.call(site).is_some_and(is_run))
    };
    keeper().is_some_and(|field| {
        let is_read =
            |site: &SiteId| matches!(facts.site(*site).kind, SiteKind::Field { using: Use::Read, .. });
        let mut reads = facts.field_sites(field).iter().copied().filter(is_read).peekable();
        facts.world.field(field).decl.is(Modifiers::PRIVATE) && reads.peek().is_some() && reads.all(runs)
    })
}

/// The boolean fields that a body uses under a lock.
fn locked_flags(facts: &Facts<'_>, body: BodyId) -> impl Iterator<Item = (SiteId, FieldId, Use)> {
    facts.code(body).sites_of(body.idx).filter_map(move |(idx, site)| match site.kind {
        SiteKind::Field { field, using, .. }
            if *facts.world.field_type(field) == Type::BOOLEAN && facts.is_locked(body.with(idx)) =>
        {
            Some((body.with(idx), field, using))
        }
        _ => None,
    })
}

/// The flags that go with the field in all of its critical sections, and so can say whose turn it is.
fn claim_flags(facts: &Facts<'_>, accesses: &[Access], locked: &[Locked]) -> Vec<FieldId> {
    let own = || {
        locked.iter().filter(|locked| {
            locked.site == accesses[locked.access].site && locked.hold.mode == Mode::Exclusive
        })
    };
    let Some(write) = own().find(|locked| accesses[locked.access].is_write) else { return Vec::new() };
    let flags = |locked: &Locked| locked_flags(facts, facts.body_of(locked.site));
    let set = flags(write).filter(|&(_, _, using)| using != Use::Read).map(|(_, flag, _)| flag);
    set.filter(|&flag| own().all(|locked| flags(locked).any(|(_, other, _)| other == flag))).collect()
}

/// Whether a site runs only for the thread that has tested and changed a flag, under a lock.
fn follows_claim(facts: &Facts<'_>, site: SiteId, flags: &[FieldId]) -> bool {
    if flags.is_empty() {
        return false;
    }
    let (code, body) = (facts.code(site), facts.body_of(site));
    let earlier =
        || locked_flags(facts, body).filter(|(at, flag, _)| at.idx < site.idx && flags.contains(flag));
    let tested = code.inputs(code.deciders(site.idx).map(|test| test.span), |_| false);
    earlier().any(|(read, flag, _)| {
        tested.has_site(read.idx)
            && earlier()
                .any(|(write, other, using)| other == flag && using != Use::Read && write.idx > read.idx)
    })
}

/// Whether a method that nothing calls is there for tests, or for the hooks that its class calls under a lock.
fn is_for_insiders(facts: &Facts<'_>, body: BodyId) -> bool {
    let (method, class) = (facts.method_of(body), facts.class_of(body));
    let is = |method: MethodId, modifiers| facts.world.method(method).decl.is(modifiers);
    let is_called = |method: MethodId| facts.calls_to(method).next().is_some();
    let others = facts.world.methods_of(class);
    let others = others.filter(|&other| {
        facts.world.method(other).kind == MethodKind::Method
            && !is(other, Modifiers::PUBLIC | Modifiers::PRIVATE)
    });
    let is_locked_hook = |hook: MethodId| {
        is(hook, Modifiers::PROTECTED)
            && !is(hook, Modifiers::FINAL | Modifiers::STATIC)
            && is_called(hook)
            && facts.calls_to(hook).all(|site| facts.is_locked(site))
    };
    !facts.is_lambda(body)
        && !is(method, Modifiers::PUBLIC)
        && facts.entry(body) == Entry::Open
        && facts.is_public_class(class)
        && facts.overridden(method).is_empty()
        && !is_called(method)
        && match is(method, Modifiers::PROTECTED) {
            true => others.into_iter().any(is_locked_hook),
            false => others.filter(|&other| is_called(other)).count() >= FEWEST_CALLED,
        }
}

/// Whether every object of a class that outsiders cannot make goes straight into a synchronized wrapper.
fn is_wrapped(facts: &Facts<'_>, class: ClassId) -> bool {
    let goes_to_wrapper = |&made: &SiteId| {
        let code = facts.code(made);
        let mut uses = code.uses(facts.site(made).value).iter().filter(|&&site| site != made.idx).peekable();
        uses.peek().is_some()
            && uses.all(|&site| {
                code.call(site).is_some_and(|call| {
                    call.behaviour.contains(Behaviour::SYNCHRONISES) && call.dispatch == Dispatch::Direct
                })
            })
    };
    !facts.is_public_class(class)
        && !facts.creations(class).is_empty()
        && facts.creations(class).iter().all(goes_to_wrapper)
}

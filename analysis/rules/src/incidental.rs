//! Locks that happen to be held at an access, and say nothing of whether threads share the field.

use lockcheck_flow::{Access, BodyId, Facts, Root, SiteId};
use lockcheck_link::code::{SiteKind, Use};
use lockcheck_link::{Behaviour, ClassId, FieldId, MethodId};
use lockcheck_summary::{MethodKind, Modifiers};
use rustc_hash::FxHashSet;

use crate::announced::is_first_write;
use crate::candidates::Locked;

/// With fewer methods or accesses than these, a share says too little.
const FEWEST_METHODS: usize = 10;
const FEWEST_IF_ONLY_READ: usize = 6;
const FEWEST_ACCESSES: usize = 16;
const FEWEST_BARE_METHODS: usize = 2;
/// One thread at a time uses such an object, whatever lock its collection has.
const CURSORS: &[&str] = &["Iterator", "Enumeration", "Spliterator"];

/// Leaves those of `locks` that are evidence.
pub fn sift(facts: &Facts<'_>, field: FieldId, accesses: &[Access], locks: &mut Vec<&Locked>) {
    let owner = facts.world.field_owner(field);
    let is_cursor = facts.descends_from(owner, CURSORS);
    locks.retain(|locked| {
        let path = &locked.hold.lock.path;
        let is_outers = locked
            .guard
            .as_ref()
            .is_some_and(|guard| matches!(guard.path.root, Root::This(class) if class != owner));
        // Whatever field a class object is in, all instances share it.
        let is_class = !facts.is_static(field)
            && path
                .fields()
                .next_back()
                .and_then(|lock| facts.world.field_type(lock).class())
                .is_some_and(|class| facts.descends_from(class, &["Class"]));
        !(is_class || (is_cursor && is_outers) || is_customary(facts, facts.body_of(locked.site)))
    });
    if facts.is_static(field) {
        return;
    }
    if locks.iter().all(|locked| locked.site.file == field.file)
        && !locks.is_empty()
        && only_sets_up(facts, owner)
    {
        return locks.clear();
    }
    let places = |accesses: &mut dyn Iterator<Item = &Access>| {
        accesses.map(|access| access.shown_at).collect::<FxHashSet<_>>().len()
    };
    let all = places(&mut accesses.iter().filter(|access| access.is_certain));
    let at_home = locks
        .iter()
        .filter(|locked| locked.site.file == field.file || locked.site == accesses[locked.access].site);
    let locked = places(&mut at_home.map(|locked| &accesses[locked.access]));
    if all >= FEWEST_ACCESSES && 6 * locked < all {
        locks.clear();
    } else if 2 * locked < all {
        let mut classes: Vec<_> =
            locks.iter().map(|locked| facts.class_of(facts.body_of(locked.site))).collect();
        classes.dedup();
        let is_write_locked = locks.iter().any(|locked| accesses[locked.access].is_write);
        let fewest = if is_write_locked { FEWEST_METHODS } else { FEWEST_IF_ONLY_READ };
        classes.retain(|&class| !seldom_locks_among(facts, class, fewest));
        locks.retain(|locked| classes.contains(&facts.class_of(facts.body_of(locked.site))));
    }
}

/// Whether a method is synchronized only because what it overrides is.
fn is_customary(facts: &Facts<'_>, body: BodyId) -> bool {
    let method = facts.method_of(body);
    facts.world.behaviour(method).contains(Behaviour::CUSTOMARY) && !facts.is_lambda(body)
}

/// Whether a class is a large one for a single thread, that locks here and there for some other purpose.
pub fn seldom_locks(facts: &Facts<'_>, class: ClassId) -> bool {
    seldom_locks_among(facts, class, FEWEST_METHODS)
}

fn seldom_locks_among(facts: &Facts<'_>, class: ClassId, fewest: usize) -> bool {
    let uses_state = |&method: &MethodId| {
        let own = facts.world.method(method);
        let is_state = |kind: &SiteKind| matches!(*kind, SiteKind::Field { field, base: Some(_), .. } if !facts.world.field(field).decl.is(Modifiers::VOLATILE));
        own.kind == MethodKind::Method
            && !own.decl.is(Modifiers::PRIVATE | Modifiers::STATIC)
            && facts
                .method_body(method)
                .is_some_and(|body| facts.code(body).sites_of(body.idx).any(|(_, site)| is_state(&site.kind)))
    };
    let locks = |&&method: &&MethodId| {
        let holds = |body: BodyId| {
            facts.holds_in(body).next().is_some() || !facts.declared_requirements(body).is_empty()
        };
        facts.method_body(method).is_some_and(|body| {
            let calls = facts.code(body).calls_of(body.idx);
            holds(body)
                || calls
                    .filter_map(|(_, call)| facts.only_target(call))
                    .any(|callee| callee.file == body.file && holds(callee))
        })
    };
    let methods: Vec<_> = facts.world.methods_of(class).filter(uses_state).collect();
    methods.len() >= fewest && 4 * methods.iter().filter(locks).count() < methods.len()
}

/// Whether a site is in a subclass, which outsiders cannot name, that keeps to none of the locking that it
/// inherits. Whoever makes its objects has taken that on.
pub fn is_heir_apart(facts: &Facts<'_>, field: FieldId, site: SiteId) -> bool {
    let (world, owner) = (facts.world, facts.world.field_owner(field));
    let is_hidden_heir = |class| world.is_subclass(class, owner) && !facts.is_public_class(class);
    if site.file == field.file || !facts.instances(facts.class_of(facts.body_of(site))).any(is_hidden_heir) {
        return false;
    }
    let sites = facts.program.code(site.file).into_iter().flat_map(|code| code.sites.iter());
    let inherited: Vec<_> = sites
        .filter(|(_, other)| {
            plain_state(facts, &other.kind).is_some_and(|(used, _)| world.field_owner(used) == owner)
        })
        .map(|(other, _)| site.with(other))
        .collect();
    let is_bare = |&&other: &&SiteId| facts.is_bare(other);
    inherited.len() >= FEWEST_ACCESSES && 6 * inherited.iter().filter(is_bare).count() > 5 * inherited.len()
}

/// The instance field that a site uses, if that is neither final nor volatile.
fn plain_state(facts: &Facts<'_>, kind: &SiteKind) -> Option<(FieldId, Use)> {
    let &SiteKind::Field { field, base: Some(_), using } = kind else { return None };
    (!facts.world.field(field).decl.is(Modifiers::FINAL | Modifiers::VOLATILE)).then_some((field, using))
}

/// Whether a class locks only to set parts of itself up on demand, while its public methods keep other
/// state with no lock at all. One thread at a time uses such an object.
fn only_sets_up(facts: &Facts<'_>, class: ClassId) -> bool {
    let methods = facts.world.methods_of(class);
    let bodies = methods.filter_map(|method| facts.method_body(method));
    let writes = |body: BodyId| {
        facts.code(body).sites_of(body.idx).filter_map(move |(idx, site)| {
            plain_state(facts, &site.kind)
                .filter(|(_, using)| *using != Use::Read)
                .map(|(field, _)| (body.with(idx), field))
        })
    };
    let keeps_bare_state = |body: BodyId| {
        let is_work = !facts.is_constructing(body) && facts.code(body).calls_of(body.idx).next().is_some();
        is_work
            && facts.is_public(facts.method_of(body))
            && writes(body).any(|(_, field)| facts.field_sites(field).iter().all(|&site| facts.is_bare(site)))
    };
    let mut locking = bodies.clone().filter(|&body| facts.holds_in(body).next().is_some()).peekable();
    locking.peek().is_some()
        && locking.all(|body| writes(body).any(|(site, field)| is_first_write(facts, site, field)))
        && bodies.filter(|&body| keeps_bare_state(body)).count() >= FEWEST_BARE_METHODS
}

//! Locks that happen to be held at an access, and say nothing of whether threads share the field.

use lockcheck_flow::{Access, BodyId, Facts, Root};
use lockcheck_link::code::SiteKind;
use lockcheck_link::{Behaviour, ClassId, FieldId, MethodId};
use lockcheck_summary::{MethodKind, Modifiers};
use rustc_hash::FxHashSet;

use crate::candidates::Locked;

/// With fewer methods or accesses than these, a share says too little.
const FEWEST_METHODS: usize = 10;
const FEWEST_ACCESSES: usize = 16;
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
        classes.retain(|&class| !seldom_locks(facts, class));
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
    let methods: Vec<_> = facts
        .world
        .class(class)
        .methods
        .iter()
        .map(|&method| class.with(method))
        .filter(uses_state)
        .collect();
    methods.len() >= FEWEST_METHODS && 4 * methods.iter().filter(locks).count() < methods.len()
}

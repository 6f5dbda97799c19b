//! The rule `unstable-lock`: the lock is a field that gets reassigned, a string literal or a box.

use lockcheck_flow::{Facts, SiteId};
use lockcheck_link::Behaviour;
use lockcheck_link::code::{Def, SiteKind};
use lockcheck_report::Rule;

use crate::charge::Charge;
use crate::exposure::{Exposure, exposure};
use crate::spelling::Speller;

pub fn check(facts: &Facts<'_>, site: SiteId) -> Option<Charge> {
    let code = facts.code(site);
    let lock = match &code.sites[site.idx].kind {
        SiteKind::MonitorEnter(lock) => *lock,
        SiteKind::Call(call) if call.behaviour.intersects(Behaviour::LOCK | Behaviour::TRY_LOCK) => {
            call.receiver?
        }
        _ => return None,
    };
    let field = if let Some(SiteKind::Field { field, .. }) = code.source(lock) { Some(*field) } else { None };
    let given = field.and_then(|field| facts.only_value(field)).unwrap_or(site.with(code.origin(lock)));
    let is_literal = matches!(facts.code(given).def(given.idx), Def::String(_));
    let is_box = facts.world.unboxed(&code.values[lock].ty).is_some()
        && code.values[lock].ty.is_reference()
        && !facts.is_made_here(given);
    let is_reassigned = |field| {
        !facts.is_stable_field(field)
            && facts
                .reference_accesses(field)
                .iter()
                .any(|access| access.is_write && exposure(facts, field, access) == Exposure::Published)
    };
    let (what, why) = match field {
        _ if is_literal => {
            ("a string literal".to_owned(), "all code that has the same literal shares this object")
        }
        _ if is_box => {
            ("a boxed value".to_owned(), "equal values may be one object, and a changed value is another")
        }
        Some(field) if is_reassigned(field) => (
            format!("`{}`, which gets reassigned", Speller(facts).field_name(field)),
            "two threads may hold different objects here",
        ),
        _ => return None,
    };
    let charge = Charge::at_site(facts, Rule::UnstableLock, site, &what, format!("the lock is {what}"));
    Some(charge.with_label(why).with_help("lock a final object that is made for the purpose"))
}

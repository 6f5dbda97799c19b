//! The rule `guarded-escape`: guarded contents go to outside callers, who cannot know their lock.
//!
//! This is the value protection of Ernst et al., *Locking discipline inference and checking*, 2.3.

use lockcheck_flow::{Entry, Facts, SiteId};
use lockcheck_link::FieldId;
use lockcheck_report::Rule;
use lockcheck_summary::Modifiers;

use crate::charge::{self, Charge};
use crate::spelling::Speller;

pub fn check(facts: &Facts<'_>, field: FieldId, guard: &str) -> Vec<Charge> {
    let speller = Speller(facts);
    let is_for_outsiders = |&site: &SiteId| {
        let body = facts.body_of(site);
        // A method that requires the lock has told its callers of it.
        matches!(facts.entry(body), Entry::Open | Entry::Exposed)
            && facts.world.method(facts.method_of(body)).decl.is(Modifiers::PUBLIC | Modifiers::PROTECTED)
            && facts.declared_requirements(body).is_empty()
            && !facts.is_disclaimed_body(body)
    };
    let charge = |site: SiteId| {
        let name = speller.field_name(field);
        let message =
            format!("`{name}` is guarded by `{guard}`, and is handed to callers who need not hold that");
        let mut charge =
            Charge::about(facts, Rule::GuardedEscape, site, speller.field_symbol(field), message);
        charge.grounds.places.push((field.file, facts.world.field(field).decl.pos));
        charge.with_label("it can still be used after this returns").with_help("return a copy")
    };
    let mut charges: Vec<_> =
        facts.contents_returns(field).into_iter().filter(is_for_outsiders).map(charge).collect();
    charge::number(&mut charges);
    charges
}

//! The rule `nested-wait`, which is [EXP WAIT]: a wait releases only its own lock.

use lockcheck_flow::{Facts, LockKind};
use lockcheck_report::Rule;

use super::describe;
use super::identity::LockId;
use super::walk::{Event, Held, Nesting};
use crate::charge::Charge;
use crate::spelling::Speller;

/// A wait that is farther off is another component's own affair, and its signal needs nothing of this one.
const FARTHEST: u8 = 3;

pub fn check(facts: &Facts<'_>, nesting: &Nesting) -> Option<Charge> {
    let (Event::Waits(own), false) = (&nesting.event, nesting.is_guess || nesting.distance > FARTHEST) else {
        return None;
    };
    let (speller, site) = (Speller(facts), nesting.chain[0]);
    let id = |held: &Held| LockId::of(facts, &held.object, held.kind);
    let is_second = |held: &&Held| match own {
        Some(own) if held.is(own) => false,
        Some(own) if nesting.held.iter().any(|other| other.is(own)) && nesting.chain.len() == 1 => true,
        // A lock that was handed in may be the same one under another name.
        Some(own) => {
            own.kind != held.kind
                || id(own).zip(id(held)).is_some_and(|(a, b)| {
                    !a.may_be(facts, b) && [own, held].iter().all(|lock| is_certain(facts, lock))
                })
        }
        None => held.kind == LockKind::Monitor,
    };
    let second = nesting.held.iter().filter(|held| held.is_own && !held.is_fresh).find(is_second)?;
    let name =
        describe::spell(speller, &second.object.path, site).or_else(|| Some(id(second)?.name(speller)))?;
    let message = format!("the thread waits while it holds `{name}`, which the wait does not release");
    let mut charge = Charge::at_site(facts, Rule::NestedWait, site, &name, message);
    let mut steps = describe::path(speller, &nesting.chain, "", "waits here");
    (charge.finding.label, charge.finding.related) = (steps.remove(0).message, steps);
    charge.grounds.places.extend(nesting.chain.iter().map(|&site| (site.file, speller.site_pos(site))));
    Some(charge.with_help(format!("release `{name}` first; a thread that needs it cannot signal")))
}

/// Whether a lock's id is truly its own: it is no field that was given some object of no telling class.
fn is_certain(facts: &Facts<'_>, held: &Held) -> bool {
    let is_given = facts.split_last(&held.object.path).is_some_and(|(_, field)| !facts.is_own_part(field));
    !is_given || LockId::of(facts, &held.object, held.kind).is_some_and(|id| id.class.is_some())
}

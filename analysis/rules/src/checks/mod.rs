//! The rules that look at a file's methods and annotations rather than at one field's accesses.

pub mod arguments;
mod check_then_act;
pub mod drift;
pub mod guarded_escape;
mod harmless;
mod invalid_annotation;
pub mod iteration;
mod lock_leak;
mod monitor_not_held;
pub mod obligations;
pub mod requirement;
mod syntax;
mod thread_escape;
mod touches;
mod transfer;
mod unstable_lock;
pub mod unused_suppression;

use lockcheck_flow::{BodyId, Facts};
use lockcheck_link::FileId;
use lockcheck_summary::Idx;

use crate::atomicity::{self, Verdicts};
use crate::charge::Charge;
use crate::order::{self, Edge};
use crate::spelling::Speller;

/// Some of a file's checks, which are made again together.
#[derive(Clone, Copy)]
pub enum Unit {
    /// The order of locks from a body that holds one. It reads far, and so stands alone.
    Order(BodyId),
    Rest,
}

pub fn units(facts: &Facts<'_>, file: FileId) -> Vec<Unit> {
    let bodies = facts
        .program
        .code(file)
        .into_iter()
        .flat_map(|code| code.bodies.iter())
        .map(|(body, _)| file.at(body));
    bodies.filter(|&body| is_locking(facts, body)).map(Unit::Order).chain([Unit::Rest]).collect()
}

fn is_locking(facts: &Facts<'_>, body: BodyId) -> bool {
    facts.holds_in(body).next().is_some()
}

/// Returns the findings, and the edges of the lock order.
pub fn unit(
    facts: &Facts<'_>,
    verdicts: &Verdicts<'_>,
    file: FileId,
    unit: Unit,
) -> (Vec<Charge>, Vec<Edge>) {
    let Unit::Order(body) = unit else { return rest(facts, verdicts, file) };
    let (mut charges, mut edges) = (Vec::new(), Vec::new());
    order::check(facts, body, &mut charges, &mut edges);
    // Overloads and lambdas go by one name, and their findings must still differ.
    let name = |body| Speller(facts).member_symbol(Speller(facts).outermost_method(body));
    let earlier =
        (0..body.idx.index()).map(|at| file.at(Idx::new(at))).filter(|&other| is_locking(facts, other));
    let namesakes =
        if charges.is_empty() { 0 } else { earlier.filter(|&other| name(other) == name(body)).count() };
    charges.iter_mut().for_each(|charge| charge.finding.fingerprint.0 ^= namesakes as u64);
    (charges, edges)
}

fn rest(facts: &Facts<'_>, verdicts: &Verdicts<'_>, file: FileId) -> (Vec<Charge>, Vec<Edge>) {
    let Some(code) = facts.program.code(file) else { return Default::default() };
    let (mut charges, mut edges) = (syntax::check(facts, file), Vec::new());
    let has_owned = facts.has_written_arguments()
        && code
            .values
            .iter()
            .filter_map(|(_, value)| value.ty.class())
            .any(|class| facts.owned_classes(class).next().is_some());
    charges.extend(arguments::check(facts, file));
    charges.extend(order::check_arguments(facts, file));
    charges.extend(atomicity::check(facts, verdicts, file));
    charges.extend(invalid_annotation::check(facts, file));
    charges.extend(facts.world.methods_in(file).flat_map(|method| requirement::check(facts, method)));
    for body in code.bodies.iter().map(|(body, _)| file.at(body)) {
        charges.extend(thread_escape::of_task(facts, body));
        charges.extend(has_owned.then(|| transfer::check(facts, body)).into_iter().flatten());
        charges.extend(lock_leak::check(facts, body));
        charges.extend(check_then_act::check(facts, body));
        if !is_locking(facts, body) {
            order::check(facts, body, &mut charges, &mut edges);
        }
    }
    for site in code.sites.iter().map(|(site, _)| file.at(site)) {
        let found = [unstable_lock::check, monitor_not_held::check, iteration::check, thread_escape::at_site]
            .into_iter();
        charges
            .extend(found.filter_map(|check| check(facts, site)).filter(|_| facts.state_at(site).is_some()));
    }
    (charges, edges)
}

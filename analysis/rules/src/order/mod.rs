//! The order in which locks are taken: the rules `lock-order` and `nested-wait`.
//!
//! Each file gives the *nestings* that begin in it, and the edges that follow from them. Cycles are
//! then sought among all files' edges. Declared orders are those of Boyapati, Lee and Rinard,
//! *Preventing data races and deadlocks*.

mod callees;
mod cycles;
mod describe;
mod edges;
mod entry;
mod graph;
mod identity;
mod keys;
mod levels;
mod nested_wait;
mod relation;
mod scope;
mod trees;
mod walk;

use lockcheck_flow::{BodyId, Facts};

pub use self::cycles::Cycles;
pub use self::edges::Edge;
pub use self::entry::is_always_locked;
pub use self::levels::check_arguments;
use crate::charge::Charge;

/// Adds a body's own findings and its edges.
pub fn check(facts: &Facts<'_>, body: BodyId, charges: &mut Vec<Charge>, edges: &mut Vec<Edge>) {
    charges.extend(trees::check_writes(facts, body));
    let (ceilings, first) = (levels::ceilings(facts, body), charges.len());
    let mut own = edges::Edges::new(facts);
    for nesting in walk::nestings(facts, body, !ceilings.is_empty()) {
        let ranked = levels::check(facts, &nesting, &ceilings);
        for charge in ranked.fault.into_iter().chain(nested_wait::check(facts, &nesting)) {
            let is_like = |other: &Charge| {
                let (own, theirs) = (&charge.finding, &other.finding);
                let is_same_end = !own.related.is_empty()
                    && own.message == theirs.message
                    && own.related.last() == theirs.related.last();
                own.rule == theirs.rule && (own.location == theirs.location || is_same_end)
            };
            if !charges[first..].iter().any(is_like) {
                charges.push(charge);
            }
        }
        own.add(&nesting, &ranked.settled);
    }
    edges.extend(own.into_edges());
}

//! Whether locks that are needed at certain sites are held there, or by every caller.

use lockcheck_flow::{Access, Facet, Facts, Lock, SiteId, ValueId};
use lockcheck_link::ClassId;
use lockcheck_solve::Assignment;

use crate::blame::Blame;
use crate::slice::Slice;
use crate::trace::Trace;

/// A lock, as a site spells it. It is not needed if `object` is one that no other thread can see.
pub struct Obligation {
    pub site: SiteId,
    pub lock: Lock,
    pub object: Option<ValueId>,
}

/// Returns the slice and the blame. There is no guard to choose, so there is nothing to solve.
pub fn check(facts: &Facts<'_>, class: ClassId, obligations: &[Obligation]) -> (Slice, Blame) {
    let access = |&Obligation { site, object, .. }: &Obligation| Access {
        site,
        shown_at: site,
        base: object,
        facet: Facet::Reference,
        is_write: false,
        is_certain: true,
    };
    let accesses: Vec<_> = obligations.iter().map(access).collect();
    let slice = Slice::of_obligations(facts, class, obligations);
    let blame = Blame::new(&Trace::new(facts, &slice, &Assignment(Vec::new())), &accesses, |_| false);
    (slice, blame)
}

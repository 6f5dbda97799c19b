//! The rule `monitor-not-held`: `wait` or `notify`, or a condition's `await` or `signal`, without its lock.

use lockcheck_flow::{Facts, Path, Root, SiteId, Step};
use lockcheck_link::Behaviour;
use lockcheck_report::{Related, Rule};

use super::obligations::{self, Obligation};
use crate::charge::Charge;
use crate::spelling::Speller;

pub fn check(facts: &Facts<'_>, site: SiteId) -> Option<Charge> {
    let call = facts
        .call(site)
        .filter(|call| call.behaviour.intersects(Behaviour::NEEDS_MONITOR | Behaviour::NEEDS_LOCK))?;
    let (speller, class) = (Speller(facts), facts.class_of(facts.body_of(site)));
    let lock = facts.lock_of_wait(site, call)?;
    // An object that came from elsewhere may be any other, such as one that is held.
    let is_own = |path: &Path| {
        !matches!(path.root, Root::Value(_) | Root::Unknown)
            && facts.is_stable(path)
            && path.fields().all(|field| facts.is_own_part(field))
    };
    let is_identified =
        is_own(&lock.path) && !lock.path.steps.iter().any(|step| matches!(step, Step::Outer(_)));
    let (slice, blame) =
        obligations::check(facts, class, &[Obligation { site, lock: lock.clone(), object: None }]);
    let holds = |site| {
        facts
            .state_at(site)
            .into_iter()
            .flat_map(|state| &state.holds)
            .filter(|hold| hold.lock.kind == lock.kind)
    };
    let fault = blame.faults.iter().find(|fault| {
        let is_plain =
            is_identified && holds(site).chain(holds(fault.site)).all(|hold| is_own(&hold.lock.path));
        is_plain
            || (holds(site).chain(holds(fault.site)).next().is_none()
                && !facts.entry(facts.body_of(fault.site)).inherits_locks())
    })?;
    let name = fault.lock.map_or_else(
        || speller.path(&lock.path, class),
        |lock| slice.spell(facts, lock, facts.class_of(facts.body_of(fault.site))),
    );
    let message = format!("`{}` is called without holding `{name}`", call.name.as_str());
    let mut charge = Charge::at_site(facts, Rule::MonitorNotHeld, fault.site, call.name.as_str(), message);
    charge.finding.related.extend(
        (fault.site != site)
            .then(|| Related { location: speller.site(site), message: "the call leads here".to_owned() }),
    );
    Some(
        charge
            .with_label(speller.what_is_held(fault.site))
            .with_help(format!("take `{name}` here; without it the call throws")),
    )
}

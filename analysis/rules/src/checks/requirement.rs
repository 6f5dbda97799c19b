//! The rule `guard-violation` for methods: a declared requirement binds every call, and no override
//! may add one.

use lockcheck_flow::{Declared, Facts, Keyword, Lock, Root, SiteId};
use lockcheck_link::MethodId;
use lockcheck_link::code::Target;
use lockcheck_report::{Related, Rule};

use super::drift;
use super::obligations::{self, Obligation};
use crate::blame::Blame;
use crate::charge::Charge;
use crate::slice::Slice;
use crate::spelling::Speller;

/// The calls that name `method`. One that names a supertype's is bound by what that one declares.
pub fn calls(facts: &Facts<'_>, method: MethodId) -> Vec<SiteId> {
    let names_it =
        |&site: &SiteId| facts.call(site).is_some_and(|call| call.target == Target::Method(method));
    facts.calls_to(method).filter(names_it).filter(|&site| facts.state_at(site).is_some()).collect()
}

/// Where `lock`, in the terms of `method`, is missing at or on the way to its calls.
pub fn blame(facts: &Facts<'_>, method: MethodId, lock: &Lock) -> (Slice, Blame) {
    let obligation = |site: SiteId| {
        // Only a constructor's calls on its own object are let off: the callee may `wait` or `notify`.
        let is_own = |&object: &_| !lock.path.is_global() && matches!(facts.path(object).root, Root::This(_));
        let object = facts.call(site)?.receiver.map(|receiver| site.with(receiver)).filter(is_own);
        Some(Obligation { site, lock: facts.at_call(&Declared::Lock(lock.clone()), method, site)?, object })
    };
    let obligations: Vec<_> = calls(facts, method).into_iter().filter_map(obligation).collect();
    obligations::check(facts, facts.world.method_owner(method), &obligations)
}

pub fn check(facts: &Facts<'_>, method: MethodId) -> Vec<Charge> {
    let (speller, mut charges) = (Speller(facts), Vec::new());
    for (declared, clause) in facts.method_locks(method, Keyword::Requires) {
        let Declared::Lock(lock) = &declared else { continue };
        let (name, symbol, pos) =
            (speller.method_name(method), speller.method_symbol(method), facts.world.method(method).decl.pos);
        if let Some(overridden) = asks_less(facts, method, lock) {
            let message = format!(
                "`{name}` requires `{}`, which `{}.{name}` does not",
                clause.text,
                speller.class_name(facts.world.method_owner(overridden))
            );
            let charge = Charge::new(
                facts,
                Rule::GuardViolation,
                (method.file, pos),
                symbol.clone(),
                "override",
                message,
            );
            charges.push(
                charge
                    .with_label("callers of the supertype know nothing of the lock")
                    .with_help("take the lock in this method, or declare it on the supertype too"),
            );
        }
        let (slice, blame) = blame(facts, method, lock);
        if let Some(drifted) = drift::of_requirement(facts, method, &clause, &blame) {
            charges.push(drifted);
            continue;
        }
        for fault in &blame.faults {
            let (body, site) = (facts.body_of(fault.site), fault.site);
            let lock = fault
                .lock
                .map_or(clause.text.to_owned(), |lock| slice.spell(facts, lock, facts.class_of(body)));
            let message = match fault.callee {
                Some(_) => format!("this call leads to `{name}` without holding `{lock}`"),
                None => format!("`{name}` is called without holding `{lock}`"),
            };
            let mut charge = Charge::about(facts, Rule::GuardViolation, site, symbol.clone(), message);
            charge.finding.related.push(Related {
                location: speller.location(method.file, pos),
                message: "its requirement is declared here".to_owned(),
            });
            charges.push(
                charge
                    .with_label(speller.what_is_held(site))
                    .with_help(format!("take `{lock}` here, or declare that this method requires it")),
            );
        }
    }
    charges
}

/// A method that `method` overrides, and that does not require `lock`.
fn asks_less(facts: &Facts<'_>, method: MethodId, lock: &Lock) -> Option<MethodId> {
    let class = facts.world.method_owner(method);
    if facts.is_monitor_condition(method) {
        return None;
    }
    let this = Root::This(class).into();
    facts.overridden(method).iter().copied().find(|&overridden| {
        !facts.method_locks(overridden, Keyword::Requires).iter().any(|(declared, _)| match declared {
            Declared::Lock(theirs) => {
                let is_params = |lock: &Lock| matches!(lock.path.root, Root::Value(_));
                facts.rebase(&theirs.path, facts.world.method_owner(overridden), &this).as_ref()
                    == Some(&lock.path)
                    || (is_params(theirs) && is_params(lock))
            }
            _ => true,
        })
    })
}

//! The rules that look at a file's methods and annotations rather than at one field's accesses.

pub mod drift;
pub mod guarded_escape;
mod invalid_annotation;
mod lock_leak;
mod monitor_not_held;
pub mod obligations;
pub mod requirement;
mod syntax;
mod thread_escape;
mod unstable_lock;
pub mod unused_suppression;

use lockcheck_flow::Facts;
use lockcheck_link::FileId;

use crate::charge::{self, Charge};

pub fn file(facts: &Facts<'_>, file: FileId) -> Vec<Charge> {
    let Some(code) = facts.program.code(file) else { return Vec::new() };
    let mut charges = syntax::check(facts, file);
    charges.extend(invalid_annotation::check(facts, file));
    for (method, _) in facts.world.file(file).summary.methods.iter() {
        charges.extend(requirement::check(facts, file.at(method)));
    }
    for body in code.bodies.iter().map(|(body, _)| file.at(body)) {
        charges.extend(thread_escape::of_task(facts, body));
        charges.extend(lock_leak::check(facts, body));
    }
    for site in code.sites.iter().map(|(site, _)| file.at(site)) {
        let found = [unstable_lock::check, monitor_not_held::check, thread_escape::at_site].into_iter();
        charges
            .extend(found.filter_map(|check| check(facts, site)).filter(|_| facts.state_at(site).is_some()));
    }
    charge::number(&mut charges);
    charges
}

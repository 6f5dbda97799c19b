//! Which threads make each access, and whether two of them can be at one object at the same time.
//!
//! This gives both the proof of `thread-local`, when all are ordered, and the evidence of two
//! threads, when two are plainly not. In between lies much that is neither.

mod order;
mod parties;

use std::rc::Rc;

use lockcheck_flow::{Access, Facts, SiteId};
use lockcheck_link::code::{Call, Def, SiteKind, Use};
use lockcheck_link::{ClassId, FieldId};

use self::order::Order;
pub use self::parties::Parties;
use self::parties::{Anchor, Object, Party};
use crate::spelling::Speller;

/// Two accesses that can happen at once.
pub struct Meeting {
    pub description: String,
    /// Where each task among the two is started.
    pub spawns: Vec<SiteId>,
}

pub struct Threads<'a, 'p> {
    facts: &'a Facts<'p>,
    field: FieldId,
    accesses: &'a [Access],
    parties: Rc<Parties>,
}

impl<'a, 'p> Threads<'a, 'p> {
    pub fn new(facts: &'a Facts<'p>, field: FieldId, accesses: &'a [Access]) -> Self {
        Self::among(facts, field, accesses, Rc::new(Parties::find(facts, field, accesses)))
    }

    pub fn among(facts: &'a Facts<'p>, field: FieldId, accesses: &'a [Access], parties: Rc<Parties>) -> Self {
        Self { facts, field, accesses, parties }
    }

    fn conflicts(&self, a: &Party, b: &Party) -> bool {
        self.accesses[a.access].is_write || self.accesses[b.access].is_write
    }

    fn parties_of(&self, access: usize) -> impl Iterator<Item = &Party> {
        self.parties.all.iter().filter(move |party| party.access == access)
    }

    /// Whether an access is proved never to happen at the same time as another, or as itself.
    pub fn is_ordered(&self, access: usize) -> bool {
        let is_apart = |a: &Party, b: &Party| {
            !self.conflicts(a, b) || order::between(self.facts, a, b) == Order::Ordered
        };
        self.parties.is_complete
            && self.parties_of(access).all(|a| {
                self.parties.all.iter().all(|b| is_apart(a, b))
                    && (a.anchor != Anchor::Queue || self.is_queued_once())
            })
    }

    /// Whether an access is made only by a thread that has yet to start the tasks, or has waited for them.
    pub fn is_probably_ordered(&self, access: usize) -> bool {
        let tasks = || self.parties.all.iter().filter(|party| party.task.is_some());
        let is_starter = |a: &Party| {
            a.task.is_none()
                && tasks().any(|task| order::shares_a_body(self.facts, task, a))
                && matches!(a.anchor, Anchor::Once)
                && tasks().all(|task| order::between(self.facts, task, a) != Order::Concurrent)
        };
        self.parties_of(access).next().is_some() && self.parties_of(access).all(is_starter)
    }

    /// Whether a task goes through an array by a counter, as tasks do that share the array out.
    fn has_own_slots(&self, party: &Party) -> bool {
        party.task.is_some()
            && matches!(self.facts.site(party.trail[0]).kind, SiteKind::Element { is_counted: true, .. })
    }

    /// Whether `party` is the field's one write, in a method that sets several fields up, and some
    /// other method starts the task. Callers are then expected to call the two in that order.
    fn is_set_up(&self, party: &Party, task: &Party) -> bool {
        let (facts, access) = (self.facts, &self.accesses[party.access]);
        let is_written_once = |field: FieldId| facts.late_writes(field).count() == 1;
        let is_apart = access.is_write
            && party.task.is_none()
            && party.anchor == Anchor::Outside
            && task.task.as_ref().is_some_and(|task| task.spawn.is_some())
            && !facts.is_constructing(facts.body_of(task.top()))
            && !order::shares_a_body(facts, task, party);
        let code = facts.code(access.site);
        let set_up = code.sites_of(facts.site(access.site).body).filter(|_| is_apart).filter_map(
            |(_, site)| match site.kind {
                SiteKind::Field { field, using: Use::Write(value), .. } if is_written_once(field) => {
                    Some((field, value))
                }
                _ => None,
            },
        );
        let set_up: Vec<_> = set_up.collect();
        // Constants alone are flags, such as one that tells the task to stop.
        set_up.len() > 1
            && set_up.iter().any(|&(field, _)| field == self.field)
            && set_up.iter().any(|&(_, value)| !matches!(code.def(value), Def::Plain | Def::Null))
    }

    /// Whether no object of the field's class can be in queues twice.
    fn is_queued_once(&self) -> bool {
        let facts = self.facts;
        facts.creations(facts.world.field_owner(self.field)).iter().all(|&made| {
            let (code, site) = (facts.code(made), facts.site(made));
            let is_passed = |call: &Call| code.args(call).iter().any(|&arg| code.origin(arg) == site.value);
            let passes: Vec<_> =
                code.calls_of(site.body).filter(|(_, call)| is_passed(call)).map(|(pass, _)| pass).collect();
            let is_passed_again = |&first: &_| {
                passes.iter().any(|&second| code.can_flow(first, second, |between| between == made.idx))
            };
            facts.escape(made.with(site.value), facts.body_of(made)).stored_at == u32::MAX
                && !passes.iter().any(is_passed_again)
        })
    }

    pub fn meeting(&self) -> Option<Meeting> {
        let certain = || self.parties.all.iter().filter(|party| self.accesses[party.access].is_certain);
        let mut pairs = certain().filter(|a| a.is_root()).flat_map(|a| certain().map(move |b| (a, b)));
        let (a, b) = pairs.find(|(a, b)| {
            self.conflicts(a, b)
                && !a.may_exclude(b)
                && !(self.has_own_slots(a) && self.has_own_slots(b))
                && order::between(self.facts, a, b) == Order::Concurrent
                && !self.is_set_up(b, a)
        })?;
        let spawn = |party: &Party| party.task.as_ref()?.spawn.as_ref().map(|spawn| spawn.site);
        let description = match (self.actor(a), self.actor(b)) {
            (first, second) if first == second && spawn(a) == spawn(b) => {
                format!("{first}, which can run beside itself")
            }
            (first, second) => format!("{first}, and {second}"),
        };
        let mut spawns: Vec<_> = [a, b].into_iter().filter_map(spawn).collect();
        spawns.dedup();
        Some(Meeting { description, spawns })
    }

    fn actor(&self, party: &Party) -> String {
        let (speller, top) = (Speller(self.facts), self.facts.body_of(party.top()));
        match (&party.task, party.anchor) {
            (Some(task), _) => format!("the task that runs {}", speller.body(task.body)),
            (None, Anchor::Handler) => format!("the request handler {}", speller.body(top)),
            (None, Anchor::Queue) => format!("the consumer {}", speller.body(top)),
            (None, _) => format!("the caller of {}", speller.body(top)),
        }
    }

    /// A class that promises thread safety, and reaches the field through its own with no lock held.
    pub fn broken_promise(&self) -> Option<ClassId> {
        let promised = || {
            self.parties.all.iter().filter(|party| {
                party.anchor == Anchor::Promised
                    && matches!(party.object, Object::Own { .. })
                    && self.accesses[party.access].is_certain
            })
        };
        let is_written =
            |a: &Party| promised().any(|b| b.object == a.object && self.accesses[b.access].is_write);
        let party = promised()
            .find(|party| party.locks.is_empty() && is_written(party))
            .filter(|_| !self.facts.is_static(self.field))?;
        self.facts.promiser(self.facts.class_of(self.facts.body_of(party.top())))
    }
}

//! How many files lie between each body and a place that takes a lock or waits. A search for nested
//! locks need not enter code that is far from any.

use std::collections::VecDeque;

use lockcheck_link::code::Body;
use lockcheck_link::reads::{self, Changes, Part};
use lockcheck_link::{Behaviour, MethodId, Program};
use lockcheck_summary::Method;

use crate::compare;
use crate::table::Table;
use crate::{BodyId, Facts};

/// Calls are followed through at most this many files.
pub const FARTHEST: u8 = 8;
/// A call that names a method with more overriders than this says little about which one runs.
pub const MOST_OVERRIDERS: usize = 8;

pub(crate) const BLOCKING: Behaviour = Behaviour::LOCK.union(Behaviour::WAITS).union(Behaviour::SYNCHRONISES);

#[derive(Default)]
pub(crate) struct Nearness {
    pub bodies: Table<Body, u8>,
    /// The same by method, so that asking does not count as reading the method's code.
    pub methods: Table<Method, u8>,
}

impl Nearness {
    pub fn compare(&self, old: &Self, program: &Program, changes: &mut Changes) {
        compare::body_tables(program, [&old.bodies, &self.bodies], changes);
        for &file in program.files().iter().filter(|&&file| old.methods.row(file) != self.methods.row(file)) {
            compare::member_row(
                Part::Locking,
                file,
                [old.methods.row(file), self.methods.row(file)],
                changes,
            );
        }
    }
}

impl Facts<'_> {
    /// More than [`FARTHEST`] if no lock is known to be taken.
    pub fn distance_to_lock(&self, body: BodyId) -> u8 {
        self.nearness.bodies.get(self.about(body)).copied().unwrap_or(u8::MAX)
    }

    pub fn method_distance_to_lock(&self, method: MethodId) -> u8 {
        reads::note(Part::Locking.of_member(method));
        self.nearness.methods.get(method).copied().unwrap_or(u8::MAX)
    }

    pub(crate) fn find_nearness(&self) -> Nearness {
        let bodies = |file| vec![u8::MAX; self.program.code(file).map_or(0, |code| code.bodies.len())];
        let mut table = Table::build(self.program, bodies);
        let mut open: VecDeque<_> = self.index.blocking_bodies.iter().map(|&body| (body, 0)).collect();
        open.iter().for_each(|&(body, _)| table.get_mut(body).into_iter().for_each(|known| *known = 0));
        while let Some((body, distance)) = open.pop_front() {
            if table.get(body) != Some(&distance) {
                continue;
            }
            self.each_likely_caller(body, |caller| {
                let onward = distance + u8::from(caller.file != body.file);
                if let Some(known) =
                    table.get_mut(caller).filter(|known| onward < **known && onward <= FARTHEST)
                {
                    *known = onward;
                    if onward == distance {
                        open.push_front((caller, onward))
                    } else {
                        open.push_back((caller, onward))
                    }
                }
            });
        }
        let methods = Table::build(self.program, |file| {
            let bodies = self.program.code(file).into_iter().flat_map(|code| &code.method_bodies);
            bodies.map(|body| body.map_or(u8::MAX, |body| table.row(file)[body.index()])).collect()
        });
        Nearness { bodies: table, methods }
    }

    fn each_likely_caller(&self, body: BodyId, mut visit: impl FnMut(BodyId)) {
        let (method, closure) = (self.method_of(body), self.body(body).closure);
        self.function_runs(body).iter().for_each(|run| visit(self.body_of(run.site)));
        let visit_callers = |named| self.bodies_naming(named).for_each(&mut visit);
        let Some(closure) = closure else {
            let narrow = self
                .overridden(method)
                .iter()
                .copied()
                .filter(|&named| self.overriders(named).len() <= MOST_OVERRIDERS);
            return narrow.chain([method]).for_each(visit_callers);
        };
        let interface = self.code(body).values[self.site(body.with(closure)).value].ty.class();
        if let Some(class) = interface.filter(|&class| !self.world.has_stub(class)) {
            self.world.methods_of(class).for_each(visit_callers);
        }
    }
}

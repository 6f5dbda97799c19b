//! How many files lie between each body and a place that takes a lock or waits. A search for nested
//! locks need not enter code that is far from any.

use std::collections::VecDeque;

use lockcheck_link::code::Body;
use lockcheck_link::reads::Part;
use lockcheck_link::{Behaviour, MethodId};
use lockcheck_summary::Method;

use crate::table::Table;
use crate::{BodyId, Facts, SiteId};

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

impl Facts<'_> {
    /// More than [`FARTHEST`] if no lock is known to be taken.
    pub fn distance_to_lock(&self, body: BodyId) -> u8 {
        self.nearness.bodies.get(body).copied().unwrap_or(u8::MAX)
    }

    pub fn method_distance_to_lock(&self, method: MethodId) -> u8 {
        self.nearness.methods.get(method).copied().unwrap_or(u8::MAX)
    }

    pub(crate) fn find_nearness(&self) -> Nearness {
        let bodies = |file| vec![u8::MAX; self.program.code(file).map_or(0, |code| code.bodies.len())];
        let mut table = Table::build(self.program, bodies).read_as(Part::Locking);
        let mut open: VecDeque<_> = self.index.blocking_bodies.iter().map(|&body| (body, 0)).collect();
        while let Some((body, distance)) = open.pop_front() {
            let Some(known) = table.get_mut(body).filter(|known| distance < **known) else { continue };
            *known = distance;
            for caller in self.likely_callers(body).map(|site| self.body_of(site)) {
                match table.get(caller) {
                    Some(&known) if known <= distance => {}
                    _ if caller.file == body.file => open.push_front((caller, distance)),
                    _ => open.extend((distance < FARTHEST).then_some((caller, distance + 1))),
                }
            }
        }
        let methods = Table::build(self.program, |file| {
            let bodies = self.program.code(file).into_iter().flat_map(|code| &code.method_bodies);
            bodies.map(|body| body.map_or(u8::MAX, |body| table.row(file)[body.index()])).collect()
        });
        Nearness { bodies: table, methods: methods.read_as(Part::Locking) }
    }

    fn likely_callers(&self, body: BodyId) -> impl Iterator<Item = SiteId> {
        let method = self.method_of(body);
        let named: Vec<_> = match self.body(body).closure.map(|closure| self.site(body.with(closure))) {
            None => self
                .overridden(method)
                .iter()
                .copied()
                .filter(|&named| self.overriders(named).len() <= MOST_OVERRIDERS)
                .chain([method])
                .collect(),
            Some(closure) => {
                let interface = self.code(body).values[closure.value]
                    .ty
                    .class()
                    .filter(|&class| !self.world.has_stub(class));
                interface
                    .iter()
                    .flat_map(|&class| {
                        self.world.class(class).methods.iter().map(move |&method| class.with(method))
                    })
                    .collect()
            }
        };
        let runs = self.function_runs(body).iter().map(|run| run.site);
        named.into_iter().flat_map(|named| self.calls_naming(named)).chain(runs)
    }
}

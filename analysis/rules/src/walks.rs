//! The walks up the call graph that several steps of one field's judgement ask for, each made once.

use std::cell::RefCell;
use std::rc::Rc;

use lockcheck_flow::{Access, SiteId, ValueId};
use rustc_hash::FxHashMap;

use crate::candidates::{self, Locked};
use crate::exposure::{Exposure, exposure};
use crate::judge::Judge;
use crate::threads::{Parties, Threads};

/// All that a walk takes from an access.
type Start = (SiteId, Option<ValueId>, bool);

#[derive(Default)]
pub struct Walks {
    exposures: RefCell<FxHashMap<(SiteId, Option<ValueId>), Exposure>>,
    locked: Latest<[Locked]>,
    parties: Latest<Parties>,
}

/// A result for the list of accesses that was last asked about.
struct Latest<T: ?Sized>(RefCell<Option<(Vec<Start>, Rc<T>)>>);

impl<T: ?Sized> Default for Latest<T> {
    fn default() -> Self {
        Self(RefCell::new(None))
    }
}

impl<T: ?Sized> Latest<T> {
    fn get(&self, accesses: &[Access], walk: impl FnOnce() -> Rc<T>) -> Rc<T> {
        let starts: Vec<_> =
            accesses.iter().map(|access| (access.site, access.base, access.is_write)).collect();
        let known = self.0.take().filter(|(known, _)| *known == starts);
        let result = known.map_or_else(walk, |(_, result)| result);
        self.0.replace(Some((starts, result.clone())));
        result
    }
}

impl<'a, 'p> Judge<'a, 'p> {
    pub fn exposure(&self, access: &Access) -> Exposure {
        let mut known = self.walks.exposures.borrow_mut();
        *known.entry((access.site, access.base)).or_insert_with(|| exposure(self.facts, self.field, access))
    }

    pub fn locked(&self, accesses: &[Access]) -> Rc<[Locked]> {
        self.walks
            .locked
            .get(accesses, || candidates::locked_accesses(self.facts, self.field, accesses).into())
    }

    pub fn threads<'t>(&'t self, accesses: &'t [Access]) -> Threads<'t, 'p> {
        let parties =
            self.walks.parties.get(accesses, || Rc::new(Parties::find(self.facts, self.field, accesses)));
        Threads::among(self.facts, self.field, accesses, parties)
    }
}

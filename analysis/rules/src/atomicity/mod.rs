//! Atomicity by reduction, after Flanagan and Qadeer, *A type and effect system for atomicity*.

mod algebra;
mod check;
mod declared;
mod infer;
#[cfg(test)]
mod laws;
mod show;
mod steps;

use std::cell::RefCell;

use lockcheck_flow::{Lock, Path};
use lockcheck_link::FieldId;
use rustc_hash::FxHashMap;

pub use self::check::check;
pub use self::declared::{declared, parse};
pub use self::show::{explain, list};

/// What an atomicity can depend on, in the terms of its body.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    Held(Lock),
    /// No other thread can see the object.
    Unshared(Path),
}

type Atomicity = algebra::Atomicity<Condition>;

/// Whether each field was proved free of races. It remembers its answers, which results depend on.
pub struct Verdicts<'m> {
    is_safe: &'m dyn Fn(FieldId) -> bool,
    pub asked: RefCell<FxHashMap<FieldId, bool>>,
}

impl<'m> Verdicts<'m> {
    pub fn new(is_safe: &'m dyn Fn(FieldId) -> bool) -> Self {
        Self { is_safe, asked: RefCell::default() }
    }

    fn is_safe(&self, field: FieldId) -> bool {
        *self.asked.borrow_mut().entry(field).or_insert_with(|| (self.is_safe)(field))
    }
}

//! MiniSat, through its C interface: the safe one has neither a conflict budget nor cores.

#![allow(unsafe_code)]

use minisat::sys;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(sys::minisat_Lit);

impl std::ops::Not for Literal {
    type Output = Self;
    fn not(self) -> Self {
        // SAFETY: a function of its argument alone.
        Self(unsafe { sys::minisat_negate(self.0) })
    }
}

pub enum Answer {
    Satisfiable,
    /// Some of the assumptions that cannot hold together.
    Unsatisfiable(Vec<Literal>),
}

/// Every call below is sound because `raw` lives from `new` to `drop`, and because a [`Literal`]
/// is only made by, and given back to, the one solver that a system is solved with.
pub struct Solver {
    raw: *mut sys::minisat_solver,
    truth: Literal,
    budget: u32,
    calls: usize,
    /// By variable, from the last satisfiable answer.
    model: Vec<bool>,
}

impl Solver {
    pub fn new(budget: u32) -> Self {
        // SAFETY: see the type. Elimination is turned off, as clauses are added between calls.
        let (raw, truth) = unsafe {
            let raw = sys::minisat_new();
            sys::minisat_eliminate(raw, 1);
            (raw, Literal(sys::minisat_newLit(raw)))
        };
        let mut solver = Self { raw, truth, budget, calls: 0, model: Vec::new() };
        solver.add(&[truth]);
        solver
    }

    pub fn calls(&self) -> usize {
        self.calls
    }

    /// A literal that is always true.
    pub fn truth(&self) -> Literal {
        self.truth
    }

    pub fn fresh(&mut self) -> Literal {
        // SAFETY: see the type.
        Literal(unsafe { sys::minisat_newLit(self.raw) })
    }

    pub fn add(&mut self, clause: &[Literal]) {
        // SAFETY: see the type.
        unsafe {
            sys::minisat_addClause_begin(self.raw);
            clause.iter().for_each(|literal| sys::minisat_addClause_addLit(self.raw, literal.0));
            sys::minisat_addClause_commit(self.raw);
        }
    }

    /// A literal that is true exactly when all of `literals` are.
    pub fn all(&mut self, literals: &[Literal]) -> Literal {
        let mut literals: Vec<_> =
            literals.iter().copied().filter(|&literal| literal != self.truth).collect();
        literals.sort();
        literals.dedup();
        match literals[..] {
            [] => self.truth,
            [only] => only,
            _ if literals.contains(&!self.truth) => !self.truth,
            _ => {
                let all = self.fresh();
                literals.iter().for_each(|&literal| self.add(&[!all, literal]));
                self.add(&literals.iter().map(|&literal| !literal).chain([all]).collect::<Vec<_>>());
                all
            }
        }
    }

    /// A literal that is true exactly when any of `literals` is.
    pub fn any(&mut self, literals: &[Literal]) -> Literal {
        !self.all(&literals.iter().map(|&literal| !literal).collect::<Vec<_>>())
    }

    /// `None` once the conflicts of all calls together pass the budget.
    pub fn solve(&mut self, assumptions: &[Literal]) -> Option<Answer> {
        self.calls += 1;
        // SAFETY: see the type. The model is read only after a satisfiable answer, and the conflict
        // only within its length.
        unsafe {
            let left = self.budget.checked_sub(sys::minisat_num_conflicts(self.raw) as u32)?;
            sys::minisat_set_conf_budget(self.raw, i32::try_from(left).unwrap_or(i32::MAX));
            sys::minisat_solve_begin(self.raw);
            assumptions.iter().for_each(|literal| sys::minisat_solve_addLit(self.raw, literal.0));
            let (answer, yes) = (sys::minisat_limited_solve_commit(self.raw), sys::minisat_get_l_True());
            if answer == yes {
                let value = |var| sys::minisat_modelValue_Var(self.raw, var) == yes;
                self.model = (0..sys::minisat_num_vars(self.raw)).map(value).collect();
                return Some(Answer::Satisfiable);
            }
            let conflict = (0..sys::minisat_conflict_len(self.raw))
                .map(|at| !Literal(sys::minisat_conflict_nthLit(self.raw, at)));
            (answer == sys::minisat_get_l_False()).then(|| Answer::Unsatisfiable(conflict.collect()))
        }
    }

    /// The value in the last model found of a literal that existed then.
    pub fn value(&self, literal: Literal) -> bool {
        // SAFETY: functions of their argument alone.
        let (var, is_negated) = unsafe { (sys::minisat_var(literal.0), sys::minisat_sign(literal.0) != 0) };
        self.model[var as usize] != is_negated
    }
}

impl Drop for Solver {
    fn drop(&mut self) {
        // SAFETY: see the type.
        unsafe { sys::minisat_delete(self.raw) }
    }
}

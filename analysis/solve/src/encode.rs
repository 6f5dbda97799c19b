//! From constraints to clauses (section 3 of the paper).
//!
//! The paper's conditional lock expressions nest, and repeat under each substitution. Here a term is
//! a list of locks, each with the literal that says the term has that value, so it is encoded once.

use std::rc::Rc;

use crate::sat::{Literal, Solver};
use crate::system::*;

/// At most one of the literals is true.
type Values = Rc<[(Lock, Literal)]>;

/// Up to this many choices exclude each other pairwise; more do so through a chain.
const MOST_PAIRWISE: usize = 8;

pub struct Encoding {
    locks: Vec<Values>,
    sets: Vec<Vec<(Lock, Literal)>>,
    terms: Vec<Option<Values>>,
    /// With a core wanted: each hard constraint, and the literal that turns it on.
    pub hard: Vec<(usize, Literal)>,
    /// For each weighted constraint, a literal that implies it.
    pub soft: Vec<(Literal, u64)>,
}

fn literal_of(values: &[(Lock, Literal)], lock: Lock) -> Option<Literal> {
    values.iter().find(|(value, _)| *value == lock).map(|&(_, literal)| literal)
}

fn exactly_one(solver: &mut Solver, count: usize) -> Vec<Literal> {
    if count == 1 {
        return vec![solver.truth()];
    }
    let choices: Vec<_> = (0..count).map(|_| solver.fresh()).collect();
    solver.add(&choices);
    let mut earlier = Vec::new();
    for &choice in &choices {
        earlier.iter().for_each(|&other: &Literal| solver.add(&[!other, !choice]));
        earlier.push(choice);
        if earlier.len() >= MOST_PAIRWISE {
            earlier = vec![solver.any(&earlier)];
        }
    }
    choices
}

impl Encoding {
    pub fn new(system: &System, solver: &mut Solver) -> Self {
        let choose =
            |scope: &Vec<Lock>| scope.iter().copied().zip(exactly_one(solver, scope.len())).collect();
        let locks = system.lock_scopes.iter().map(choose).collect();
        let sets =
            system.set_scopes.iter().map(|scope| scope.iter().map(|&lock| (lock, solver.fresh())).collect());
        let (sets, terms) = (sets.collect(), vec![None; system.terms.len()]);
        let mut encoding = Self { locks, sets, terms, hard: Vec::new(), soft: Vec::new() };
        for (index, (constraint, weight)) in system.constraints.iter().enumerate() {
            let mut clauses = encoding.clauses(system, solver, constraint);
            clauses.retain(|clause| !clause.contains(&solver.truth()));
            if clauses.is_empty() {
                continue;
            }
            let switch = if weight.is_some() || system.wants_core { solver.fresh() } else { solver.truth() };
            for mut clause in clauses {
                clause.push(!switch);
                solver.add(&clause);
            }
            match weight {
                Some(weight) => encoding.soft.push((switch, u64::from(*weight))),
                None if system.wants_core => encoding.hard.push((index, switch)),
                None => {}
            }
        }
        encoding
    }

    pub fn choices(&self, var: LockVar) -> Vec<Literal> {
        self.locks[var.index()].iter().map(|&(_, literal)| literal).collect()
    }

    /// `B(Y)`, from the solver's last model.
    pub fn assignment(&self, system: &System, solver: &Solver) -> Assignment {
        let chosen = |(values, scope): (&Values, &Vec<Lock>)| {
            values.iter().find(|(_, literal)| solver.value(*literal)).map_or(scope[0], |&(lock, _)| lock)
        };
        Assignment(self.locks.iter().zip(&system.lock_scopes).map(chosen).collect())
    }

    /// `Y(l)`, with any delayed substitution carried out.
    fn values(&mut self, system: &System, solver: &mut Solver, term: TermId) -> Values {
        if let Some(values) = &self.terms[term.index()] {
            return values.clone();
        }
        let values: Values = match system.terms[term.index()] {
            Term::Lock(lock) => Rc::new([(lock, solver.truth())]),
            Term::Var(var) => self.locks[var.index()].clone(),
            Term::Apply(inner, by) => {
                let mut ways: Vec<(Lock, Vec<Literal>)> = Vec::new();
                for &(lock, chosen) in self.values(system, solver, inner).iter() {
                    let Some(image) = system.entry(by, lock) else { continue };
                    for &(value, literal) in self.values(system, solver, image).iter() {
                        let way = solver.all(&[chosen, literal]);
                        match ways.iter_mut().find(|(known, _)| *known == value) {
                            Some((_, literals)) => literals.push(way),
                            None => ways.push((value, vec![way])),
                        }
                    }
                }
                ways.into_iter().map(|(value, literals)| (value, solver.any(&literals))).collect()
            }
        };
        self.terms[term.index()] = Some(values.clone());
        values
    }

    /// Clauses that say, if `premise` is true, that `values` has a value for which `allows` is true.
    fn membership(
        values: &Values,
        premise: Literal,
        allows: impl Fn(Lock) -> Option<Literal>,
    ) -> Vec<Vec<Literal>> {
        let allowed: Vec<_> =
            values.iter().filter_map(|&(lock, literal)| Some((literal, allows(lock)?))).collect();
        let some = allowed.iter().map(|&(literal, _)| literal).chain([!premise]).collect();
        allowed
            .iter()
            .map(|&(literal, condition)| vec![!premise, !literal, condition])
            .chain([some])
            .collect()
    }

    fn holds(&self, held: &Held, lock: Lock, truth: Literal) -> Option<Literal> {
        if held.locks.contains(&lock) {
            return Some(truth);
        }
        literal_of(&self.sets[held.entry.filter(|_| !held.released.contains(&lock))?.index()], lock)
    }

    fn clauses(
        &mut self,
        system: &System,
        solver: &mut Solver,
        constraint: &Constraint,
    ) -> Vec<Vec<Literal>> {
        let truth = solver.truth();
        match constraint {
            Constraint::Equal(left, right) => {
                let (left, right) = (self.values(system, solver, *left), self.values(system, solver, *right));
                let mut clauses = Self::membership(&left, truth, |lock| literal_of(&right, lock));
                // Implied by the above, but it lets the solver reason in both directions.
                clauses.extend(Self::membership(&right, truth, |lock| literal_of(&left, lock)));
                clauses
            }
            Constraint::Holds(term, held) => {
                Self::membership(&self.values(system, solver, *term), truth, |lock| {
                    self.holds(held, lock, truth)
                })
            }
            Constraint::Requires(set, by, held) => {
                let mut clauses = Vec::new();
                for (lock, required) in self.sets[set.index()].clone() {
                    let values = system
                        .entry(*by, lock)
                        .map_or_else(Values::default, |image| self.values(system, solver, image));
                    clauses.extend(Self::membership(&values, required, |lock| self.holds(held, lock, truth)));
                }
                clauses
            }
        }
    }
}

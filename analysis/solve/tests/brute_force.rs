//! The SAT and MaxSAT encodings agree with the paper's semantics, evaluated by trying everything.

use lockcheck_solve::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::subsequence;
use proptest::test_runner::RngSeed;

const LOCKS: u32 = 4;
const VARS: u32 = 3;
const SETS: u32 = 2;
/// The locks and variables come first; each later term applies a substitution to an earlier one.
const SIMPLE_TERMS: u32 = LOCKS + VARS;
const APPLIED: u32 = 3;

fn locks(sizes: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Vec<Lock>> {
    subsequence((0..LOCKS).map(Lock).collect::<Vec<_>>(), sizes).prop_shuffle()
}

fn constraint() -> impl Strategy<Value = (Constraint, Option<u32>)> {
    let term = || (LOCKS - 1..SIMPLE_TERMS + APPLIED).prop_map(TermId);
    let held = || {
        (locks(0..=3), proptest::option::of((0..SETS).prop_map(SetVar)), locks(0..=1))
            .prop_map(|(locks, entry, released)| Held { locks, entry, released })
    };
    let constraint = prop_oneof![
        1 => (term(), term()).prop_map(|(a, b)| Constraint::Equal(a, b)),
        3 => (term(), held()).prop_map(|(term, held)| Constraint::Holds(term, held)),
        2 => (0..SETS, 0..APPLIED, held()).prop_map(|(set, by, held)| Constraint::Requires(SetVar(set), Substitution(by), held)),
    ];
    (constraint, proptest::option::weighted(0.7, 1..6_u32))
}

fn system() -> impl Strategy<Value = System> {
    let substitution = (locks(2..=4), vec((0..SIMPLE_TERMS).prop_map(TermId), LOCKS as usize))
        .prop_map(|(from, to)| from.into_iter().zip(to).collect::<Vec<_>>());
    let parts = (
        vec(locks(1..=4), VARS as usize),
        vec(locks(0..=3), SETS as usize),
        vec(substitution, APPLIED as usize),
        vec(any::<u32>(), APPLIED as usize),
        vec(constraint(), 1..12),
        any::<bool>(),
    );
    parts.prop_map(|(lock_scopes, set_scopes, substitutions, inner, constraints, wants_core)| {
        let simple =
            (0..LOCKS).map(|at| Term::Lock(Lock(at))).chain((0..VARS).map(|at| Term::Var(LockVar(at))));
        let applied = (0..APPLIED)
            .zip(inner)
            .map(|(at, inner)| Term::Apply(TermId(inner % (SIMPLE_TERMS + at)), Substitution(at)));
        let (terms, preferred) = (simple.chain(applied).collect(), (0..VARS).map(LockVar).collect());
        System { lock_scopes, set_scopes, terms, substitutions, constraints, preferred, wants_core }
    })
}

/// Every way to take one item from each list, in lexicographic order.
fn product<T: Clone>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    lists.iter().fold(vec![Vec::new()], |prefixes, list| {
        prefixes
            .iter()
            .flat_map(|prefix| list.iter().map(|item| [&prefix[..], std::slice::from_ref(item)].concat()))
            .collect()
    })
}

fn satisfies(system: &System, constraint: &Constraint, assignment: &Assignment, sets: &[Vec<Lock>]) -> bool {
    let is_held = |term: Option<TermId>, held: &Held| {
        term.and_then(|term| system.evaluate(term, assignment)).is_some_and(|lock| {
            held.locks.contains(&lock)
                || (!held.released.contains(&lock)
                    && held.entry.is_some_and(|set| sets[set.index()].contains(&lock)))
        })
    };
    match constraint {
        Constraint::Equal(a, b) => {
            system.evaluate(*a, assignment).is_some_and(|a| Some(a) == system.evaluate(*b, assignment))
        }
        Constraint::Holds(term, held) => is_held(Some(*term), held),
        Constraint::Requires(set, by, held) => {
            sets[set.index()].iter().all(|&lock| is_held(system.entry(*by, lock), held))
        }
    }
}

/// The least cost, and the first assignment that has it.
fn brute_force(system: &System) -> Option<(u64, Assignment)> {
    let subsets = |scope: &Vec<Lock>| {
        let each: Vec<_> = scope.iter().map(|&lock| vec![None, Some(lock)]).collect();
        product(&each).into_iter().map(|subset| subset.into_iter().flatten().collect()).collect()
    };
    let all_sets: Vec<Vec<Vec<Lock>>> = product(&system.set_scopes.iter().map(subsets).collect::<Vec<_>>());
    let costs = product(&system.lock_scopes).into_iter().map(Assignment).filter_map(|assignment| {
        let cost = |sets: &Vec<Vec<Lock>>| {
            let failed = system
                .constraints
                .iter()
                .filter(|(constraint, _)| !satisfies(system, constraint, &assignment, sets));
            failed.map(|(_, weight)| weight.map(u64::from)).sum::<Option<u64>>()
        };
        Some((all_sets.iter().filter_map(cost).min()?, assignment))
    });
    costs.min_by_key(|&(cost, _)| cost)
}

fn only(system: &System, indices: impl Iterator<Item = usize>) -> System {
    System { constraints: indices.map(|at| system.constraints[at].clone()).collect(), ..system.clone() }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_solver_agrees_with_brute_force(system in system()) {
        match solve(&system, CONFLICT_BUDGET).0 {
            Outcome::Solved { assignment, cost } => prop_assert_eq!(Some((cost, assignment)), brute_force(&system)),
            Outcome::Unsatisfiable { core } if system.wants_core => {
                prop_assert_eq!(brute_force(&only(&system, core.iter().copied())), None);
                for &dropped in &core {
                    prop_assert!(brute_force(&only(&system, core.iter().copied().filter(|&at| at != dropped))).is_some());
                }
            }
            Outcome::Unsatisfiable { .. } => prop_assert_eq!(brute_force(&system), None),
            Outcome::OutOfBudget => prop_assert!(false, "a tiny system ran out of budget"),
        }
    }
}

/// More lock variables than locks, no two alike: hard for any resolution-based solver.
fn pigeonholes(holes: u32) -> System {
    let mut system = System::default();
    let all: Vec<_> = (0..holes).map(Lock).collect();
    let (yes, no) = (Lock(holes), Lock(holes + 1));
    let pigeons: Vec<_> = (0..=holes).map(|_| system.lock_var(all.clone())).collect();
    let pigeons: Vec<_> = pigeons.into_iter().map(|var| system.term(Term::Var(var))).collect();
    let [yes_term, no_term] = [yes, no].map(|lock| system.term(Term::Lock(lock)));
    for (at, &first) in pigeons.iter().enumerate() {
        for &second in &pigeons[..at] {
            let differs_from = |hole| {
                let by = system.substitution(
                    all.iter().map(|&l| (l, if l == hole { no_term } else { yes_term })).collect(),
                );
                (hole, system.term(Term::Apply(second, by)))
            };
            let entries = all.iter().copied().map(differs_from).collect();
            let by = system.substitution(entries);
            let differ = system.term(Term::Apply(first, by));
            system.constraints.push((Constraint::Equal(differ, yes_term), None));
        }
    }
    system
}

#[test]
fn a_hard_system_stops_at_its_budget() {
    assert_eq!(solve(&pigeonholes(4), CONFLICT_BUDGET).0, Outcome::Unsatisfiable { core: Vec::new() });
    assert_eq!(solve(&pigeonholes(12), 200).0, Outcome::OutOfBudget);
}

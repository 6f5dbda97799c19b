//! Optimisation on top of an incremental SAT solver: weighted MaxSAT, tie-breaking and small cores.
//!
//! Each function that returns an `Option` gives `None` when the solver's budget runs out.

use crate::sat::{Answer, Literal, Solver};

/// Cores longer than this are used as they come.
const LONGEST_SHRUNK: usize = 400;

/// Makes the false ones of `soft` weigh as little as possible, and returns that weight. The solver
/// is left with exactly the optimal models.
///
/// This is core-guided search by MaxSAT resolution (Narodytska and Bacchus): one member of a core
/// must fail, so that weight is paid, and the core is replaced by literals that fail only for each
/// further member that does.
pub fn minimise(solver: &mut Solver, mut soft: Vec<(Literal, u64)>) -> Option<u64> {
    let mut cost = 0;
    while !soft.is_empty() {
        // Cores that share no literal are gathered first, which keeps each of them small.
        let mut replacements = Vec::new();
        let mut has_core = false;
        while let Answer::Unsatisfiable(core) = solver.solve(&literals(&soft))? {
            has_core = true;
            let paid =
                soft.iter().filter(|(literal, _)| core.contains(literal)).map(|&(_, weight)| weight).min()?;
            cost += paid;
            soft.iter_mut()
                .filter(|(literal, _)| core.contains(literal))
                .for_each(|(_, weight)| *weight -= paid);
            soft.retain(|&(_, weight)| weight > 0);
            solver.add(&core.iter().map(|&literal| !literal).collect::<Vec<_>>());
            let mut all_so_far = core[0];
            for &next in &core[1..] {
                let relaxed = solver.fresh();
                solver.add(&[!relaxed, next, all_so_far]);
                replacements.push((relaxed, paid));
                all_so_far = solver.all(&[all_so_far, next]);
            }
        }
        if !has_core || replacements.is_empty() {
            break;
        }
        soft.extend(replacements);
    }
    literals(&soft).into_iter().for_each(|literal| solver.add(&[literal]));
    Some(cost)
}

fn literals(soft: &[(Literal, u64)]) -> Vec<Literal> {
    soft.iter().map(|&(literal, _)| literal).collect()
}

/// Commits to the first of `choices` that can be true. The solver's last model must be one of its
/// current clauses, and so it is afterwards.
pub fn fix_first(solver: &mut Solver, choices: Vec<Literal>) -> Option<()> {
    for choice in choices {
        if solver.value(choice) || matches!(solver.solve(&[choice])?, Answer::Satisfiable) {
            solver.add(&[choice]);
            break;
        }
    }
    Some(())
}

/// Drops each assumption that the rest are unsatisfiable without, for as long as the budget lasts.
pub fn shrink_core(solver: &mut Solver, mut core: Vec<Literal>) -> Vec<Literal> {
    core.sort();
    let mut needed = 0;
    while needed < core.len() && core.len() <= LONGEST_SHRUNK {
        let rest = [&core[..needed], &core[needed + 1..]].concat();
        match solver.solve(&rest) {
            Some(Answer::Unsatisfiable(smaller)) => core.retain(|literal| smaller.contains(literal)),
            Some(Answer::Satisfiable) => needed += 1,
            None => break,
        }
    }
    core
}

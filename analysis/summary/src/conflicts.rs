//! Says once that a merge conflict is unresolved, in place of each syntax error that it causes.

use crate::{Pos, Problem};

pub fn name_conflicts(text: &str, problems: &mut Vec<Problem>) {
    // In a comment or a text block the markers are no error.
    if problems.is_empty() {
        return;
    }
    let markers = (1..).zip(text.lines()).filter(|(_, line)| line.starts_with("<<<<<<<"));
    let problem = |(line, _)| Problem {
        pos: Pos { line, column: 1, length: 7 },
        message: "this is an unresolved merge conflict".to_owned(),
    };
    let conflicts: Vec<_> = markers.map(problem).collect();
    if !conflicts.is_empty() {
        *problems = conflicts;
    }
}

//! Which findings are new against a base revision.

use lockcheck_report::Report;
use lockcheck_rules::Analysis;

use crate::project::{Project, findings};

const ADD: &str = "public synchronized void add() { count++; }";
const RESET: &str = "public synchronized void reset() { count = 0; }";
const GET: &str = "public synchronized int get() { return count; }";
const PEEK: &str = "public int peek() { return count; }";
const HALVE: &str = "public void halve() { count /= 2; }";
const IS_ZERO: &str = "public boolean isZero() { return count == 0; }";

const NONE: [&str; 0] = [];

/// A class with a member on each line, from line 2.
fn counter(members: &[impl AsRef<str>]) -> String {
    let members: Vec<_> = members.iter().map(AsRef::as_ref).collect();
    format!("public class Counter {{ private int count;\n{}\n}}\n", members.join("\n"))
}

fn project(text: &str) -> Project {
    Project::of_one_file("Counter.java", text)
}

fn since(before: &Project, after: &Project) -> Report {
    after.analyse_with(&mut Analysis::default(), Some(&before.analyse().standing))
}

fn new_findings(before: &str, after: &str) -> Vec<String> {
    findings(&since(&project(before), &project(after)))
}

#[test]
fn a_finding_stays_old_when_its_line_or_its_file_moves() {
    let before = counter(&[ADD, RESET, GET, PEEK]);
    let moved = [
        project(&format!("\n// Counts.\n{before}")),
        project(&counter(&[PEEK, GET, ADD, RESET])),
        project(&before.replace(' ', "\n    ")),
        Project::of_one_file("elsewhere/Counter.java", &before),
    ];
    for after in moved {
        let report = since(&project(&before), &after);
        assert_eq!((findings(&report), report.old_findings), (vec![], 1), "{after}");
    }
}

#[test]
fn one_more_unguarded_access_to_a_racy_field_is_new() {
    let before = counter(&[ADD, RESET, GET, PEEK]);
    assert_eq!(new_findings(&before, &counter(&[ADD, RESET, GET, HALVE, PEEK])), ["race Counter.count 5"]);

    let twice = "public int peek() { int first = count;\nreturn first + count; }";
    assert_eq!(new_findings(&before, &counter(&[ADD, RESET, GET, twice])).len(), 1);
}

#[test]
fn one_more_is_new_though_most_accesses_are_unguarded_already() {
    let before = counter(&[ADD, PEEK, HALVE]);
    assert_eq!(new_findings(&before, &counter(&[ADD, PEEK, HALVE, IS_ZERO])).len(), 1);
}

#[test]
fn one_more_guarded_access_to_a_racy_field_is_not_new() {
    assert_eq!(new_findings(&counter(&[ADD, RESET, PEEK]), &counter(&[ADD, RESET, GET, PEEK])), NONE);
}

/// The blame shifts from the declaration to the accesses on the way, in whichever order they are mended.
#[test]
fn mending_one_access_never_makes_the_others_new() {
    let unguarded = [PEEK, HALVE, IS_ZERO, "public void set(int to) { if (to >= 0) count = to; }"];
    let with_mended = |mended: usize| {
        let mut members = vec![ADD.to_owned()];
        members.extend(unguarded.iter().enumerate().map(|(n, member)| {
            member.replace("public", if mended >> n & 1 == 1 { "public synchronized" } else { "public" })
        }));
        project(&counter(&members))
    };
    let all = (1 << unguarded.len()) - 1;
    for before in 0..all {
        for after in (0..unguarded.len()).map(|n| before | 1 << n).filter(|&after| after != before) {
            let report = since(&with_mended(before), &with_mended(after));
            assert_eq!(findings(&report), NONE, "from {before:04b} to {after:04b}");
            assert_eq!(report.old_findings == 0, after == all, "from {before:04b} to {after:04b}");
        }
    }
}

#[test]
fn removing_every_lock_is_reported_unless_the_class_says_so() {
    let before = counter(&[ADD, RESET, GET]);
    let after = before.replace("synchronized ", "");
    assert_eq!(findings(&project(&after).analyse()), NONE, "only the base is evidence");

    let report = since(&project(&before), &project(&after));
    assert!(!report.findings.is_empty());
    for found in &report.findings {
        assert_eq!((found.rule.name(), found.symbol.as_str()), ("race", "Counter.count"));
        assert!(found.evidence.as_ref().is_some_and(|why| why.contains("guarded by `this`")), "{found:?}");
    }

    assert_eq!(new_findings(&before, &format!("@NotThreadSafe {after}")), NONE);
}

//! Compares what the binary said of a case with what its markers say.

use serde::Deserialize;

use crate::marker::{Claim, Expectation, Kind};

#[derive(Deserialize)]
pub struct Checked {
    pub findings: Vec<Finding>,
    pub stats: Stats,
}

#[derive(Deserialize)]
pub struct Stats {
    pub files: usize,
}

#[derive(Deserialize)]
pub struct Finding {
    pub severity: String,
    rule: String,
    path: String,
    line: usize,
    symbol: String,
}

#[derive(Deserialize)]
pub struct Inferred {
    fields: Vec<Field>,
    methods: Vec<Method>,
}

#[derive(Deserialize)]
struct Field {
    symbol: String,
    verdict: String,
    guard: Option<String>,
}

#[derive(Deserialize)]
struct Method {
    symbol: String,
    requires: Vec<String>,
}

fn is_one_of(word: &str, alternatives: &str) -> bool {
    alternatives.split('|').any(|alternative| alternative == word)
}

/// Whether one of `alternatives` is the last parts of `symbol`, parameters aside.
fn is_named(symbol: &str, alternatives: &str) -> bool {
    let bare = format!(".{}", symbol.split('(').next().unwrap_or(symbol));
    alternatives.split('|').any(|name| bare.ends_with(&format!(".{name}")))
}

fn covers(expected: &Expectation, finding: &Finding) -> bool {
    let anywhere = matches!(expected.kind, Kind::Anywhere | Kind::Allowed);
    is_one_of(&finding.rule, &expected.rule)
        && expected.symbol.as_ref().is_none_or(|symbol| is_named(&finding.symbol, symbol))
        && (anywhere || (&finding.path, finding.line) == (&expected.path, expected.line))
}

pub fn findings(findings: &[Finding], expectations: &[Expectation]) -> Vec<String> {
    let unmet = expectations.iter().filter_map(|expected| {
        let fault = match (expected.kind, findings.iter().any(|finding| covers(expected, finding))) {
            (Kind::Here | Kind::Anywhere, false) => "missed",
            (Kind::KnownMiss, true) => "now found, so mark it `//!`:",
            (Kind::KnownFalseAlarm, false) => "no longer a false alarm, so remove its marker:",
            _ => return None,
        };
        let Expectation { rule, symbol, path, line, .. } = expected;
        let symbol = symbol.as_ref().map(|symbol| format!(" {symbol}")).unwrap_or_default();
        Some(format!("{fault} {rule}{symbol} ({path}:{line})"))
    });
    let unmarked =
        findings.iter().filter(|finding| !expectations.iter().any(|expected| covers(expected, finding)));
    let alarms = unmarked.map(|Finding { rule, symbol, path, line, .. }| {
        format!("false alarm {rule} {symbol} ({path}:{line})")
    });
    unmet.chain(alarms).collect()
}

pub fn claim(inferred: &Inferred, claim: &Claim) -> Option<String> {
    match claim {
        Claim::Method { name, requires } => {
            let methods = inferred.methods.iter().filter(|method| is_named(&method.symbol, name));
            let mut got: Vec<_> = methods.flat_map(|method| &method.requires).collect();
            let mut wanted: Vec<_> = requires.iter().collect();
            got.sort();
            wanted.sort();
            (got != wanted).then(|| format!("{name}() requires {got:?}, not {wanted:?}"))
        }
        Claim::Field { name, verdict, guard } => {
            let Some(field) = inferred.fields.iter().find(|field| is_named(&field.symbol, name)) else {
                return Some(format!("{name} has no verdict"));
            };
            // Of `ghost NAME` only the first word counts, since the name is invented.
            let got = field.guard.as_deref().and_then(|guard| guard.split(' ').next()).unwrap_or("none");
            let right = is_one_of(&field.verdict, verdict)
                && guard.as_ref().is_none_or(|guard| is_one_of(got, guard));
            let guard = guard.as_deref().unwrap_or("(any guard)");
            (!right).then(|| format!("{name} is {} {got}, not {verdict} {guard}", field.verdict))
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{from_value, json};

    use super::*;
    use crate::marker::Markers;

    fn markers(source: &str) -> Markers {
        let mut markers = Markers::default();
        markers.take("A.java", source).unwrap();
        markers
    }

    /// The first word of each fault, given one race on line 1 of `path`.
    fn faults(path: &str, source: &str) -> Vec<String> {
        let race =
            json!([{"rule": "race", "severity": "error", "path": path, "line": 1, "symbol": "p.A.count"}]);
        let faults = findings(&from_value::<Vec<_>>(race).unwrap(), &markers(source).expectations);
        faults.iter().map(|fault| fault.split(' ').next().unwrap().to_owned()).collect()
    }

    #[test]
    fn findings_must_match_in_rule_symbol_and_place() {
        for right in ["//! race", "//! syntax|race A.count", "\n//~ race n|count", "//? race //? syntax"] {
            assert!(faults("A.java", right).is_empty(), "{right}");
        }
        for wrong in ["//! syntax", "//! race ount", "\n//! race"] {
            assert_eq!(faults("A.java", wrong), ["missed", "false"], "{wrong}");
        }
        assert_eq!(faults("B.java", "//! race"), ["missed", "false"]);
        assert_eq!(faults("A.java", ""), ["false"]);
    }

    #[test]
    fn known_faults_fail_once_they_are_mended() {
        assert!(faults("A.java", "//+ race\n//- race").is_empty());
        assert_eq!(faults("A.java", "//- race\n//+ race"), ["now", "no"]);
    }

    #[test]
    fn claims_must_match_what_is_inferred() {
        let inferred = json!({
            "fields": [{"symbol": "p.A.n", "verdict": "guarded", "guard": "ghost g"}],
            "methods": [{"symbol": "p.A.add(int)", "requires": ["this", "A.class"]}],
        });
        let inferred = from_value(inferred).unwrap();
        let holds = |source| claim(&inferred, &markers(source).claims[0]).is_none();
        for right in ["//= n guarded", "//= A.n racy|guarded ghost", "//= add() A.class this", "//= get()"] {
            assert!(holds(right), "{right}");
        }
        for wrong in ["//= n racy", "//= n guarded this", "//= m guarded", "//= add() this", "//= add()"] {
            assert!(!holds(wrong), "{wrong}");
        }
    }
}

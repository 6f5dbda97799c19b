//! The rules, by their public names.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Rule {
    Race,
    GuardViolation,
    AnnotationDrift,
    InvalidAnnotation,
    ThreadEscape,
    GuardedEscape,
    UnstableLock,
    LockLeak,
    MonitorNotHeld,
    Atomicity,
    CheckThenAct,
    LockOrder,
    NestedWait,
    UnusedSuppression,
    Syntax,
    Unverified,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Severity {
    Warning,
    Error,
}

/// In the order of the variants.
const RULES: [(Rule, &str, Severity); 16] = [
    (Rule::Race, "race", Severity::Error),
    (Rule::GuardViolation, "guard-violation", Severity::Error),
    (Rule::AnnotationDrift, "annotation-drift", Severity::Error),
    (Rule::InvalidAnnotation, "invalid-annotation", Severity::Error),
    (Rule::ThreadEscape, "thread-escape", Severity::Error),
    (Rule::GuardedEscape, "guarded-escape", Severity::Warning),
    (Rule::UnstableLock, "unstable-lock", Severity::Warning),
    (Rule::LockLeak, "lock-leak", Severity::Warning),
    (Rule::MonitorNotHeld, "monitor-not-held", Severity::Error),
    (Rule::Atomicity, "atomicity", Severity::Error),
    (Rule::CheckThenAct, "check-then-act", Severity::Warning),
    (Rule::LockOrder, "lock-order", Severity::Error),
    (Rule::NestedWait, "nested-wait", Severity::Warning),
    (Rule::UnusedSuppression, "unused-suppression", Severity::Warning),
    (Rule::Syntax, "syntax", Severity::Warning),
    (Rule::Unverified, "unverified", Severity::Error),
];

/// What each rule is reported as, if at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Levels([Option<Severity>; RULES.len()]);

impl Default for Levels {
    fn default() -> Self {
        Self(RULES.map(|(rule, _, severity)| (rule != Rule::Unverified).then_some(severity)))
    }
}

impl Levels {
    pub fn of(self, rule: Rule) -> Option<Severity> {
        self.0[rule as usize]
    }

    #[must_use]
    pub fn with(mut self, rule: Rule, level: Option<Severity>) -> Self {
        self.0[rule as usize] = level;
        self
    }

    /// Whether fields that are not proved safe are reported.
    pub fn is_strict(self) -> bool {
        self.of(Rule::Unverified).is_some()
    }
}

impl Rule {
    pub fn all() -> impl Iterator<Item = Self> {
        RULES.iter().map(|&(rule, ..)| rule)
    }

    pub fn named(name: &str) -> Option<Self> {
        RULES.iter().find(|(_, own, _)| *own == name).map(|&(rule, ..)| rule)
    }

    pub fn name(self) -> &'static str {
        RULES[self as usize].1
    }

    pub fn severity(self) -> Severity {
        RULES[self as usize].2
    }

    /// The rule's section of the manual, in Markdown and without its heading.
    pub fn manual(self) -> &'static str {
        let mut sections = include_str!("../../../docs/rules.md").split("\n## ");
        sections
            .find_map(|section| section.strip_prefix(self.name())?.strip_prefix('\n'))
            .unwrap_or_default()
            .trim()
    }
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_gives_every_rule_with_its_level() {
        for (rule, name, severity) in RULES {
            assert_eq!((rule.name(), Rule::named(name)), (name, Some(rule)));
            assert!(rule.manual().to_lowercase().starts_with(severity.name()), "{name}");
        }
    }
}

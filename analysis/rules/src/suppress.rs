//! Which findings the source asks not to hear of, and which of its requests were needed.

use lockcheck_flow::Facts;
use lockcheck_link::{File, FileId};
use lockcheck_report::Rule;
use lockcheck_summary::{Pos, Suppression, SuppressionKind};
use rustc_hash::FxHashSet;

const ACCESS_RULES: &[Rule] = &[Rule::Race, Rule::GuardViolation, Rule::AnnotationDrift, Rule::Unverified];

/// The keys that users already have for the same checks in Error Prone, the Checker Framework and IDEs.
const OTHER_TOOLS: &[(&str, &[Rule])] = &[
    ("GuardedBy", ACCESS_RULES),
    ("GuardedBy", &[Rule::InvalidAnnotation]),
    ("FieldAccessNotGuarded", ACCESS_RULES),
    ("lock", ACCESS_RULES),
    ("lock", &[Rule::InvalidAnnotation, Rule::GuardedEscape, Rule::UnstableLock]),
    ("SynchronizeOnNonFinalField", &[Rule::UnstableLock]),
    ("LockOnBoxedPrimitive", &[Rule::UnstableLock]),
    ("NonAtomicVolatileUpdate", &[Rule::CheckThenAct]),
    ("NonAtomicOperationOnVolatileField", &[Rule::CheckThenAct]),
    ("WaitWhileHoldingTwoLocks", &[Rule::NestedWait]),
];

/// How SpotBugs' patterns for the same checks begin.
const SPOTBUGS: &[(&[&str], &[Rule])] = &[
    (
        &["IS_", "IS2_", "UG_", "LI_", "DC_", "STCAL_", "MSF_", "SSD_", "AT_STALE", "AT_NONATOMIC"],
        ACCESS_RULES,
    ),
    (&["EI_EXPOSE_REP", "MS_EXPOSE_REP"], &[Rule::GuardedEscape]),
    (&["ML_", "DL_"], &[Rule::UnstableLock]),
    (&["UL_"], &[Rule::LockLeak]),
    (&["MWN_"], &[Rule::MonitorNotHeld]),
    (&["VO_VOLATILE_INCREMENT", "AT_OPERATION_SEQUENCE"], &[Rule::CheckThenAct]),
    (&["TLW_"], &[Rule::NestedWait]),
];

fn covers(suppression: &Suppression, file: &File, rule: Rule) -> bool {
    let mut keys = suppression.keys.iter().map(|&key| file.text(key));
    // A field that the user has called racy by design needs no second excuse.
    let names = |key: &str| key == rule.name() || (ACCESS_RULES.contains(&rule) && key == Rule::Race.name());
    match suppression.kind {
        SuppressionKind::NoWarn => {
            (suppression.keys.is_empty() && rule != Rule::UnusedSuppression) || keys.any(names)
        }
        SuppressionKind::SuppressWarnings => keys.any(|key| {
            key == "lockcheck"
                || key.strip_prefix("lockcheck:").is_some_and(names)
                || OTHER_TOOLS.iter().any(|(known, rules)| *known == key && rules.contains(&rule))
        }),
        SuppressionKind::SpotBugs => {
            SPOTBUGS.iter().filter(|(_, rules)| rules.contains(&rule)).any(|(starts, _)| {
                let is_kin = |key: &str| {
                    key == "MT_CORRECTNESS" || starts.iter().any(|start| format!("{key}_").starts_with(start))
                };
                suppression.keys.is_empty() || keys.clone().any(is_kin)
            })
        }
    }
}

pub struct Silencer<'f, 'p> {
    facts: &'f Facts<'p>,
    /// By file and index.
    used: FxHashSet<(FileId, usize)>,
}

impl<'f, 'p> Silencer<'f, 'p> {
    pub fn new(facts: &'f Facts<'p>) -> Self {
        Self { facts, used: FxHashSet::default() }
    }

    /// The suppressions of `rule` at a place, by file and index.
    fn covering(
        &self,
        rule: Rule,
        (id, pos): (FileId, Pos),
    ) -> impl Iterator<Item = (FileId, usize)> + use<'p> {
        let file = self.facts.world.file(id);
        let applies = move |(_, suppression): &(usize, &Suppression)| {
            (suppression.from..=suppression.to).contains(&pos) && covers(suppression, file, rule)
        };
        file.summary.suppressions.iter().enumerate().filter(applies).map(move |(at, _)| (id, at))
    }

    /// Whether `rule` is suppressed at any of `places`. That counts as a use of the suppression.
    pub fn silences(&mut self, rule: Rule, places: &[(FileId, Pos)]) -> bool {
        let found: Vec<_> = places.iter().flat_map(|&place| self.covering(rule, place)).collect();
        self.used.extend(&found);
        !found.is_empty()
    }

    pub fn would_silence(&self, rule: Rule, place: (FileId, Pos)) -> bool {
        self.covering(rule, place).next().is_some()
    }

    pub fn is_used(&self, file: FileId, at: usize) -> bool {
        self.used.contains(&(file, at))
    }
}

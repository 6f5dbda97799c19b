//! Which findings the source asks not to hear of.

use lockcheck_link::File;
use lockcheck_report::Rule;
use lockcheck_summary::{Pos, Suppression, SuppressionKind};

/// The keys that users already have for the same checks in Error Prone and the Checker Framework.
const OTHER_TOOLS: &[&str] = &["GuardedBy", "lock", "FieldAccessNotGuarded"];
/// The starts of SpotBugs' patterns for unsynchronised access.
const SPOTBUGS: &[&str] =
    &["IS", "UG_", "LI_", "DC_", "STCAL", "MSF_", "SSD_", "AT_STALE", "AT_NONATOMIC", "MT_CORRECTNESS"];

fn covers(suppression: &Suppression, file: &File, rule: Rule) -> bool {
    let mut keys = suppression.keys.iter().map(|&key| file.text(key));
    // A field that the user has called racy by design needs no second excuse.
    let names = |key: &str| key == rule.name() || (rule != Rule::Syntax && key == Rule::Race.name());
    let is_about_fields = rule != Rule::Syntax;
    let is_pattern = |key: &str, start: &str| {
        key.strip_prefix(start)
            .is_some_and(|rest| start != "IS" || rest.is_empty() || rest.starts_with(['2', '_']))
    };
    match suppression.kind {
        SuppressionKind::NoWarn => suppression.keys.is_empty() || keys.any(names),
        SuppressionKind::SuppressWarnings => keys.any(|key| {
            key == "lockcheck"
                || key.strip_prefix("lockcheck:").is_some_and(names)
                || (is_about_fields && OTHER_TOOLS.contains(&key))
        }),
        SuppressionKind::SpotBugs => {
            is_about_fields
                && (suppression.keys.is_empty()
                    || keys.any(|key| SPOTBUGS.iter().any(|start| is_pattern(key, start))))
        }
    }
}

pub fn is_suppressed(file: &File, pos: Pos, rule: Rule) -> bool {
    let applies = |suppression: &&Suppression| (suppression.from..=suppression.to).contains(&pos);
    file.summary.suppressions.iter().filter(applies).any(|suppression| covers(suppression, file, rule))
}

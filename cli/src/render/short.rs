//! Findings as `path:line:column: message`, which editors and build consoles make into links.

use lockcheck_report::{Finding, Location};

use super::Paths;
use crate::output::printable;

pub fn render(findings: &[Finding], paths: &Paths) -> String {
    let place =
        |Location { path, line, column, .. }: &Location| format!("{}:{line}:{column}", paths.show(path));
    let mut lines = Vec::new();
    for Finding { rule, severity, location, message, related, evidence, help, .. } in findings {
        lines.push(format!("{}: {}[{}]: {message}", place(location), severity.name(), rule.name()));
        lines.extend(
            related
                .iter()
                .map(|related| format!("  {}: note: {}", place(&related.location), related.message)),
        );
        lines.extend(evidence.iter().map(|evidence| format!("  note: {evidence}")));
        lines.extend(help.iter().map(|help| format!("  help: {help}")));
    }
    lines.iter().map(|line| format!("{}\n", printable(line))).collect()
}

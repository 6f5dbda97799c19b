//! What `infer` shows a reader: file by file, each field's verdict and each method's required locks and
//! atomicity.

use std::collections::BTreeMap;

use annotate_snippets::renderer::{AnsiColor, Style};
use lockcheck_report::{FieldVerdict, Inference, Location, MethodAtomicity, Requirement, Verdict};

use super::{Paths, count};
use crate::output::printable;

/// Longer names do not push their neighbours' verdicts out.
const WIDEST_NAME: usize = 48;

struct Row<'a> {
    location: &'a Location,
    name: &'a str,
    verdict: &'static str,
    style: Style,
    detail: String,
}

pub fn render(inference: &Inference, paths: &Paths, colour: bool) -> String {
    let paint =
        |style: Style, text: &str| if colour { format!("{style}{text}{style:#}") } else { text.to_owned() };
    let mut rows: Vec<_> = inference
        .fields
        .iter()
        .map(field)
        .chain(inference.methods.iter().map(method))
        .chain(inference.atomicities.iter().map(steps))
        .collect();
    rows.sort_by_key(|row| row.location);

    let mut text = String::new();
    for rows in rows.chunk_by(|a, b| a.location.path == b.location.path) {
        text += &paint(Style::new().bold(), &paths.show(&rows[0].location.path));
        text += "\n";
        let width = rows.iter().map(|row| row.name.chars().count()).max().unwrap_or(0).min(WIDEST_NAME);
        for row in rows {
            let (name, detail) = (printable(row.name), printable(&row.detail));
            text += &format!(
                "{:>6}  {name:width$}  {}{detail}\n",
                row.location.line,
                paint(row.style, row.verdict)
            );
        }
        text += "\n";
    }
    text + &tally(&inference.fields)
}

/// The style of a field's verdict, and the words that follow it.
pub(super) fn describe(field: &FieldVerdict) -> (Style, String) {
    let guard = field.guard.as_ref().map(|guard| match field.verdict {
        Verdict::Guarded | Verdict::WriteGuarded => format!(" by {guard}"),
        _ => format!(", meant to be guarded by {guard}"),
    });
    let reason = field.reason.as_ref().map(|reason| format!(": {reason}"));
    let colour = match field.verdict {
        Verdict::Racy => AnsiColor::Red,
        Verdict::Unverified => AnsiColor::Yellow,
        _ => AnsiColor::Green,
    };
    (colour.on_default(), guard.unwrap_or_default() + declared(field.declared) + &reason.unwrap_or_default())
}

fn field(field: &FieldVerdict) -> Row<'_> {
    let (style, detail) = describe(field);
    Row {
        location: &field.location,
        name: without_package(&field.symbol),
        verdict: field.verdict.name(),
        style,
        detail,
    }
}

fn method(method: &Requirement) -> Row<'_> {
    let locks = if method.requires.is_empty() { "nothing".to_owned() } else { method.requires.join(", ") };
    Row {
        location: &method.location,
        name: without_package(&method.symbol),
        verdict: "requires",
        style: AnsiColor::Cyan.on_default(),
        detail: format!(" {locks}{}", declared(method.declared)),
    }
}

fn steps(method: &MethodAtomicity) -> Row<'_> {
    let (location, name) = (&method.location, without_package(&method.symbol));
    Row { location, name, verdict: "", style: Style::new(), detail: atomicity(method) }
}

pub(super) fn atomicity(method: &MethodAtomicity) -> String {
    let declared = method.declared.as_ref().map(|declared| format!(" (declared {declared})"));
    method.inferred.clone() + &declared.unwrap_or_default()
}

fn declared(declared: bool) -> &'static str {
    if declared { " (declared)" } else { "" }
}

/// From the first capitalised name on, since the file's path stands above; and at least `Class.member`.
fn without_package(mut symbol: &str) -> &str {
    while let Some((first, rest)) = symbol.split_once('.')
        && !first.starts_with(char::is_uppercase)
        && rest.split('(').next().is_some_and(|name| name.contains('.'))
    {
        symbol = rest;
    }
    symbol
}

fn tally(fields: &[FieldVerdict]) -> String {
    let mut counts = BTreeMap::<Verdict, usize>::new();
    for field in fields {
        *counts.entry(field.verdict).or_default() += 1;
    }
    let counts: Vec<_> =
        counts.iter().map(|(verdict, number)| format!("{number} {}", verdict.name())).collect();
    let colon = if counts.is_empty() { "" } else { ": " };
    let by_ghosts = match fields.iter().filter(|field| field.infers_ghosts).count() {
        0 => String::new(),
        number => format!("; {number} proved only by inferred ghost parameters"),
    };
    format!("{}{colon}{}{by_ghosts}\n", count(fields.len(), "field"), counts.join(", "))
}

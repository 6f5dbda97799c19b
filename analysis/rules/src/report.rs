//! Gathers the judgements into a sorted report, leaving out what the base revision has too.

use std::collections::{BTreeMap, BTreeSet};

use lockcheck_flow::{BodyId, Facts, Lock};
use lockcheck_link::{FieldId, FileId};
use lockcheck_report::*;
use lockcheck_summary::MethodKind;

use crate::Request;
use crate::judge::{Conclusion, Judgement};
use crate::occurrences::fingerprint;
use crate::race::Charge;
use crate::spelling::Speller;
use crate::suppress::is_suppressed;

/// A file that is badly broken gets no more warnings than this.
const MOST_SYNTAX_WARNINGS: usize = 3;

pub fn assemble(facts: &Facts<'_>, request: &Request<'_>, judgements: Vec<Judgement>) -> Report {
    let speller = Speller(facts);
    let mut report =
        Report { inference: request.infer.then(|| inference(speller, &judgements)), ..Report::default() };
    let mut charges: Vec<_> = facts.program.files().iter().flat_map(|&file| syntax(speller, file)).collect();
    let mut known: Vec<_> = charges.iter().map(|charge| charge.finding.fingerprint).collect();
    for Judgement { field, conclusion, sat_calls } in judgements {
        report.work.fields += 1;
        report.work.fields_solved += usize::from(sat_calls > 0);
        report.work.sat_calls += sat_calls;
        match conclusion {
            Conclusion::Safe(_) => {}
            Conclusion::Guarded(proof) => {
                _ = report.standing.guarded.insert(speller.field_symbol(field), proof.guard)
            }
            Conclusion::Racy(race) => {
                known.extend(race.known);
                known.extend(
                    request.strict.then(|| fingerprint(Rule::Unverified, &[&speller.field_symbol(field)])),
                );
                charges.extend(race.charges);
            }
            Conclusion::Unverified(reason, race) => {
                let unproved = request.strict.then(|| unverified(speller, field, reason)).flatten();
                known.extend(unproved.iter().map(|charge| charge.finding.fingerprint));
                charges.extend(race.map_or_else(|| unproved.into_iter().collect(), |race| race.charges));
            }
        }
    }
    report.standing.known = known.into_iter().collect();
    let is_old = |charge: &Charge| {
        request.base.is_some_and(|base| charge.occurrences.iter().all(|o| base.known.contains(o)))
    };
    let (old, new): (Vec<_>, Vec<_>) = charges.into_iter().partition(is_old);
    report.old_findings = old.len();
    report.findings = new.into_iter().map(|charge| charge.finding).collect();
    report.findings.sort_by(|a, b| (&a.location, a.rule, &a.symbol).cmp(&(&b.location, b.rule, &b.symbol)));
    report
}

fn plain(
    rule: Rule,
    location: Location,
    symbol: String,
    message: String,
    fingerprint: Fingerprint,
) -> Charge {
    let (label, related, evidence, help) = Default::default();
    let finding = Finding {
        rule,
        severity: rule.severity(),
        location,
        symbol,
        message,
        label,
        related,
        evidence,
        help,
        fingerprint,
    };
    Charge { finding, occurrences: vec![fingerprint] }
}

/// The rule `syntax`: part of a file did not parse, or the file was refused.
fn syntax(speller: Speller<'_, '_>, id: FileId) -> Vec<Charge> {
    let file = speller.0.world.file(id);
    let mut problems: Vec<_> = file
        .summary
        .problems
        .iter()
        .filter(|problem| !is_suppressed(file, problem.pos, Rule::Syntax))
        .collect();
    problems.dedup_by_key(|problem| problem.pos.line);
    let name = file.path.rsplit('/').next().unwrap_or_default();
    let warning = |(at, problem): (usize, &lockcheck_summary::Problem)| {
        let fingerprint = fingerprint(Rule::Syntax, &[&file.summary.package, name, &at.to_string()]);
        let mut charge = plain(
            Rule::Syntax,
            speller.location(id, problem.pos),
            file.path.to_string(),
            problem.message.clone(),
            fingerprint,
        );
        charge.finding.help = Some(
            "the rest of the project is still checked; fields that this code may touch are unverified"
                .to_owned(),
        );
        charge
    };
    problems.into_iter().take(MOST_SYNTAX_WARNINGS).enumerate().map(warning).collect()
}

/// The rule `unverified`: in strict mode, whatever is not proved.
fn unverified(speller: Speller<'_, '_>, field: FieldId, reason: &str) -> Option<Charge> {
    let (world, symbol) = (speller.0.world, speller.field_symbol(field));
    let (message, fingerprint) = (
        format!("`{}` is not proved race-free", speller.field_name(field)),
        fingerprint(Rule::Unverified, &[&symbol]),
    );
    let mut charge = plain(Rule::Unverified, speller.declaration(field), symbol, message, fingerprint);
    charge.finding.label = reason.to_owned();
    charge.finding.help = Some("hold one lock at every access, or make it final or volatile".to_owned());
    (!is_suppressed(world.file(field.file), world.field(field).decl.pos, Rule::Unverified)).then_some(charge)
}

fn inference(speller: Speller<'_, '_>, judgements: &[Judgement]) -> Inference {
    let mut requirements = Vec::new();
    let verdict = |Judgement { field, conclusion, .. }: &Judgement| {
        let (verdict, guard, reason) = match conclusion {
            Conclusion::Safe(verdict) => (*verdict, None, None),
            Conclusion::Guarded(proof) => (Verdict::Guarded, Some(proof.guard.clone()), None),
            Conclusion::Racy(_) | Conclusion::Unverified(_, Some(_)) => (Verdict::Racy, None, None),
            Conclusion::Unverified(reason, None) => (Verdict::Unverified, None, Some((*reason).to_owned())),
        };
        let (symbol, location) = (speller.field_symbol(*field), speller.declaration(*field));
        FieldVerdict { symbol, location, verdict, guard, declared: false, reason }
    };
    let mut fields: Vec<_> = judgements.iter().map(verdict).collect();
    fields.sort_by(|a, b| a.location.cmp(&b.location));
    for judgement in judgements {
        if let Conclusion::Guarded(proof) = &judgement.conclusion {
            requirements.extend(&proof.requirements);
        }
    }
    Inference { fields, methods: methods(speller, &requirements) }
}

fn methods(speller: Speller<'_, '_>, requirements: &[&(BodyId, Lock)]) -> Vec<Requirement> {
    let facts = speller.0;
    let mut by_method: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (body, lock) in requirements.iter().filter(|(body, _)| !facts.is_lambda(*body)) {
        let (id, class) = (facts.method_of(*body), facts.class_of(*body));
        let method = facts.world.method(id);
        if method.kind != MethodKind::Initializer {
            let key = (speller.location(id.file, method.decl.pos), speller.method_symbol(id));
            by_method.entry(key).or_default().insert(speller.path(&lock.path, class));
        }
    }
    let requirement = |((location, symbol), locks): (_, BTreeSet<_>)| Requirement {
        symbol,
        location,
        requires: locks.into_iter().collect(),
        declared: false,
    };
    by_method.into_iter().map(requirement).collect()
}

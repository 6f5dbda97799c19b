//! Gathers the judgements into a sorted report, leaving out what the base revision has too.

use std::borrow::Borrow;
use std::collections::{BTreeMap, BTreeSet};

use lockcheck_flow::Facts;
use lockcheck_link::{FieldId, FileId};
use lockcheck_report::*;
use lockcheck_summary::{MethodKind, Problem};

use crate::Request;
use crate::judge::Conclusion;
use crate::occurrences::fingerprint;
use crate::race::Charge;
use crate::spelling::Speller;
use crate::suppress::is_suppressed;

/// A file that is badly broken gets no more warnings than this.
const MOST_SYNTAX_WARNINGS: usize = 3;
/// A finding at a declaration lists no more accesses than this, the new ones first.
const MOST_LISTED: usize = 12;

pub fn assemble(facts: &Facts<'_>, request: &Request<'_>, conclusions: &[(FieldId, &Conclusion)]) -> Report {
    let speller = Speller(facts);
    let mut report =
        Report { inference: request.infer.then(|| inference(speller, conclusions)), ..Report::default() };
    let mut plain: Vec<_> = facts.program.files().iter().flat_map(|&file| syntax(speller, file)).collect();
    let (mut known, mut charges) = (Vec::new(), Vec::new());
    for &(field, conclusion) in conclusions {
        let unproved =
            || request.strict.then(|| fingerprint(Rule::Unverified, &[&speller.field_symbol(field)]));
        match conclusion {
            Conclusion::Safe(_) => {}
            Conclusion::Proved(proof) => report
                .standing
                .guarded
                .extend(proof.guard.clone().map(|guard| (speller.field_symbol(field), guard))),
            Conclusion::Racy(race) => {
                known.extend(race.known.iter().copied().chain(unproved()));
                charges.extend(&race.charges);
            }
            Conclusion::Unverified(reason, race) => {
                known.extend(unproved());
                charges.extend(race.iter().flat_map(|race| &race.charges));
                plain.extend(
                    (request.strict && race.is_none()).then(|| unverified(speller, field, reason)).flatten(),
                );
            }
        }
    }
    known.extend(
        plain
            .iter()
            .filter(|charge| charge.finding.rule == Rule::Syntax)
            .map(|charge| charge.finding.fingerprint),
    );
    report.standing.known = known.into_iter().collect();
    let is_old = |occurrences: &[Fingerprint]| {
        request.base.is_some_and(|base| occurrences.iter().all(|o| base.known.contains(o)))
    };
    let (old, new): (Vec<_>, Vec<_>) =
        charges.into_iter().chain(&plain).partition(|charge| is_old(&charge.occurrences));
    let finding = |charge: &Charge| {
        let (mut finding, mut listed) = (charge.finding.clone(), charge.listed.iter().collect::<Vec<_>>());
        listed.sort_by_key(|(_, occurrences)| is_old(occurrences));
        finding.related.extend(listed.into_iter().take(MOST_LISTED).map(|(related, _)| related.clone()));
        finding
    };
    report.old_findings = one_a_line(old.into_iter().map(|charge| &charge.finding).collect()).len();
    report.findings = one_a_line(new.into_iter().map(finding).collect());
    report
}

/// Sorts findings, and keeps one for each line, rule and symbol.
fn one_a_line<F: Borrow<Finding>>(mut findings: Vec<F>) -> Vec<F> {
    fn line(finding: &Finding) -> (&str, u32, Rule, &str) {
        (&finding.location.path, finding.location.line, finding.rule, &finding.symbol)
    }
    findings.sort_by(|a, b| line(a.borrow()).cmp(&line(b.borrow())));
    findings.dedup_by(|a, b| line((*a).borrow()) == line((*b).borrow()));
    findings.sort_by(|a, b| a.borrow().location.cmp(&b.borrow().location));
    findings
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
    Charge { finding, occurrences: vec![fingerprint], listed: Vec::new() }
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
    let warning = |(at, problem): (usize, &Problem)| {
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

pub fn verdict(speller: Speller<'_, '_>, field: FieldId, conclusion: &Conclusion) -> FieldVerdict {
    let (verdict, proof, reason) = match conclusion {
        Conclusion::Safe(verdict) => (*verdict, None, None),
        Conclusion::Proved(proof) if proof.guard.is_none() => (Verdict::ThreadLocal, Some(proof), None),
        Conclusion::Proved(proof) => (Verdict::Guarded, Some(proof), None),
        Conclusion::Racy(_) | Conclusion::Unverified(_, Some(_)) => (Verdict::Racy, None, None),
        Conclusion::Unverified(reason, None) => (Verdict::Unverified, None, Some((*reason).to_owned())),
    };
    FieldVerdict {
        symbol: speller.field_symbol(field),
        location: speller.declaration(field),
        verdict,
        guard: proof.and_then(|proof| proof.guard.clone()),
        declared: proof.is_some_and(|proof| proof.is_declared),
        infers_ghosts: proof.is_some_and(|proof| proof.infers_ghosts),
        reason,
    }
}

fn inference(speller: Speller<'_, '_>, conclusions: &[(FieldId, &Conclusion)]) -> Inference {
    let facts = speller.0;
    let mut fields: Vec<_> =
        conclusions.iter().map(|&(field, conclusion)| verdict(speller, field, conclusion)).collect();
    fields.sort_by(|a, b| a.location.cmp(&b.location));
    let proofs = conclusions.iter().filter_map(|(_, conclusion)| {
        if let Conclusion::Proved(proof) = conclusion { Some(proof) } else { None }
    });
    // For each method, its locks and whether all of them are declared.
    let mut methods: BTreeMap<_, (BTreeSet<_>, bool)> = BTreeMap::new();
    for (body, lock) in proofs.flat_map(|proof| &proof.requirements) {
        let (id, class) = (facts.method_of(*body), facts.class_of(*body));
        let method = facts.world.method(id);
        if method.kind != MethodKind::Initializer && !facts.is_lambda(*body) {
            let key = (speller.location(id.file, method.decl.pos), speller.method_symbol(id));
            let (locks, declared) = methods.entry(key).or_insert((BTreeSet::new(), true));
            locks.insert(lock.spell(facts, class));
            *declared &= lock.is_declared_by(facts, *body);
        }
    }
    let requirement = |((location, symbol), (locks, declared)): (_, (BTreeSet<_>, _))| Requirement {
        symbol,
        location,
        requires: locks.into_iter().collect(),
        declared,
    };
    Inference { fields, methods: methods.into_iter().map(requirement).collect(), rewrites: Vec::new() }
}

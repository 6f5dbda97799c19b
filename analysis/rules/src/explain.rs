//! Why a field has its verdict: every access, the locks held there, and the calls behind them.

use lockcheck_flow::{Access, Facet, Facts, SiteId};
use lockcheck_link::FieldId;
use lockcheck_report::{ExplainedAccess, Explanation, Related};
use lockcheck_solve::Assignment;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Request;
use crate::blame::site_of;
use crate::exposure::{Exposure, exposure};
use crate::judge::{Conclusion, Judge};
use crate::slice::{Name, Origin, Slice};
use crate::solutions::Solutions;
use crate::spelling::Speller;
use crate::trace::{End, Link, Trace};

const LONGEST_CHAIN: usize = 24;

/// What a solved slice says of each access, and which ghost argument it gives each field.
#[derive(Default)]
pub struct Chains {
    accesses: FxHashMap<SiteId, (String, Vec<Related>)>,
    ghost_arguments: Vec<Related>,
}

impl Chains {
    pub fn new(
        facts: &Facts<'_>,
        slice: &Slice,
        assignment: &Assignment,
        trace: &Trace,
        accesses: &[Access],
    ) -> Self {
        let (speller, mut chains) = (Speller(facts), Self::default());
        let describe = |link: &Link| {
            let body = facts.body_of(site_of(link, accesses));
            let lock = link.lock.map_or("its lock".to_owned(), |lock| {
                format!("`{}`", slice.spell(facts, lock, facts.class_of(body)))
            });
            match (link.end, link.lock.map(|lock| slice.name(lock))) {
                (End::Held, Some(Name::Thread(_))) => "the object is confined to this thread".to_owned(),
                (End::Held, _) => format!("needs {lock}, which is held"),
                (End::Missing, Some(Name::NoLock)) => "no lock is known for the object".to_owned(),
                (End::Missing, _) => format!("needs {lock}, which is not held"),
                (End::Required(_), _) => format!("needs {lock}, which {} requires", speller.body(body)),
            }
        };
        // The worst word on an access that is both a read and a change is the last.
        let mut links: Vec<_> = trace.accesses.iter().collect();
        links.sort_by_key(|link| trace.status(link).some_miss);
        for access in links {
            let (mut link, mut steps, mut seen) = (access, Vec::new(), FxHashSet::default());
            // A chain that lacks the lock says more than one that has it.
            while let (End::Required(need), true) = (link.end, steps.len() < LONGEST_CHAIN) {
                seen.insert(need);
                let calls = trace.needs[need]
                    .calls
                    .iter()
                    .rev()
                    .filter(|call| !matches!(call.end, End::Required(next) if seen.contains(&next)));
                let Some(next) =
                    calls.max_by_key(|call| (trace.status(call).some_miss, trace.status(call).some_hold))
                else {
                    break;
                };
                let Origin::Call { site, callee } = next.origin else { break };
                let others = match trace.needs[need].calls.len() - 1 {
                    0 => String::new(),
                    count => format!(" (1 of {} calls)", count + 1),
                };
                let message = format!("{} runs here{others}: {}", speller.body(callee), describe(next));
                steps.push(Related { location: speller.site(site), message });
                link = next;
            }
            chains.accesses.insert(site_of(access, accesses), (describe(access), steps));
        }
        for (&field, &lock) in
            slice.holders.iter().zip(&assignment.0).filter_map(|(field, lock)| Some((field.as_ref()?, lock)))
        {
            let lock = slice.spell(facts, lock, facts.world.field_owner(field));
            chains.ghost_arguments.push(Related {
                location: speller.declaration(field),
                message: format!("`{}` gets `{lock}`", speller.field_name(field)),
            });
        }
        chains.ghost_arguments.sort_by(|a, b| a.location.cmp(&b.location));
        chains
    }
}

pub fn fields(
    facts: &Facts<'_>,
    solutions: &Solutions,
    request: &Request<'_>,
    fields: &[FieldId],
) -> Vec<Explanation> {
    let explain = |&field| {
        explain(&Judge { chains: Some(Default::default()), ..Judge::new(facts, solutions, request, field) })
    };
    fields.iter().map(explain).collect()
}

fn explain(judge: &Judge<'_, '_>) -> Explanation {
    let (facts, speller, field, conclusion) =
        (judge.facts, Speller(judge.facts), judge.field, judge.conclude());
    let is_decided = matches!(conclusion, Conclusion::Proved(_) | Conclusion::Racy(_));
    let mut chains =
        judge.chains.as_ref().filter(|_| is_decided).map(std::cell::RefCell::take).unwrap_or_default();
    let mut accesses: Vec<_> = judge.facets(facts.contents_safety(field)).into_iter().flatten().collect();
    accesses.sort_by_cached_key(|access| {
        (speller.site(access.shown_at), !access.is_write, access.facet == Facet::Reference)
    });
    accesses.dedup_by_key(|access| access.shown_at);
    let mut explain = |access: &Access| {
        let (note, chain) = chains.accesses.remove(&access.shown_at).unwrap_or_else(|| {
            let note = match exposure(facts, field, access) {
                Exposure::Constructing => "before other threads can see it",
                Exposure::Local => "on an object that has not escaped",
                Exposure::Doubtful => "probably before other threads can see it",
                Exposure::Published => "",
            };
            (note.to_owned(), Vec::new())
        });
        let within = speller.body(facts.body_of(access.site));
        ExplainedAccess {
            location: speller.site(access.shown_at),
            action: crate::race::verb(access).to_owned(),
            within,
            held: speller.held(access.site),
            note,
            chain,
        }
    };
    let accesses = accesses.iter().map(&mut explain).collect();
    let evidence = if let Conclusion::Racy(race) = &conclusion { Some(race.evidence.clone()) } else { None };
    Explanation {
        field: crate::report::verdict(speller, field, &conclusion),
        evidence,
        accesses,
        ghost_arguments: chains.ghost_arguments,
    }
}

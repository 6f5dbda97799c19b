//! The rule `race`: a field without a declared guard fits no discipline, and threads share it.

use lockcheck_flow::{Access, Facet, Facts, SiteId};
use lockcheck_link::FieldId;
use lockcheck_report::{Finding, Fingerprint, Location, Related, Rule};
use lockcheck_solve::Lock;

use crate::blame::{Blame, Fault};
use crate::evidence::Evidence;
use crate::occurrences::{Occurrences, fingerprint};
use crate::slice::{Origin, Slice};
use crate::spelling::Speller;
use crate::suppress::is_suppressed;

/// A finding at a declaration lists no more accesses than this.
const MOST_LISTED: usize = 12;

/// A finding, with the occurrences that it rests on.
pub struct Charge {
    pub finding: Finding,
    pub occurrences: Vec<Fingerprint>,
}

pub struct Race {
    /// Those that are not suppressed.
    pub charges: Vec<Charge>,
    pub known: Vec<Fingerprint>,
}

/// All that is known of one racy field.
pub struct Case<'a, 'p> {
    pub facts: &'a Facts<'p>,
    pub field: FieldId,
    pub accesses: &'a [Access],
    pub slice: &'a Slice,
    /// The likeliest lock.
    pub guard: Option<Lock>,
    pub evidence: &'a Evidence,
    pub blame: &'a Blame,
    /// The occurrences of the base revision.
    pub is_old: &'a dyn Fn(Fingerprint) -> bool,
}

impl Case<'_, '_> {
    pub fn into_race(self) -> Race {
        let (facts, speller) = (self.facts, Speller(self.facts));
        let calls = self
            .slice
            .origins
            .iter()
            .filter_map(|origin| if let Origin::Call { site, .. } = origin { Some(*site) } else { None });
        let blamed = self.blame.faults.iter().map(|fault| fault.site);
        let occurrences = Occurrences::new(
            facts,
            self.field,
            self.accesses,
            calls.filter(|site| site.file == self.field.file).chain(blamed),
        );
        let is_silent =
            |site: SiteId| is_suppressed(facts.world.file(site.file), speller.site_pos(site), Rule::Race);
        let mut faults: Vec<_> = self
            .blame
            .faults
            .iter()
            .filter(|fault| !is_silent(fault.site) && !is_silent(self.accesses[fault.access].shown_at))
            .collect();
        faults.sort_by_cached_key(|fault| speller.site(fault.site));
        let grounds = |fault: &Fault| {
            let calls = fault.unlocked_calls.iter().filter_map(|&site| occurrences.if_near(site));
            occurrences.at(fault.site).into_iter().chain(calls).collect::<Vec<_>>()
        };
        let charges = if faults.is_empty()
            || is_suppressed(
                facts.world.file(self.field.file),
                facts.world.field(self.field).decl.pos,
                Rule::Race,
            ) {
            Vec::new()
        } else if self.blame.is_on_declaration() {
            faults.sort_by_cached_key(|fault| grounds(fault).into_iter().all(self.is_old));
            vec![Charge {
                finding: self.at_declaration(&faults),
                occurrences: faults.iter().flat_map(|fault| grounds(fault)).collect(),
            }]
        } else {
            let line = |fault: &Fault| (fault.site.file, speller.site_pos(fault.site).line);
            let charge = |faults: &[&Fault]| {
                let occurrences: Vec<_> = faults.iter().flat_map(|fault| grounds(fault)).collect();
                let shown = faults.iter().rev().max_by_key(|fault| self.accesses[fault.access].is_write)?;
                Some(Charge { finding: self.at_fault(shown, *occurrences.first()?), occurrences })
            };
            faults.chunk_by(|a, b| line(a) == line(b)).filter_map(charge).collect()
        };
        Race { charges, known: occurrences.all() }
    }

    fn name(&self) -> &str {
        Speller(self.facts).field_name(self.field)
    }

    fn verb(&self, access: usize) -> &'static str {
        match (self.accesses[access].is_write, self.accesses[access].facet) {
            (true, Facet::Reference) => "written",
            (true, Facet::Contents) => "changed",
            (false, _) => "read",
        }
    }

    fn guard_name(&self) -> Option<String> {
        Some(self.slice.spell(self.facts, self.guard?, self.facts.world.field_owner(self.field)))
    }

    fn finding(
        &self,
        location: Location,
        message: String,
        label: String,
        fingerprint: Fingerprint,
    ) -> Finding {
        let speller = Speller(self.facts);
        let spawns =
            if let Evidence::TwoThreads(meeting) = self.evidence { &meeting.spawns[..] } else { &[] };
        let started =
            |&site| Related { location: speller.site(site), message: "a task is started here".to_owned() };
        Finding {
            rule: Rule::Race,
            severity: Rule::Race.severity(),
            location,
            symbol: speller.field_symbol(self.field),
            message,
            label,
            related: spawns.iter().map(started).collect(),
            evidence: Some(self.evidence.describe(speller)),
            help: None,
            fingerprint,
        }
    }

    /// An access that does hold the likeliest lock; a write if there is one.
    fn example(&self, besides: Option<usize>) -> Option<Related> {
        let holders = self.blame.holders.iter().rev().filter(|&&at| {
            besides.is_none_or(|other| self.accesses[other].shown_at != self.accesses[at].shown_at)
        });
        let &access = holders.max_by_key(|&&at| {
            (
                self.facts.state_at(self.accesses[at].site).is_some_and(|state| !state.holds.is_empty()),
                self.accesses[at].is_write,
            )
        })?;
        let (held, total) = (self.blame.holders.len(), self.blame.total);
        let share =
            if held == total { String::new() } else { format!(", like {held} of its {total} accesses") };
        let message = format!("{} here under `{}`{share}", self.verb(access), self.guard_name()?);
        Some(Related { location: Speller(self.facts).site(self.accesses[access].shown_at), message })
    }

    fn what_is_held(&self, site: SiteId) -> String {
        match &Speller(self.facts).held(site)[..] {
            [] => "no lock is held here".to_owned(),
            [only] => format!("only {only} is held here"),
            several => format!("only {} are held here", several.join(" and ")),
        }
    }

    fn at_fault(&self, fault: &Fault, fingerprint: Fingerprint) -> Finding {
        let (facts, speller, access) = (self.facts, Speller(self.facts), &self.accesses[fault.access]);
        let here =
            fault.lock.map(|lock| self.slice.spell(facts, lock, facts.class_of(facts.body_of(fault.site))));
        let lock = here.filter(|name| !name.contains("(..)")).map_or_else(
            || format!("its `{}`", self.guard_name().unwrap_or_default()),
            |name| format!("`{name}`"),
        );
        let (name, verb) = (self.name(), self.verb(fault.access));
        let is_shared = speller.held(fault.site).contains(&format!("the read half of {lock}"));
        let lock = if is_shared { format!("the write half of {lock}") } else { lock };
        let by = if fault.is_call { " by this call" } else { "" };
        let message = format!("`{name}` is {verb}{by} without holding {lock}");
        let held_at = if fault.is_call { fault.site } else { access.site };
        let mut finding =
            self.finding(speller.site(fault.site), message, self.what_is_held(held_at), fingerprint);
        if fault.is_call {
            finding.related.push(Related {
                location: speller.site(access.shown_at),
                message: format!("the call leads here, where `{name}` is {verb}"),
            });
        }
        finding.related.extend(self.example(fault.is_call.then_some(fault.access)));
        finding.help = Some(format!("take {lock} here"));
        finding
    }

    fn at_declaration(&self, faults: &[&Fault]) -> Finding {
        let speller = Speller(self.facts);
        let message = format!("no consistent lock guards `{}`", self.name());
        let label = match (self.guard_name().filter(|_| !self.blame.holders.is_empty()), self.blame.total) {
            (Some(guard), total) => {
                format!("`{guard}` is held at only {} of its {total} accesses", self.blame.holders.len())
            }
            (None, 1) => "no lock guards its one access".to_owned(),
            (None, total) => format!("no one lock guards its {total} accesses"),
        };
        let mut finding = self.finding(
            speller.declaration(self.field),
            message,
            label,
            fingerprint(Rule::Race, &[&speller.field_symbol(self.field)]),
        );
        finding.related.extend(self.example(None));
        for fault in faults.iter().take(MOST_LISTED) {
            let held =
                speller.held(if fault.is_call { fault.site } else { self.accesses[fault.access].site });
            let under = if held.is_empty() {
                "with no lock".to_owned()
            } else {
                format!("under {}", held.join(" and "))
            };
            let place = if fault.is_call { "by this call" } else { "here" };
            finding.related.push(Related {
                location: speller.site(fault.site),
                message: format!("{} {place} {under}", self.verb(fault.access)),
            });
        }
        let is_contents = self.accesses.iter().any(|access| access.facet == Facet::Contents);
        let other_way = if is_contents { "use a thread-safe type" } else { "make it volatile or atomic" };
        finding.help = Some(format!("hold one lock at every access, or {other_way}"));
        finding
    }
}

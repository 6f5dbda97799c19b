//! Names each access to a racy field, and each call near one, in a way that survives moved lines.
//!
//! A finding is new if it rests on an occurrence that the base revision does not have. The base
//! records all occurrences, blamed or not, so that it does not matter how the blame shifts.

use lockcheck_flow::{Access, Facts, SiteId};
use lockcheck_link::FieldId;
use lockcheck_link::code::{SiteKind, Use};
use lockcheck_report::{Fingerprint, Rule};
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

use crate::spelling::Speller;

/// Calls are recorded this far above an access, for methods with this many callers. Only those
/// within half of each can make a finding new, so that one near the limit is already on record.
const DEPTH: usize = 6;
const CALLERS: usize = 32;

pub fn fingerprint(rule: Rule, parts: &[&str]) -> Fingerprint {
    Fingerprint(xxh3_64(format!("{}\0{}", rule.name(), parts.join("\0")).as_bytes()))
}

pub struct Occurrences {
    /// Each with whether it is near enough to an access to make a finding new.
    by_site: FxHashMap<SiteId, (Fingerprint, bool)>,
}

impl Occurrences {
    /// `others` are further sites that may be blamed, now or in another revision.
    pub fn new(
        facts: &Facts<'_>,
        field: FieldId,
        accesses: &[Access],
        others: impl Iterator<Item = SiteId>,
    ) -> Self {
        let speller = Speller(facts);
        let mut near: FxHashMap<_, _> = others.map(|site| (site, false)).collect();
        let mut level: Vec<_> = accesses.iter().map(|access| (access.shown_at, true)).collect();
        let mut entered = FxHashSet::default();
        for depth in 0..=DEPTH {
            level.sort_by_key(|&(_, is_near)| !is_near);
            let mut above = Vec::new();
            for (site, is_near) in level {
                *near.entry(site).or_default() |= is_near;
                let body = facts.body_of(site);
                if depth < DEPTH && facts.entry(body).inherits_locks() && entered.insert(body) {
                    let callers: Vec<_> = facts.callers(body).take(CALLERS + 1).collect();
                    let is_near = is_near && depth < DEPTH / 2 && callers.len() <= CALLERS / 2;
                    above.extend(
                        callers
                            .iter()
                            .filter(|_| callers.len() <= CALLERS)
                            .map(|caller| (caller.site, is_near)),
                    );
                }
            }
            level = above;
        }
        let writes: FxHashSet<_> =
            accesses.iter().filter(|access| access.is_write).map(|access| access.shown_at).collect();
        let describe = |site: SiteId| {
            let action = match facts.site(site).kind {
                _ if writes.contains(&site) => "write",
                SiteKind::Call(call) => call.name.as_str(),
                SiteKind::Field { using: Use::Write(_) | Use::Update, .. } => "write",
                _ => "read",
            };
            let member = speller.member_symbol(speller.outermost_method(facts.body_of(site)));
            (
                format!("{member} {action} {}", speller.held(site).join(" ")),
                &facts.world.file(site.file).path,
                site.idx,
            )
        };
        let mut described: Vec<_> =
            near.iter().map(|(&site, &is_near)| (describe(site), site, is_near)).collect();
        described.sort_by(|a, b| a.0.cmp(&b.0));
        let symbol = speller.field_symbol(field);
        let mut by_site = FxHashMap::default();
        for alike in described.chunk_by(|a, b| a.0.0 == b.0.0) {
            for (ordinal, ((text, ..), site, is_near)) in alike.iter().enumerate() {
                by_site.insert(
                    *site,
                    (fingerprint(Rule::Race, &[&symbol, text, &ordinal.to_string()]), *is_near),
                );
            }
        }
        Self { by_site }
    }

    pub fn at(&self, site: SiteId) -> Option<Fingerprint> {
        self.by_site.get(&site).map(|&(fingerprint, _)| fingerprint)
    }

    pub fn if_near(&self, site: SiteId) -> Option<Fingerprint> {
        self.by_site.get(&site).filter(|(_, is_near)| *is_near).map(|&(fingerprint, _)| fingerprint)
    }

    pub fn all(&self) -> Vec<Fingerprint> {
        self.by_site.values().map(|&(fingerprint, _)| fingerprint).collect()
    }
}

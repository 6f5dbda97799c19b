//! What a later revision needs to know of this one to tell which of its findings are new.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Rule;

/// Something that a finding can rest on, described by names and never by line or file. Several may
/// be alike.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Occurrence {
    /// `race` stands for every access to a racy field, also if its guard is declared.
    pub rule: Rule,
    /// The finding's symbol, without parameters.
    pub symbol: Arc<str>,
    /// The method that it is in, without parameters; empty if the symbol says enough.
    pub within: String,
    /// What tells it from others there, such as `read`.
    pub what: String,
    /// The locks that the method itself holds there, sorted.
    pub held: Vec<String>,
    /// A hash of the rest of its line. It only tells which of several alike is the new one.
    pub context: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Known {
    pub occurrence: Arc<Occurrence>,
    /// Whether a finding rests on it. The others are on record because the blame may shift to them.
    pub is_blamed: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Standing {
    /// All that the source does not suppress.
    pub known: Vec<Known>,
    /// The guard of each field that is guarded and written under it, by symbol.
    pub guarded: BTreeMap<String, String>,
}

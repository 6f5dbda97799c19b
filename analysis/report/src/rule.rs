//! The rules, by their public names.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Rule {
    Race,
    GuardViolation,
    Syntax,
    Unverified,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Severity {
    Warning,
    Error,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Self::Race => "race",
            Self::GuardViolation => "guard-violation",
            Self::Syntax => "syntax",
            Self::Unverified => "unverified",
        }
    }

    pub fn severity(self) -> Severity {
        match self {
            Self::Race | Self::GuardViolation | Self::Unverified => Severity::Error,
            Self::Syntax => Severity::Warning,
        }
    }
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

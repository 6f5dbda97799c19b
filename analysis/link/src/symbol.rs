//! Names that compare equal across files.

use std::sync::LazyLock;

use lasso::{Key, Spur, ThreadedRodeo};
use rustc_hash::FxBuildHasher;

static SYMBOLS: LazyLock<ThreadedRodeo<Spur, FxBuildHasher>> =
    LazyLock::new(|| ThreadedRodeo::with_hasher(FxBuildHasher));

/// An interned string. Its number depends on the process's history, so it has no order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sym(Spur);

impl Sym {
    pub fn new(text: &str) -> Self {
        Self(SYMBOLS.get_or_intern(text))
    }

    pub fn as_str(self) -> &'static str {
        SYMBOLS.resolve(&self.0)
    }

    pub(crate) fn index(self) -> usize {
        self.0.into_usize()
    }

    /// A qualified name without its qualifier.
    pub fn simple(self) -> &'static str {
        let name = self.as_str();
        name.rsplit_once('.').map_or(name, |(_, last)| last)
    }

    /// `self.name`, or `name` alone if `self` is the unnamed package.
    pub fn join(self, name: Sym) -> Self {
        match self.as_str() {
            "" => name,
            qualifier => Self::new(&format!("{qualifier}.{}", name.as_str())),
        }
    }
}

impl std::fmt::Debug for Sym {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.as_str())
    }
}

/// The [`Sym`] of a literal, interned once.
#[macro_export]
macro_rules! sym {
    ($text:literal) => {{
        static SYM: std::sync::LazyLock<$crate::Sym> = std::sync::LazyLock::new(|| $crate::Sym::new($text));
        *SYM
    }};
}

//! The JDK's public API as Java stubs, each summarised when first named.

use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use crate::{File, FileId, Sym};

struct Stubs {
    by_name: FxHashMap<(Sym, Sym), FileId>,
    packages: Vec<Sym>,
    files: Vec<(&'static str, OnceLock<File>)>,
}

static STUBS: LazyLock<Stubs> = LazyLock::new(|| {
    let mut stubs = Stubs { by_name: FxHashMap::default(), packages: Vec::new(), files: Vec::new() };
    let units = include_str!("../../library/jdk.api").split("//// ").skip(1);
    for (name, source) in units.filter_map(|unit| unit.split_once('\n')) {
        let (package, name) = name.rsplit_once('.').unwrap_or(("", name));
        let package = Sym::new(package);
        if !stubs.packages.contains(&package) {
            stubs.packages.push(package);
        }
        stubs.by_name.insert((package, Sym::new(name)), FileId(stubs.files.len() as u32));
        stubs.files.push((source, OnceLock::new()));
    }
    stubs
});

/// The stubs have the file ids below this.
pub fn count() -> usize {
    STUBS.files.len()
}

pub fn packages() -> &'static [Sym] {
    &STUBS.packages
}

/// The stub whose first class is `package.name`.
pub fn find(package: Sym, name: Sym) -> Option<FileId> {
    STUBS.by_name.get(&(package, name)).copied()
}

pub fn file(id: FileId) -> &'static File {
    let (source, file) = &STUBS.files[id.index()];
    file.get_or_init(|| File::new("".into(), Arc::new(lockcheck_summary::summarise(source.as_bytes()))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_stub_parses_and_declares_its_class_first() {
        assert!(count() > 1000);
        for (&(package, name), &id) in &STUBS.by_name {
            let stub = file(id);
            assert!(stub.summary.problems.is_empty(), "{package:?}.{name:?}: {:?}", stub.summary.problems);
            assert_eq!(stub.qualified_name(lockcheck_summary::Idx::new(0)), package.join(name));
        }
    }
}

//! Records which parts of which files a computation reads, so that its result can be kept for as
//! long as none of them changes.

use std::cell::RefCell;

use crate::FileId;

/// What may be read about one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The declarations that other files can see, without their positions.
    Outline,
    /// Its code, and all else in it.
    Source,
    /// Who uses its fields.
    Users,
    /// Who calls its methods.
    Callers,
    /// Who overrides its methods, and who instantiates its classes.
    Heirs,
    /// What the whole program makes true of its bodies and fields.
    State,
    /// How near each of its bodies is to taking a lock.
    Locking,
}

impl Part {
    pub const COUNT: usize = 7;

    /// The index of this part of a file among all parts of all files.
    pub fn of(self, file: FileId) -> usize {
        file.index() * Self::COUNT + self as usize
    }
}

/// Stands for which top-level classes there are. It is a part of a stub, which has no users.
pub const ALL_CLASSES: usize = Part::Users as usize;
/// The same for the declared order of lock levels, and for whether any type is given arguments.
pub const ALL_LEVELS: usize = Part::Callers as usize;

#[derive(Default)]
struct Recorder {
    /// The number of the innermost recording, and zero outside any.
    current: u32,
    started: u32,
    /// By part: the last recording that logged it.
    logged_by: Vec<u32>,
    log: Vec<u32>,
}

thread_local! {
    static RECORDER: RefCell<Recorder> = RefCell::default();
}

#[inline]
pub fn note(part: usize) {
    RECORDER.with_borrow_mut(|recorder| {
        if recorder.current != 0 && recorder.logged_by.get(part) != Some(&recorder.current) {
            recorder.logged_by.resize(recorder.logged_by.len().max(part + 1), 0);
            recorder.logged_by[part] = recorder.current;
            recorder.log.push(part as u32);
        }
    });
}

/// Runs `work`, which must stay on this thread, and returns the parts that it read. A recording
/// around this one sees them too.
pub fn record<T>(work: impl FnOnce() -> T) -> (T, Box<[u32]>) {
    let (outer, start) = RECORDER.with_borrow_mut(|recorder| {
        recorder.started = recorder.started.checked_add(1).unwrap_or_else(|| {
            recorder.logged_by.clear();
            1
        });
        (std::mem::replace(&mut recorder.current, recorder.started), recorder.log.len())
    });
    let result = work();
    let mut parts = RECORDER.with_borrow_mut(|recorder| {
        recorder.current = outer;
        recorder.log.split_off(start)
    });
    parts.sort_unstable();
    parts.dedup();
    replay(&parts);
    (result, parts.into())
}

/// Notes the reads of a result that was remembered rather than computed.
pub fn replay(parts: &[u32]) {
    parts.iter().for_each(|&part| note(part as usize));
}

//! libFuzzer's way in. `LOCKCHECK_FUZZ` names the target; `tests/fuzz/run` sets it.

#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<lockcheck_fuzz::Target> = LazyLock::new(|| {
    let name = std::env::var("LOCKCHECK_FUZZ").unwrap_or_default();
    lockcheck_fuzz::TARGETS.iter().find(|(own, _)| *own == name).expect("LOCKCHECK_FUZZ names a target").1
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| TARGET(input));

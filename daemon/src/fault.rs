//! Panics as errors, so that a bug ends one request with a message and not the process with a trace.

use std::any::Any;
use std::backtrace::{Backtrace, BacktraceStatus};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, PoisonError};

use crate::{Error, Result};

/// Where the latest panic began. A payload does not say, and may have crossed threads since.
static ORIGIN: Mutex<Option<String>> = Mutex::new(None);

/// Sends panics to the log, not the terminal, and has [`contain`] name their place.
pub fn install_hook() {
    panic::set_hook(Box::new(|panic| {
        let origin = panic.location().map(|place| format!("{}:{}", place.file(), place.line()));
        *ORIGIN.lock().unwrap_or_else(PoisonError::into_inner) = origin;
        let trace = Backtrace::capture();
        match trace.status() {
            BacktraceStatus::Captured => tracing::error!("{panic}\n{trace}"),
            _ => tracing::error!("{panic}"),
        }
    }));
}

/// Runs `work`. If it panics, the caller must discard whatever `work` was changing.
pub fn contain<T>(work: impl FnOnce() -> T) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let message = describe(&*payload);
        Error::Internal(match ORIGIN.lock().unwrap_or_else(PoisonError::into_inner).take() {
            Some(origin) => format!("{message} (at {origin})"),
            None => message.to_owned(),
        })
    })
}

fn describe(payload: &(dyn Any + Send)) -> &str {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    formatted.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("a panic without a message")
}

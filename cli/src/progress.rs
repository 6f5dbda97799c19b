//! A progress bar for runs that are long enough to wonder about. It is drawn only on a terminal.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use lockcheck_daemon::{Phase, Step};

/// A run that ends sooner shows nothing.
pub const DELAY: Duration = Duration::from_millis(500);

pub struct Progress {
    began: Instant,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new() -> Self {
        Self { began: Instant::now(), bar: None }
    }

    pub fn show(&mut self, step: Step) {
        if self.began.elapsed() < DELAY {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{spinner} lockcheck: {msg} [{bar:30}] {pos}/{len}");
            ProgressBar::no_length().with_style(style.expect("the template is valid").progress_chars("=> "))
        });
        bar.update(|state| {
            state.set_len(step.total as u64);
            state.set_pos(step.done as u64);
        });
        bar.set_message(doing(step.phase));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}

pub fn doing(phase: Phase) -> &'static str {
    match phase {
        Phase::Reading => "reading sources",
        Phase::Linking => "resolving names",
        Phase::Solving => "inferring guards",
    }
}

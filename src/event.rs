//! What a build or a long search says while it runs.

use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use crate::setting::{Setting, spell_out};

/// A report from running work; see [`Builder::on_event`](crate::Builder::on_event) and
/// [`Matching::on_event`](crate::Matching::on_event).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A choice that the build made, such as the alphabet.
    Note(&'a str),
    /// Something in the input that the user should know of, such as skipped rows.
    Warning(&'a str),
    /// How far a phase has come.
    #[non_exhaustive]
    Progress {
        /// A word or two for people; the wording may change.
        phase: &'static str,
        /// Units done so far.
        done: u64,
        /// Units in all, or 0 when not known.
        total: u64,
        /// About how much of the whole work's time has passed, from 0 to 1.
        overall: f64,
    },
}

#[derive(Clone, Copy)]
pub enum Phase {
    Reading,
    Packing,
    Sampling,
    Indexing,
    Saving,
    Searching,
    Answering,
}

impl Phase {
    /// With its usual place in the time of a genome's build, or of a search.
    fn name_and_span(self) -> (&'static str, Range<f64>) {
        match self {
            Self::Reading => ("reading", 0.0..0.04),
            Self::Packing => ("packing", 0.04..0.06),
            Self::Sampling => ("sampling", 0.06..0.22),
            Self::Indexing => ("indexing", 0.22..0.98),
            Self::Saving => ("saving", 0.98..1.0),
            Self::Searching => ("searching", 0.0..1.0),
            Self::Answering => ("answering", 0.0..1.0),
        }
    }
}

type Callback = dyn Fn(Event<'_>) + Send + Sync;

#[derive(Clone, Default)]
pub struct Listener {
    pub callback: Option<Arc<Callback>>,
    pub setting_names: Option<fn(Setting) -> String>,
}

impl Listener {
    fn send(&self, event: Event<'_>) {
        if let Some(callback) = &self.callback {
            callback(event);
        }
    }

    fn spelled(&self, text: impl Display) -> String {
        let name_of = self.setting_names.unwrap_or(|setting| setting.to_string());
        spell_out(&text.to_string(), name_of)
    }

    pub fn note(&self, text: impl Display) {
        self.send(Event::Note(&self.spelled(text)));
    }

    pub fn warn(&self, text: impl Display) {
        self.send(Event::Warning(&self.spelled(text)));
    }

    pub fn progress(&self, phase: Phase, done: u64, total: u64) {
        let (phase, span) = phase.name_and_span();
        let part = (done as f64 / total.max(1) as f64).min(1.0) * f64::from(total > 0);
        let overall = span.start + part * (span.end - span.start);
        self.send(Event::Progress {
            phase,
            done,
            total,
            overall,
        });
    }
}

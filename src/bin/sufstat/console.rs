//! The standard streams. Colour and progress appear only on a terminal.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressStyle};
use sufstat::Event;

use crate::flags::flag_of;

/// In a full bar.
const STEPS: f64 = 1000.0;
/// Queries that are answered sooner show no progress.
const PATIENCE: Duration = Duration::from_secs(1);

/// Standard output, buffered. The caller flushes it.
pub fn output() -> io::Result<BufWriter<Box<dyn Write + Send>>> {
    // Unlike `io::stdout`, a plain file reports a descriptor that is not open for writing.
    #[cfg(unix)]
    let raw = std::fs::File::from(std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?);
    #[cfg(not(unix))]
    let raw = io::stdout();
    Ok(BufWriter::with_capacity(1 << 16, Box::new(raw)))
}

#[derive(Clone)]
pub struct Console {
    quiet: bool,
    terminal: bool,
    started: Instant,
    bar: Arc<Mutex<Option<ProgressBar>>>,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        let terminal = io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|kind| kind != "dumb");
        Self {
            quiet,
            terminal,
            started: Instant::now(),
            bar: Arc::default(),
        }
    }

    fn print(&self, label: &str, colour: u8, text: &dyn Display) {
        self.end_progress();
        let coloured =
            self.terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let line = if coloured {
            format!("\x1b[1;{colour}m{label}:\x1b[0m {text}\n")
        } else {
            format!("{label}: {text}\n")
        };
        // There is nowhere left to report that this failed.
        let _ = io::stderr().write_all(line.as_bytes());
    }

    pub fn note(&self, text: impl Display) {
        if !self.quiet {
            self.print("sufstat", 36, &text);
        }
    }

    pub fn warn(&self, text: impl Display) {
        if !self.quiet {
            self.print("warning", 33, &text);
        }
    }

    pub fn error(&self, text: impl Display) {
        self.print("error", 31, &text);
    }

    pub fn end_progress(&self) {
        if let Some(bar) = self.bar.lock().ok().and_then(|mut bar| bar.take()) {
            bar.finish_and_clear();
        }
    }

    /// One bar for the whole build. `overall` is the share of its time that has passed.
    fn progress(&self, phase: &'static str, overall: f64) {
        let Ok(mut slot) = self.bar.lock() else {
            return;
        };
        let bar = slot.get_or_insert_with(new_bar);
        // Reading starts over with each file, and the bar does not go back.
        let position = bar.position().max((overall * STEPS) as u64);
        bar.set_prefix(phase);
        bar.set_message(time_left(self.started.elapsed(), position as f64 / STEPS));
        bar.set_position(position);
    }

    fn is_waiting(&self) -> bool {
        self.terminal && !self.quiet && self.started.elapsed() > PATIENCE
    }

    /// A bar for each long search, which goes when that is done.
    fn search_progress(&self, phase: &'static str, overall: f64) {
        let Ok(mut slot) = self.bar.lock() else {
            return;
        };
        if let Some(old) = slot.take_if(|bar| overall >= 1.0 || bar.length().is_none()) {
            old.finish_and_clear();
        }
        if overall < 1.0 && self.is_waiting() {
            let bar = slot.get_or_insert_with(new_bar);
            bar.set_prefix(phase);
            bar.set_position((overall * STEPS) as u64);
        }
    }

    /// Shows how many queries are done, unless their rows show that on the terminal.
    fn answered(&self, queries: u64) {
        if self.is_waiting()
            && !io::stdout().is_terminal()
            && let Ok(mut slot) = self.bar.lock()
        {
            let bar = slot.get_or_insert_with(ProgressBar::new_spinner);
            bar.set_message(format!("{} queries answered", HumanCount(queries)));
        }
    }

    /// A way of matching that reports here.
    pub fn matching(&self) -> sufstat::Matching {
        let console = self.clone();
        let matching = sufstat::Matching::new().setting_names(flag_of);
        matching.on_event(move |event| match event {
            Event::Note(text) => console.note(text),
            Event::Warning(text) => console.warn(text),
            Event::Progress { done, total: 0, .. } => console.answered(done),
            Event::Progress { phase, overall, .. } => console.search_progress(phase, overall),
            _ => {}
        })
    }

    /// A builder that reports here.
    pub fn builder(&self) -> sufstat::Builder {
        let console = self.clone();
        let builder = sufstat::Builder::new().setting_names(flag_of);
        builder.on_event(move |event| match event {
            Event::Note(text) => console.note(text),
            Event::Warning(text) => console.warn(text),
            Event::Progress { phase, overall, .. } if console.terminal && !console.quiet => {
                console.progress(phase, overall)
            }
            _ => {}
        })
    }
}

fn new_bar() -> ProgressBar {
    let template = "{prefix:>10} [{bar:40}] {percent:>3}% {msg}";
    let style = ProgressStyle::with_template(template).expect("the template is fixed");
    let bar = ProgressBar::new(STEPS as u64).with_style(style.progress_chars("=> "));
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}

/// Nothing until enough is done to go by.
fn time_left(elapsed: Duration, overall: f64) -> String {
    if elapsed < Duration::from_secs(2) || overall < 0.01 {
        return String::new();
    }
    let left = elapsed.mul_f64((1.0 - overall) / overall);
    format!("about {} left", HumanDuration(left))
}

#[test]
fn the_time_left_is_that_of_the_whole_build() {
    assert_eq!(
        time_left(Duration::from_secs(60), 0.25),
        "about 3 minutes left"
    );
    assert_eq!(time_left(Duration::from_secs(60), 0.0), "");
}

//! The one error type.

use std::fmt::{self, Display};
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};

use crate::setting::{Setting, spell_out};

/// The result of everything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong. The message names the cause and, for a file, the place as `file:line`.
///
/// If reading or writing failed, [`source`](std::error::Error::source) gives the [`io::Error`].
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    /// May hold mentions of settings.
    message: String,
    cause: Option<io::Error>,
    is_unknown_record: bool,
}

// An `io::Error` lacks these two, but nothing here changes one, so a panic cannot leave it torn.
impl UnwindSafe for Details {}
impl RefUnwindSafe for Details {}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// An input file, pattern or region is faulty.
    Input,
    /// The options contradict each other, or ask for what this index cannot answer.
    Usage,
    /// A saved file is cut, changed, too new, or not the one expected.
    Damaged,
    /// The work does not fit the memory allowed.
    Memory,
    /// An input is past one of the documented limits.
    Limit,
    /// The work was [stopped](crate::Stop).
    Stopped,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether a record was asked for by a name that none has.
    pub fn is_unknown_record(&self) -> bool {
        self.0.is_unknown_record
    }

    /// The message, with your program's words for the options that it names.
    ///
    /// ```
    /// use sufstat::{Builder, Setting};
    ///
    /// let error = Builder::new().tau(0).build(["genome.fa"]).unwrap_err();
    /// assert!(error.to_string().starts_with("`Builder::tau` is 0"));
    /// let ours = error.message_naming(|setting| match setting {
    ///     Setting::Tau => "the threshold".into(),
    ///     other => other.to_string(),
    /// });
    /// assert!(ours.starts_with("the threshold is 0"));
    /// ```
    pub fn message_naming(&self, name_of: impl Fn(Setting) -> String) -> String {
        spell_out(&self.0.message, name_of)
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.to_string(),
            cause: None,
            is_unknown_record: false,
        }))
    }

    pub(crate) fn io(place: impl Display, cause: io::Error) -> Self {
        // One of our own errors may have had to pass through `Read`.
        match cause.downcast::<Self>() {
            Ok(own) => own.at(place),
            Err(cause) => {
                let kind = match cause.kind() {
                    io::ErrorKind::OutOfMemory => ErrorKind::Memory,
                    _ => ErrorKind::Io,
                };
                Self::new(kind, place).because(cause)
            }
        }
    }

    /// Puts `cause` after the message, and keeps it as the source.
    pub(crate) fn because(mut self, cause: io::Error) -> Self {
        self.0.message = format!("{}: {cause}", self.0.message);
        self.0.cause = Some(cause);
        self
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn unknown_record(message: impl Display) -> Self {
        let mut error = Self::input(message);
        error.0.is_unknown_record = true;
        error
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn limit(message: impl Display) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn memory(message: impl Display) -> Self {
        Self::new(ErrorKind::Memory, message)
    }

    pub(crate) fn damaged(file: impl Display, cause: impl Display) -> Self {
        let message = format_args!("{file}: the file is damaged ({cause}); build or copy it again");
        Self::new(ErrorKind::Damaged, message)
    }

    /// Puts `place` before the message.
    pub(crate) fn at(mut self, place: impl Display) -> Self {
        self.0.message = format!("{place}: {}", self.0.message);
        self
    }

    /// Puts a sentence after the message.
    pub(crate) fn advising(mut self, advice: impl Display) -> Self {
        self.0.message = format!("{}. {advice}", self.0.message);
        self
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message_naming(|setting| setting.to_string()))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        let cause = self.0.cause.as_ref()?;
        Some(cause)
    }
}

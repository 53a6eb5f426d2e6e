//! The one error type.

use std::fmt::{self, Display};
use std::io;

/// The result of everything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong. The message names the cause and, for a file, the place as `file:line`.
pub struct Error(Box<(ErrorKind, String)>);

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
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self(Box::new((kind, message.to_string())))
    }

    pub(crate) fn io(place: impl Display, cause: io::Error) -> Self {
        Self::new(ErrorKind::Io, format_args!("{place}: {cause}"))
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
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
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self::new(self.kind(), format_args!("{place}: {self}"))
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.1)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {}

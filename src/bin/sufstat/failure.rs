//! Why a command stopped, and the exit status for it.

use std::error::Error;
use std::{fmt, io};

use sufstat::ErrorKind;

use crate::flags::flag_of;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    Library(sufstat::Error),
    Usage(String),
    /// Standard output could not be written.
    Output(io::Error),
    Threads(rayon::ThreadPoolBuildError),
}

impl Failure {
    pub fn is_closed_pipe(&self) -> bool {
        let cause = match self {
            Self::Output(cause) => Some(cause),
            Self::Library(error) => error.source().and_then(|cause| cause.downcast_ref()),
            _ => None,
        };
        cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
    }

    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Usage(_) => 2,
            Self::Library(error) if error.kind() == ErrorKind::Usage => 2,
            _ => 1,
        }
    }
}

impl From<sufstat::Error> for Failure {
    fn from(error: sufstat::Error) -> Self {
        Self::Library(error)
    }
}

impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        Self::Output(cause)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Library(error) => error.message_naming(flag_of).fmt(f),
            Self::Usage(why) => why.fmt(f),
            Self::Output(cause) => write!(f, "cannot write to standard output: {cause}"),
            Self::Threads(cause) => write!(f, "cannot start the threads: {cause}"),
        }
    }
}

//! Failures as Python's exceptions.

use std::error::Error as _;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::{PyFileNotFoundError, PyKeyError, PyValueError};
use pyo3::{PyErr, import_exception};
use sufstat::ErrorKind;

use crate::names::name_of;

import_exception!(sufstat._errors, Error);
import_exception!(sufstat._errors, InputError);

const NO_SUCH_FILE: i32 = 2;

/// An exception that `?` can make of the library's error, on any thread.
pub struct Failure(PyErr);

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<sufstat::Error> for Failure {
    fn from(error: sufstat::Error) -> Self {
        let message = error.message_naming(name_of);
        let cause = error.source().and_then(|cause| cause.downcast_ref());
        let exception = match error.kind() {
            _ if cause.map(io::Error::kind) == Some(io::ErrorKind::NotFound) => {
                PyFileNotFoundError::new_err((NO_SUCH_FILE, message))
            }
            _ if error.is_unknown_record() => PyKeyError::new_err(message),
            ErrorKind::Usage => PyValueError::new_err(message),
            ErrorKind::Input | ErrorKind::Limit => InputError::new_err(message),
            _ => Error::new_err(message),
        };
        Self(exception)
    }
}

impl From<PyErr> for Failure {
    fn from(exception: PyErr) -> Self {
        Self(exception)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

pub fn wrong_value<T>(message: impl Into<String>) -> Outcome<T> {
    Err(PyValueError::new_err(message.into()).into())
}

/// Runs `work`, and makes an ordinary exception of any panic in it.
#[inline]
pub fn guarded<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let cause = formatted.or(panic.downcast_ref::<&str>().copied());
        let message = format!("a bug in sufstat: {}", cause.unwrap_or("a panic"));
        Err(Error::new_err(message).into())
    })
}

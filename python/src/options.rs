//! A call's keyword arguments. Each is taken out once, and any that is left is unknown.

use std::ops::RangeInclusive;

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{Outcome, wrong_value};

const MOST_THREADS: usize = 1024;

pub struct Options<'py> {
    function: String,
    left: Bound<'py, PyDict>,
    known: Vec<&'static str>,
}

impl<'py> Options<'py> {
    pub fn new(function: &str, given: Bound<'py, PyDict>) -> Self {
        Self {
            function: function.into(),
            left: given,
            known: Vec::new(),
        }
    }

    /// Python's `None` is as if the option were not given.
    pub fn take<T: FromPyObjectOwned<'py>>(&mut self, name: &'static str) -> Outcome<Option<T>> {
        self.known.push(name);
        let Some(value) = self.left.get_item(name)? else {
            return Ok(None);
        };
        self.left.del_item(name)?;
        if value.is_none() {
            return Ok(None);
        }
        let cause: PyErr = match value.extract::<T>() {
            Ok(taken) => return Ok(Some(taken)),
            Err(cause) => cause.into(),
        };
        let py = value.py();
        let shown: String = value.repr()?.to_string().chars().take(80).collect();
        if cause.is_instance_of::<PyOverflowError>(py) {
            return wrong_value(format!(
                "`{name}` cannot be {shown}: it is negative or too large"
            ));
        }
        let message = format!("`{name}` cannot be {shown}: {}", cause.value(py));
        if cause.is_instance_of::<PyValueError>(py) {
            return wrong_value(message);
        }
        Err(PyTypeError::new_err(message).into())
    }

    /// False, 0 or empty if it is not given.
    pub fn take_or_default<T>(&mut self, name: &'static str) -> Outcome<T>
    where
        T: FromPyObjectOwned<'py> + Default,
    {
        Ok(self.take(name)?.unwrap_or_default())
    }

    /// Applies the option to `target`, if it is given.
    pub fn apply<T: FromPyObjectOwned<'py>, B>(
        &mut self,
        name: &'static str,
        target: B,
        set: impl FnOnce(B, T) -> B,
    ) -> Outcome<B> {
        Ok(match self.take(name)? {
            Some(value) => set(target, value),
            None => target,
        })
    }

    /// The one that is true of two options that exclude each other.
    pub fn either(&mut self, names: [&'static str; 2]) -> Outcome<[bool; 2]> {
        let [first, second] = names;
        let are_set = [self.take_or_default(first)?, self.take_or_default(second)?];
        if are_set == [true, true] {
            return wrong_value(format!("`{first}` cannot be used with `{second}`"));
        }
        Ok(are_set)
    }

    /// 0 stands for all cores.
    pub fn threads(&mut self) -> Outcome<usize> {
        match self.take("threads")? {
            None => Ok(0),
            Some(threads @ 1..=MOST_THREADS) => Ok(threads),
            Some(_) => wrong_value(format!("`threads` must be from 1 to {MOST_THREADS}")),
        }
    }

    pub fn finish(mut self) -> Outcome {
        let Some(unknown) = self.left.keys().iter().next() else {
            return Ok(());
        };
        self.known.sort_unstable();
        let (function, known) = (self.function, self.known.join(", "));
        let message = format!("{function}() has no option `{unknown}`; there are {known}");
        Err(PyTypeError::new_err(message).into())
    }
}

/// What the command line writes as `A:B`.
pub struct Pair(pub RangeInclusive<u64>);

impl FromPyObject<'_, '_> for Pair {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match object.extract::<[u64; 2]>() {
            Ok([least, greatest]) if least <= greatest => Ok(Self(least..=greatest)),
            _ => Err(PyValueError::new_err(
                "expected two whole numbers (A, B), the smaller first",
            )),
        }
    }
}

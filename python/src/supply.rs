//! Patterns from Python's objects, a share at a time, in a form that other threads can read.

use std::collections::VecDeque;
use std::ops::Range;
use std::path::PathBuf;

use arrow_array::cast::AsArray;
use arrow_array::{Array, LargeBinaryArray};
use arrow_schema::DataType;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyIterator, PyString};
use pyo3_arrow::input::AnyArray;
use sufstat::Patterns;

use crate::errors::{Outcome, wrong_value};

/// A share has at most this many patterns, and ends once it has this many bytes.
const SHARE: usize = 1 << 16;
const SHARE_BYTES: usize = 4 << 20;

/// Some of the patterns.
pub enum Given {
    Typed(Typed),
    Column(LargeBinaryArray),
    PatternFile(PathBuf),
    Region(Vec<u8>),
    RegionFile(PathBuf),
}

#[derive(Default)]
pub struct Typed {
    letters: Strings,
    /// Either this or `letters` is empty.
    tokens: Vec<Vec<u32>>,
    /// None, or one for each pattern.
    names: Strings,
}

#[derive(Default)]
struct Strings {
    bytes: Vec<u8>,
    places: Vec<Range<usize>>,
}

impl Strings {
    #[inline]
    fn push(&mut self, string: &[u8]) {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(string);
        self.places.push(start..self.bytes.len());
    }

    #[inline]
    fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.places.iter().map(|place| &self.bytes[place.clone()])
    }
}

impl Given {
    pub fn add_to(self, patterns: &mut Patterns) -> sufstat::Result<()> {
        match self {
            Self::Typed(typed) => typed.add_to(patterns),
            Self::Column(column) => column
                .iter()
                .flatten()
                .try_for_each(|cell| patterns.add(cell)),
            Self::PatternFile(path) => patterns.add_file(path),
            Self::Region(text) => patterns.add_region(text),
            Self::RegionFile(path) => patterns.add_region_file(path),
        }
    }
}

impl Typed {
    fn add_to(&self, patterns: &mut Patterns) -> sufstat::Result<()> {
        let mut names = self.names.iter();
        for letters in self.letters.iter() {
            match names.next() {
                Some(name) => patterns.add_named(name, letters)?,
                None => patterns.add(letters)?,
            }
        }
        for tokens in &self.tokens {
            patterns.add_tokens(names.next(), tokens)?;
        }
        Ok(())
    }
}

enum Part {
    Ready(Given),
    Items(Items),
}

struct Items {
    patterns: Py<PyIterator>,
    names: Option<Py<PyIterator>>,
    /// Makes bytes or a list of tokens of any other object, given that and its number.
    convert: Py<PyAny>,
    are_tokens: bool,
    taken: usize,
}

impl Items {
    /// `None` when there are no more.
    fn next_share(&mut self, py: Python<'_>) -> PyResult<Option<Given>> {
        let mut typed = Typed::default();
        let before = self.taken;
        for pattern in self.patterns.bind(py).clone().take(SHARE) {
            let pattern = pattern?;
            if self.are_tokens {
                let tokens = self.convert.call1(py, (pattern, self.taken))?;
                typed.tokens.push(tokens.extract(py)?);
            } else if let Some(letters) = plain_bytes(&pattern) {
                typed.letters.push(letters);
            } else {
                let letters = self.convert.call1(py, (pattern, self.taken))?;
                typed.letters.push(letters.extract(py)?);
            }
            self.taken += 1;
            if typed.letters.bytes.len() >= SHARE_BYTES {
                break;
            }
        }
        if let Some(names) = &self.names {
            for name in names.bind(py).clone().take(self.taken - before) {
                typed.names.push(name?.extract()?);
            }
        }
        Ok((self.taken > before).then_some(Given::Typed(typed)))
    }
}

/// The bytes of a `bytes`, or of a `str` that UTF-8 can hold.
#[inline]
pub fn plain_bytes<'a>(object: &'a Bound<'_, PyAny>) -> Option<&'a [u8]> {
    if let Ok(text) = object.cast_exact::<PyString>() {
        return text.to_str().ok().map(str::as_bytes);
    }
    object.cast::<PyBytes>().ok().map(|bytes| bytes.as_bytes())
}

/// All that is asked in one call, in order.
#[pyclass(module = "sufstat._native")]
#[derive(Default)]
pub struct Supply {
    parts: VecDeque<Part>,
}

#[pymethods]
impl Supply {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn add_items(
        &mut self,
        patterns: Py<PyIterator>,
        names: Option<Py<PyIterator>>,
        convert: Py<PyAny>,
        are_tokens: bool,
    ) {
        self.parts.push_back(Part::Items(Items {
            patterns,
            names,
            convert,
            are_tokens,
            taken: 0,
        }));
    }

    /// A `TypeError`, with nothing added, if it is no column of strings.
    fn add_column(&mut self, column: AnyArray) -> Outcome {
        let (chunks, field) = column
            .into_chunked_array()
            .map_err(PyErr::from)?
            .into_inner();
        if !is_text(field.data_type()) {
            return Err(PyTypeError::new_err("the column holds no strings").into());
        }
        let mut before = 0;
        for chunk in chunks {
            let cast = arrow_cast::cast(&chunk, &DataType::LargeBinary);
            let cast = cast.map_err(|cause| PyTypeError::new_err(cause.to_string()))?;
            let cells: &LargeBinaryArray = cast.as_binary();
            if let Some(row) = cells.iter().position(|cell| cell.is_none()) {
                return wrong_value(format!("pattern {} is missing", before + row));
            }
            for start in (0..cells.len()).step_by(SHARE) {
                let share = cells.slice(start, SHARE.min(cells.len() - start));
                self.parts.push_back(Part::Ready(Given::Column(share)));
            }
            before += cells.len();
        }
        Ok(())
    }

    fn add_file(&mut self, path: PathBuf) {
        self.parts.push_back(Part::Ready(Given::PatternFile(path)));
    }

    fn add_region(&mut self, text: &[u8]) {
        self.parts
            .push_back(Part::Ready(Given::Region(text.into())));
    }

    fn add_region_file(&mut self, path: PathBuf) {
        self.parts.push_back(Part::Ready(Given::RegionFile(path)));
    }
}

impl Supply {
    pub fn next(&mut self, py: Python<'_>) -> PyResult<Option<Given>> {
        while let Some(part) = self.parts.pop_front() {
            match part {
                Part::Ready(given) => return Ok(Some(given)),
                Part::Items(mut items) => {
                    if let Some(share) = items.next_share(py)? {
                        self.parts.push_front(Part::Items(items));
                        return Ok(Some(share));
                    }
                }
            }
        }
        Ok(None)
    }
}

fn is_text(kind: &DataType) -> bool {
    match kind {
        DataType::Dictionary(_, values) => is_text(values),
        DataType::Binary | DataType::LargeBinary | DataType::BinaryView => true,
        other => other.is_string(),
    }
}

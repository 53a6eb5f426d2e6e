//! An open index, and the calls that give no table.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use sufstat::{Alphabet, Event, Region, Strand, escape};

use crate::errors::{Outcome, guarded};
use crate::job::run;
use crate::supply::plain_bytes;

/// Up to this many letters, handing the work to another thread would take longer than the work.
const SHORT: u64 = 4096;

#[pyclass(frozen, module = "sufstat._native")]
pub struct Index {
    index: Arc<sufstat::Index>,
    /// Whether a pattern's count is that of one backward search.
    is_one_text: bool,
}

impl From<sufstat::Index> for Index {
    fn from(index: sufstat::Index) -> Self {
        Self {
            is_one_text: index.info().z.is_none() && index.alphabet() != Alphabet::Tokens,
            index: Arc::new(index),
        }
    }
}

#[derive(IntoPyObject)]
enum Letters {
    Bytes(Vec<u8>),
    Tokens(Vec<u32>),
}

fn letters_of(index: &sufstat::Index, region: Region, strand: Strand) -> Outcome<Letters> {
    if index.alphabet() != Alphabet::Tokens || strand == Strand::Reverse {
        return Ok(Letters::Bytes(index.extract_on(region, strand)?));
    }
    let mut tokens = Vec::new();
    for part in region.split_at_origin(index.record_len(region.record).unwrap_or(0)) {
        tokens.extend(index.extract_tokens(part)?);
    }
    Ok(Letters::Tokens(tokens))
}

impl Index {
    pub fn shared(&self) -> Arc<sufstat::Index> {
        self.index.clone()
    }
}

#[pymethods]
impl Index {
    #[new]
    fn open(py: Python<'_>, path: PathBuf, load: bool, report: Py<PyAny>) -> Outcome<Self> {
        let open = if load {
            sufstat::Index::load
        } else {
            sufstat::Index::open
        };
        run(py, report.into(), move |_| Ok(open(path)?.into()))
    }

    #[getter]
    fn alphabet(&self) -> String {
        self.index.alphabet().to_string()
    }

    /// `None` for any pattern that has to be read with care, or warned of.
    fn count(&self, pattern: &Bound<'_, PyAny>) -> Outcome<Option<u64>> {
        match plain_bytes(pattern) {
            Some(letters)
                if self.is_one_text
                    && letters.len() as u64 <= SHORT
                    && self.index.alphabet().is_plain(letters) =>
            {
                guarded(|| Ok(Some(self.index.count(letters)?)))
            }
            _ => Ok(None),
        }
    }

    fn info(&self, py: Python<'_>, report: Py<PyAny>) -> Outcome<String> {
        let index = self.shared();
        run(py, report.into(), move |_| Ok(index.report()?.to_json()))
    }

    fn verify(&self, py: Python<'_>, report: Py<PyAny>) -> Outcome {
        let index = self.shared();
        run(py, report.into(), move |_| Ok(index.verify()?))
    }

    fn records(&self) -> Vec<String> {
        let names =
            (0..self.index.record_count()).filter_map(|record| self.index.record_name(record));
        names.map(|name| escape(name).into_owned()).collect()
    }

    fn lengths(&self) -> Vec<u64> {
        let records = 0..self.index.record_count();
        records
            .filter_map(|record| self.index.record_len(record))
            .collect()
    }

    /// Without `start` and `end`, `text` may be any region.
    fn extract(
        &self,
        text: &[u8],
        start: Option<u64>,
        end: Option<u64>,
        circular: bool,
        report: Bound<'_, PyAny>,
    ) -> Outcome<Letters> {
        let index = &self.index;
        let region = guarded(|| {
            Ok(match (start, end) {
                (None, None) if circular => index.circular_region(text)?,
                (None, None) => index.region(text)?,
                _ => index.region_of(text, start.unwrap_or(0), end, circular)?,
            })
        })?;
        if region.end - region.start <= SHORT {
            return guarded(|| letters_of(index, region, Strand::Forward));
        }
        let index = self.shared();
        run(report.py(), report.unbind().into(), move |_| {
            letters_of(&index, region, Strand::Forward)
        })
    }

    fn extract_file(
        &self,
        bed: PathBuf,
        stranded: bool,
        circular: bool,
        report: Bound<'_, PyAny>,
    ) -> Outcome<Vec<(String, Letters)>> {
        let index = self.shared();
        run(report.py(), report.unbind().into(), move |caller| {
            let mut rows = index.read_regions(bed)?.circular(circular);
            let mut all = Vec::new();
            while let Some(row) = rows.next_named(stranded)?
                && !caller.stop.is_stopped()
            {
                let letters = letters_of(&index, row.region, row.strand)?;
                all.push((escape(&row.name).into_owned(), letters));
            }
            if let Some(warning) = rows.warning() {
                caller.listener()(Event::Warning(&warning));
            }
            Ok(all)
        })
    }
}

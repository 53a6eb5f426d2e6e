//! The calls that give tables.

use std::sync::Mutex;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use sufstat::{Breakdown, Matching, Patterns, Query, Request, Stat, Strands};

use crate::column::Column;
use crate::errors::{Outcome, wrong_value};
use crate::index::Index;
use crate::job::{Caller, Job, Setup, run};
use crate::names::name_of;
use crate::options::{Options, Pair};
use crate::rows::{Header, Rows};
use crate::supply::Supply;

type Table = Vec<Column>;

/// The options that say how patterns are read and matched.
struct Asking {
    matching: Matching,
    strands: Strands,
    pattern_columns: Vec<String>,
    name_column: Option<String>,
}

impl Asking {
    fn new(options: &mut Options) -> Outcome<Self> {
        let strands = match options.either(["both_strands", "merge_strands"])? {
            [true, _] => Strands::Both,
            [_, true] => Strands::Merged,
            _ => Strands::Forward,
        };
        let matching = Matching::new()
            .strands(strands)
            .mismatches(options.take_or_default("mismatches")?)
            .exact_start(options.take_or_default("exact_start")?)
            .exact_end(options.take_or_default("exact_end")?)
            .iupac(options.take_or_default("iupac")?)
            .circular(options.take_or_default("circular")?);
        let amplicons = |matching: Matching, Pair(lengths)| matching.amplicons(lengths);
        Ok(Self {
            matching: options.apply("amplicons", matching, amplicons)?,
            strands,
            pattern_columns: options.take_or_default("pattern_column")?,
            name_column: options.take("name_column")?,
        })
    }

    fn patterns<'a>(self, query: &'a Query, caller: &Caller<Table>) -> Outcome<Patterns<'a>> {
        let mut patterns = query.patterns(&reporting(self.matching, caller))?;
        patterns.pattern_columns(self.pattern_columns);
        if let Some(column) = self.name_column {
            patterns.name_column(column);
        }
        Ok(patterns)
    }
}

fn reporting(matching: Matching, caller: &Caller<Table>) -> Matching {
    matching.setting_names(name_of).on_event(caller.listener())
}

fn request(names: &[String], options: &mut Options) -> Outcome<Request> {
    let request = Request::named(names)?;
    let request = options.apply("gap", request, |request, Pair(gap)| request.gap(gap))?;
    options.apply::<String, _>("within", request, Request::within)
}

#[pyfunction]
pub fn stats(
    function: &str,
    index: &Index,
    supply: Py<Supply>,
    names: Vec<String>,
    options: Bound<'_, PyDict>,
    report: Py<PyAny>,
) -> Outcome<Table> {
    let py = options.py();
    let mut options = Options::new(function, options);
    let request = request(&names, &mut options)?;
    let asking = Asking::new(&mut options)?;
    let mut breakdown = match options.either(["per_record", "per_file"])? {
        [true, _] => Breakdown::new().per_record(),
        [_, true] => Breakdown::new().per_file(),
        _ => Breakdown::new(),
    };
    if options.take_or_default("per_distance")? {
        breakdown = breakdown.per_distance();
    }
    let setup = Setup {
        threads: options.threads()?,
        supply: Some(supply),
        report,
    };
    options.finish()?;
    let index = index.shared();
    run(py, setup, move |caller| {
        let matching = reporting(asking.matching.clone(), caller);
        let query = index.prepare_for(&request.stop_on(&caller.stop), &matching)?;
        let header = Header::new(&breakdown.headings(asking.strands), query.stats());
        let mut patterns = asking.patterns(&query, caller)?;
        let mut table = Rows::default();
        while let Some(given) = caller.take() {
            given.add_to(&mut patterns)?;
            patterns.count(
                breakdown,
                |rows: &mut Rows, row| rows.push_row(&header, row, &index),
                |rows| table.append(&header, rows),
            )?;
        }
        Ok(table.finish(&header))
    })
}

#[pyfunction]
pub fn frequent(
    index: &Index,
    names: Vec<String>,
    options: Bound<'_, PyDict>,
    report: Py<PyAny>,
) -> Outcome<Table> {
    let py = options.py();
    let mut options = Options::new("frequent", options);
    let request = request(&names, &mut options)?;
    let by: Option<String> = options.take("by")?;
    let by = by.map_or(Ok(Stat::COUNT), |name| name.parse())?;
    let top = options.take("top")?.unwrap_or(usize::MAX);
    let least = options.take_or_default("min_length")?;
    let greatest = options.take("max_length")?.unwrap_or(u64::MAX);
    if least > greatest {
        return wrong_value("`min_length` is greater than `max_length`");
    }
    let setup = Setup {
        threads: options.threads()?,
        ..report.into()
    };
    options.finish()?;
    let index = index.shared();
    run(py, setup, move |caller| {
        let matching = reporting(Matching::new(), caller);
        let query = index.prepare_for(&request.stop_on(&caller.stop), &matching)?;
        let header = Header::new(&Breakdown::new().headings(Strands::Forward), query.stats());
        let mut table = Rows::default();
        query.frequent_rows(
            by,
            least..=greatest,
            top,
            |rows: &mut Rows, row| rows.push_row(&header, row, &index),
            |rows| table.append(&header, rows),
        )?;
        Ok(table.finish(&header))
    })
}

/// The last batch has fewer than `batch_size` rows, and may have none.
#[pyfunction]
pub fn locate(
    index: &Index,
    supply: Py<Supply>,
    batch_size: usize,
    options: Bound<'_, PyDict>,
    report: Py<PyAny>,
) -> Outcome<Batches> {
    let py = options.py();
    let mut options = Options::new("locate", options);
    let request = options.apply::<String, _>("within", Request::new([]), Request::within)?;
    let asking = Asking::new(&mut options)?;
    let is_nonoverlapping = options.take_or_default("nonoverlapping")?;
    let setup = Setup {
        threads: options.threads()?,
        supply: Some(supply),
        report,
    };
    options.finish()?;
    let index = index.shared();
    let job = Job::start(py, setup, move |caller| {
        let query = index.prepare(&request.stop_on(&caller.stop))?;
        let mut patterns = asking.patterns(&query, caller)?;
        if is_nonoverlapping {
            patterns = patterns.nonoverlapping();
        }
        let header = Header::of_hits();
        let mut rows = Rows::default();
        while let Some(given) = caller.take() {
            given.add_to(&mut patterns)?;
            patterns.locate(|hit| {
                rows.push_hit(&header, hit);
                if rows.len() < batch_size {
                    return Ok(());
                }
                caller.give(std::mem::take(&mut rows).finish(&header))
            })?;
        }
        caller.give(rows.finish(&header))
    })?;
    Ok(Batches(Mutex::new(job)))
}

/// The mutex only makes it `Sync`. Python's borrow check keeps a second thread out.
#[pyclass(module = "sufstat._native")]
pub struct Batches(Mutex<Job<Table>>);

#[pymethods]
impl Batches {
    fn take(&mut self, py: Python<'_>) -> Outcome<Option<Table>> {
        self.0.get_mut().map_or(Ok(None), |job| job.next(py))
    }
}

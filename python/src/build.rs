//! Building and joining.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use sufstat::{Builder, Event, Source, parse_size};

use crate::errors::{Outcome, wrong_value};
use crate::index::Index;
use crate::job::run;
use crate::names::name_of;
use crate::options::{Options, Pair};

/// A record in memory. Tokens come as their bytes, four for each.
#[derive(FromPyObject)]
pub struct Record {
    name: PyBackedBytes,
    content: PyBackedBytes,
    are_tokens: bool,
}

impl From<Record> for Source {
    fn from(record: Record) -> Self {
        if !record.are_tokens {
            return Self::record(&*record.name, &*record.content);
        }
        let (words, _) = record.content.as_chunks();
        let tokens: Vec<u32> = words.iter().copied().map(u32::from_ne_bytes).collect();
        Self::tokens(&*record.name, tokens)
    }
}

#[derive(FromPyObject)]
enum Weights {
    /// Eight bytes for each.
    Values(PyBackedBytes),
    File(PathBuf),
}

fn with_weights(mut builder: Builder, options: &mut Options) -> Outcome<Builder> {
    let is_from_quality = options.take_or_default("weights_from_quality")?;
    builder = match options.take("weights")? {
        Some(_) if is_from_quality => {
            return wrong_value("`weights` cannot be used with `weights_from_quality`");
        }
        Some(Weights::File(path)) => builder.weights_file(path),
        Some(Weights::Values(bytes)) => {
            let (words, _) = bytes.as_chunks();
            let values = words.iter().copied().map(f64::from_ne_bytes);
            builder.weights(values.collect::<std::sync::Arc<[f64]>>())
        }
        None if is_from_quality => builder.weights_from_quality(),
        None => builder,
    };
    builder = options.apply("quality_offset", builder, Builder::quality_offset)?;
    options.apply("moments", builder, Builder::moments)
}

fn builder(options: &mut Options) -> Outcome<Builder> {
    let mut builder = Builder::new()
        .lcp(!options.take_or_default::<bool>("no_lcp")?)
        .repetitive(options.take_or_default("repetitive")?)
        .keep_text(options.take_or_default("keep_text")?)
        .qualify_names(options.take_or_default("qualify_names")?)
        .ungap(options.take_or_default("ungap")?)
        .split(options.take_or_default("split")?);
    if let Some(alphabet) = options.take::<String>("alphabet")?
        && !alphabet.eq_ignore_ascii_case("auto")
    {
        builder = builder.alphabet(alphabet.parse()?);
    }
    if let Some(format) = options.take::<String>("input_format")? {
        builder = builder.input_format(format.parse()?);
    }
    if let Some(size) = options.take::<String>("max_memory")? {
        builder = match parse_size(&size) {
            Ok(bytes) => builder.max_memory(bytes),
            Err(why) => return wrong_value(format!("`max_memory` cannot be {size:?}: {why}")),
        };
    }
    for Pair(gap) in options.take_or_default::<Vec<_>>("gap")? {
        builder = builder.gap(gap);
    }
    for (name, path) in options.take_or_default::<Vec<(String, PathBuf)>>("within")? {
        builder = builder.within(name, path);
    }
    builder = options.apply("tau", builder, Builder::tau)?;
    builder = options.apply("sample", builder, Builder::sample)?;
    builder = options.apply("z", builder, Builder::z)?;
    builder = options.apply::<PathBuf, _>("variants", builder, Builder::variants)?;
    builder = options.apply::<PathBuf, _>("temp_dir", builder, Builder::temp_dir)?;
    builder = options.apply("threads", builder, Builder::threads)?;
    with_weights(builder, options)
}

#[pyfunction]
pub fn build(
    paths: Vec<PathBuf>,
    records: Vec<Record>,
    output: Option<PathBuf>,
    options: Bound<'_, PyDict>,
    report: Py<PyAny>,
) -> Outcome<Index> {
    let py = options.py();
    let mut options = Options::new("build", options);
    let builder = builder(&mut options)?.setting_names(name_of);
    let list: Option<PathBuf> = options.take("input_list")?;
    options.finish()?;
    let mut inputs: Vec<Source> = paths.into_iter().map(Source::from).collect();
    inputs.extend(records.into_iter().map(Source::from));
    run(py, report.into(), move |caller| {
        let builder = builder.on_event(caller.listener()).stop_on(&caller.stop);
        if let Some(list) = list {
            inputs.extend(Source::list(list)?);
        }
        let index = match output {
            Some(output) => builder.build_file(inputs, output)?,
            None => builder.build(inputs)?,
        };
        Ok(index.into())
    })
}

#[pyfunction]
pub fn join(
    py: Python<'_>,
    shards: Vec<PathBuf>,
    output: PathBuf,
    report: Py<PyAny>,
) -> Outcome<Index> {
    run(py, report.into(), move |caller| {
        let index = sufstat::Index::join(shards, output)?;
        for warning in index.warnings() {
            caller.listener()(Event::Warning(&warning));
        }
        Ok(index.into())
    })
}

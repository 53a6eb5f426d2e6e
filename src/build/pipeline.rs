//! The phases of a build, in order.

use super::Builder;
use super::advice::{Sizes, advise};
use super::arrays::{ArraysWriter, Job};
use super::budget::{BASE, Budget};
use super::prepare::{Prepared, prepare};
use super::progress::{Progress, Work};
use super::sizes::repetitive_tau;
use crate::annotation::Annotations;
use crate::annotation::run_budget::{RunBudget, RunSteps};
use crate::csa::{Forms, KeptText};
use crate::event::Phase;
use crate::forced::forced;
use crate::format::{Kind, NEWEST_VERSION, Writer};
use crate::input::bytes::stream::Watch;
use crate::repetitive::CellBits;
use crate::stats::Measure;
use crate::sys::spool::Scratch;
use crate::table::TableWriter;
use crate::text::buckets::{Buckets, LongestStripe};
use crate::text::distinct::distinct_strings;
use crate::text::gather::Pass;
use crate::{Error, Index, Result, Source};

pub fn run(options: &Builder, inputs: Vec<Source>, mut out: Writer) -> Result<Index> {
    let listener = &options.listener;
    if options.repetitive {
        out.version = NEWEST_VERSION;
    }
    out.scratch.brake = options.brake.clone();
    let threads = options.threads.unwrap_or_else(default_threads);
    let budget = Budget::new(options.max_memory, out.is_in_memory());
    // The pool's first thread takes over what the reading thread reserved.
    let watch = Watch {
        listener: listener.clone(),
        brake: options.brake.clone(),
        memory_cap: options.max_memory,
        reads_ahead: threads > 1 && budget.has_room_for(2, BASE),
    };
    let Prepared {
        mut text,
        codes,
        mut meta,
        demand,
        annotations_end,
    } = prepare(options, inputs, &mut out, &budget, &watch)?;

    text.brake = options.brake.clone();
    let stripe = forced().unwrap_or(LongestStripe::USUAL);
    let CellBits(cell_bits) = forced().unwrap_or(CellBits::USUAL);
    let forced_plan = forced();
    let forced_forms = forced();
    let RunSteps(run_steps) = forced().unwrap_or(RunSteps::usual(meta.span));
    let wanted = threads;
    let threads = demand.threads(&meta, &budget, wanted);
    let fewer = if threads < wanted {
        format!(", since the memory has no room for {wanted}")
    } else {
        String::new()
    };
    match budget.describe(threads) {
        Some(memory) => listener.note(format_args!("{memory}; threads: {threads}{fewer}")),
        None if threads < wanted => listener.note(format_args!("threads: {threads}{fewer}")),
        None => {}
    }
    let runs = start_threads(threads)?.install(|| {
        listener.progress(Phase::Sampling, 0, 1);
        let buckets = Buckets::new(&text, stripe)?;
        if options.repetitive && options.tau.is_none() {
            meta.tau = repetitive_tau(meta.tau, buckets.letters(), distinct_strings(&buckets)?);
        }
        let plan = forced_plan.unwrap_or_else(|| demand.plan(&meta, &budget, threads, &buckets));
        let sigma = codes.sigma();
        let forms = forced_forms.unwrap_or_else(|| Forms::choose(&buckets, sigma, meta.sample));
        meta.rows = buckets.rows();
        if options.repetitive {
            meta.superblock_bits = cell_bits;
        } else {
            meta.superblock_bits = forms.superblock_bits;
            meta.prefix_letters = forms.prefix_letters;
        }
        let run_budget = RunBudget::new(run_steps * Measure::walked(&meta));
        let annotations =
            Annotations::load(&out.snapshot(annotations_end)?, &meta)?.for_building(run_budget);
        let job = Job {
            buckets: &buckets,
            annotations: &annotations,
            sigma,
            meta: &meta,
            forms,
            plan: &plan,
            listener,
            progress: &Progress::new(listener, meta.rows),
        };
        if plan.together {
            return write_arrays_beside_table(job, &mut out);
        }
        let runs = write_arrays(job, &mut out)?;
        finish_table(job, table_alone(job, &out.scratch)?, &mut out)?;
        Ok(runs)
    })?;
    meta.runs = options.repetitive.then_some(runs);
    if !out.is_in_memory() {
        let sizes = Sizes {
            file: out.len(),
            common: annotations_end,
            runs,
        };
        advise(&meta, sizes, listener);
    }

    listener.progress(Phase::Saving, 0, 1);
    if options.keep_text {
        KeptText::write(&mut out, &text)?;
    }
    drop(text);
    codes.write(&mut out)?;
    out.meta(&meta)?;
    options.brake.check()?;
    Index::of_one(out.finish(Kind::Index)?)
}

/// Gives the number of runs in the BWT.
fn write_arrays(job: Job, out: &mut Writer) -> Result<u64> {
    let mut arrays = ArraysWriter::new(job, out)?;
    job.buckets
        .for_each_pass(job.plan.gathered, |pass| arrays.take_pass(pass))?;
    arrays.finish()
}

/// As `write_arrays`, with the table in the same passes. Each has steps for one thread, during which
/// the others work on the other.
fn write_arrays_beside_table(job: Job, out: &mut Writer) -> Result<u64> {
    let scratch = out.scratch.clone();
    let (arrays, table) = rayon::join(|| ArraysWriter::new(job, out), || new_table(job, &scratch));
    let mut arrays = arrays?;
    let mut table = table?;
    job.buckets.for_each_pass(job.plan.gathered, |pass| {
        let (sorted, tabulated) = rayon::join(
            || arrays.take_pass(pass),
            || tabulate(job, &mut table, pass),
        );
        sorted.and(tabulated)
    })?;
    let runs = arrays.finish()?;
    finish_table(job, table, out)?;
    Ok(runs)
}

fn new_table<'a>(job: Job<'a>, scratch: &Scratch) -> Result<TableWriter<'a>> {
    TableWriter::new(
        job.buckets,
        job.annotations,
        job.meta,
        job.plan.walk,
        scratch,
        job.listener,
    )
}

fn tabulate(job: Job, table: &mut TableWriter, pass: &Pass) -> Result<()> {
    table.take_pass(pass, |row| job.progress.reach(Work::Tabulating, row))
}

fn table_alone<'a>(job: Job<'a>, scratch: &Scratch) -> Result<TableWriter<'a>> {
    let mut table = new_table(job, scratch)?;
    job.buckets
        .for_each_pass(job.plan.gathered, |pass| tabulate(job, &mut table, pass))?;
    Ok(table)
}

/// If the table overran its budget, it is made again.
fn finish_table<'a>(job: Job<'a>, mut table: TableWriter<'a>, out: &mut Writer) -> Result<()> {
    let budget = job.annotations.run_budget.as_ref();
    let Some(length) = budget.and_then(RunBudget::cut_if_overrun) else {
        return table.finish(out).map(drop);
    };
    drop(table);
    table = table_alone(job, &out.scratch)?;
    let left_out = table.finish(out)?;
    job.listener.note(format_args!(
        "left out {left_out} answer(s) for patterns of {length} or more letters in very long runs; they are still exact, but locate every occurrence"
    ));
    Ok(())
}

/// Outside a pool, asking rayon would start its global one, whose idle threads cost memory.
fn default_threads() -> usize {
    match rayon::current_thread_index() {
        Some(_) => rayon::current_num_threads(),
        None => std::thread::available_parallelism().map_or(1, usize::from),
    }
}

pub fn start_threads(threads: usize) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| Error::memory(format_args!("cannot start {threads} threads: {cause}")))
}

//! The phases of a build, in order.

use super::Builder;
use super::arrays::{ArraysWriter, Job};
use super::budget::{BASE, Budget};
use super::prepare::{Prepared, prepare};
use super::progress::{Progress, Work};
use crate::annotation::Annotations;
use crate::annotation::run_budget::{RunBudget, RunSteps};
use crate::csa::{Forms, KeptText};
use crate::event::Phase;
use crate::forced::forced;
use crate::format::{Kind, Writer};
use crate::input::bytes::stream::Watch;
use crate::stats::Measure;
use crate::table::TableWriter;
use crate::text::buckets::{Buckets, LongestStripe};
use crate::text::gather::Pass;
use crate::{Error, Index, Result, Source};

pub fn run(options: &Builder, inputs: Vec<Source>, mut out: Writer) -> Result<Index> {
    let listener = &options.listener;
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
    start_threads(threads)?.install(|| {
        listener.progress(Phase::Sampling, 0, 1);
        let buckets = Buckets::new(&text, stripe)?;
        let plan = forced_plan.unwrap_or_else(|| demand.plan(&meta, &budget, threads, &buckets));
        let sigma = codes.sigma();
        let forms = forced_forms.unwrap_or_else(|| Forms::choose(&buckets, sigma, meta.sample));
        meta.rows = buckets.rows();
        meta.superblock_bits = forms.superblock_bits;
        meta.prefix_letters = forms.prefix_letters;
        let run_budget = RunBudget::new(run_steps * Measure::walked(&meta));
        let annotations =
            Annotations::load(&out.snapshot(annotations_end)?, &meta)?.for_building(run_budget);
        let job = Job {
            buckets: &buckets,
            sigma,
            meta: &meta,
            forms,
            plan: &plan,
            listener,
            progress: &Progress::new(listener, meta.rows),
        };
        write_arrays_and_table(job, &annotations, &mut out)
    })?;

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

fn write_arrays_and_table(job: Job, annotations: &Annotations, out: &mut Writer) -> Result<()> {
    let Job { buckets, plan, .. } = job;
    let scratch = out.scratch.clone();
    let new_table = || {
        TableWriter::new(
            buckets,
            annotations,
            job.meta,
            plan.walk,
            &scratch,
            job.listener,
        )
    };
    let table_alone = || -> Result<_> {
        let mut table = new_table()?;
        buckets.for_each_pass(plan.gathered, |pass| tabulate(job, &mut table, pass))?;
        Ok(table)
    };
    let mut table = if plan.together {
        write_arrays_beside(job, out, new_table)?
    } else {
        let mut arrays = ArraysWriter::new(job, out)?;
        buckets.for_each_pass(plan.gathered, |pass| arrays.take_pass(pass))?;
        arrays.finish()?;
        table_alone()?
    };
    let too_long = annotations
        .run_budget
        .as_ref()
        .and_then(RunBudget::cut_if_overrun);
    if too_long.is_some() {
        drop(table);
        table = table_alone()?;
    }
    let left_out = table.finish(out)?;
    if let Some(length) = too_long {
        job.listener.note(format_args!(
        "left out {left_out} answer(s) for patterns of {length} or more letters in very long runs; they are still exact, but locate every occurrence"
    ));
    }
    Ok(())
}

fn tabulate(job: Job, table: &mut TableWriter, pass: &Pass) -> Result<()> {
    table.take_pass(pass, |row| job.progress.reach(Work::Tabulating, row))
}

/// The sort and the table share their passes. Each has steps for one thread, during which the others
/// work on the other.
fn write_arrays_beside<'a>(
    job: Job,
    out: &mut Writer,
    new_table: impl FnOnce() -> Result<TableWriter<'a>> + Send,
) -> Result<TableWriter<'a>> {
    let (arrays, table) = rayon::join(|| ArraysWriter::new(job, out), new_table);
    let mut arrays = arrays?;
    let mut table = table?;
    job.buckets.for_each_pass(job.plan.gathered, |pass| {
        let (sorted, tabulated) = rayon::join(
            || arrays.take_pass(pass),
            || tabulate(job, &mut table, pass),
        );
        sorted.and(tabulated)
    })?;
    arrays.finish()?;
    Ok(table)
}

/// Outside a pool, asking rayon would start its global one, whose idle threads cost memory.
fn default_threads() -> usize {
    match rayon::current_thread_index() {
        Some(_) => rayon::current_num_threads(),
        None => std::thread::available_parallelism().map_or(1, usize::from),
    }
}

fn start_threads(threads: usize) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| Error::memory(format_args!("cannot start {threads} threads: {cause}")))
}

//! The phases of a build, in order. Each frees its memory before the next takes any.

use super::Builder;
use super::plan::{Budget, Plan};
use super::prepare::{Prepared, prepare};
use crate::annotation::Annotations;
use crate::csa::{CsaWriter, Forms, KeptText, LcpWriter};
use crate::event::Listener;
use crate::format::meta::Meta;
use crate::format::{Kind, Writer};
use crate::sort::{Sorter, Suffix};
use crate::table::write_table;
use crate::text::buckets::Buckets;
use crate::{Error, Index, Result, Source};

pub fn run(options: &Builder, inputs: Vec<Source>, mut out: Writer) -> Result<Index> {
    let threads = options.threads.unwrap_or_else(default_threads);
    let listener = &options.listener;
    let mut budget = Budget::new(options.max_memory, threads);
    if out.is_in_memory() {
        // The letters as read, and the index itself, need the rest.
        budget.bytes /= 3;
    }
    let Prepared {
        text,
        codes,
        mut meta,
        demand,
        annotations_end,
    } = prepare(options, inputs, &mut out, budget)?;

    let plan = options
        .forced_plan
        .unwrap_or_else(|| demand.plan(&meta, budget, threads, listener));
    start_threads(plan.threads)?.install(|| {
        listener.progress("sampling", 0, 0);
        let buckets = Buckets::new(&text, plan.longest_stripe)?;
        meta.rows = buckets.rows();
        let forms = match options.forced_forms {
            Some(forms) => forms,
            None => Forms::choose(&buckets, codes.sigma(), meta.sample)?,
        };
        meta.superblock_bits = forms.superblock_bits;
        meta.prefix_letters = forms.prefix_letters;
        write_suffix_array(
            &mut out,
            &buckets,
            codes.sigma(),
            &meta,
            forms,
            &plan,
            listener,
        )?;
        listener.progress("tabulating", 0, meta.rows);
        let annotations = Annotations::load(&out.snapshot(annotations_end)?, &meta)?;
        write_table(&mut out, &buckets, &annotations, &meta, plan.walk, listener)
    })?;
    if options.keep_text {
        KeptText::write(&mut out, &text, codes.sigma())?;
    }
    drop(text);
    listener.progress("saving", 0, 0);
    codes.write(&mut out)?;
    out.meta(&meta)?;
    Index::of_one(out.finish(Kind::Index)?)
}

/// Outside a pool, asking rayon would start its global one, whose idle threads cost memory.
fn default_threads() -> usize {
    match rayon::current_thread_index() {
        Some(_) => rayon::current_num_threads(),
        None => std::thread::available_parallelism().map_or(1, usize::from),
    }
}

fn write_suffix_array(
    out: &mut Writer,
    buckets: &Buckets,
    sigma: u32,
    meta: &Meta,
    forms: Forms,
    plan: &Plan,
    listener: &Listener,
) -> Result<()> {
    let sorter = Sorter::prepare(buckets, plan.sort)?;
    let scratch = out.scratch.clone();
    let mut lcp = if meta.lcp {
        Some(LcpWriter::new(meta.span, &scratch, plan.reorder_bytes))
    } else {
        None
    };
    let mut csa = CsaWriter::new(out, buckets, sigma, meta, forms)?;
    let mut done = 0;
    sorter.run(&scratch, |suffixes: &[Suffix]| {
        // In pieces, so that the second writer finds them in the cache.
        for suffixes in suffixes.chunks(1 << 14) {
            csa.push(out, suffixes)?;
            if let Some(lcp) = &mut lcp {
                lcp.push(suffixes)?;
            }
        }
        done += suffixes.len() as u64;
        listener.progress("sorting", done, meta.rows);
        Ok(())
    })?;
    csa.finish(out, plan.reorder_bytes.div_ceil(8))?;
    if let Some(lcp) = lcp {
        lcp.finish(out, forms.lcp_runs)?;
    }
    Ok(())
}

fn start_threads(threads: usize) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| Error::memory(format_args!("cannot start {threads} threads: {cause}")))
}

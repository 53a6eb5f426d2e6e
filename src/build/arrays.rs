//! Sorts the suffixes, and writes an index of either kind from them.

use super::plan::Plan;
use super::progress::{Progress, Work};
use crate::Result;
use crate::annotation::Annotations;
use crate::csa::{CsaWriter, Forms, LcpWriter};
use crate::event::Listener;
use crate::format::Writer;
use crate::format::meta::Meta;
use crate::repetitive::RepetitiveWriter;
use crate::sort::{Sorter, Suffix};
use crate::text::buckets::Buckets;
use crate::text::gather::Pass;

/// What the phases after packing share.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub buckets: &'a Buckets<'a>,
    pub annotations: &'a Annotations,
    pub sigma: u32,
    pub meta: &'a Meta,
    pub forms: Forms,
    pub plan: &'a Plan,
    pub listener: &'a Listener,
    pub progress: &'a Progress<'a>,
}

pub struct ArraysWriter<'a> {
    sorter: Sorter<'a>,
    sink: Sink<'a>,
}

enum Kind<'a> {
    Csa(Box<CsaWriter<'a>>),
    Repetitive(Box<RepetitiveWriter<'a>>),
}

/// Takes the sorted suffixes.
struct Sink<'a> {
    job: Job<'a>,
    out: &'a mut Writer,
    kind: Kind<'a>,
    lcp: Option<LcpWriter>,
    rows: u64,
    /// The runs of the BWT so far, and the letter of the last.
    runs: u64,
    letter: u32,
}

impl Sink<'_> {
    fn push(&mut self, suffixes: &[Suffix]) -> Result<()> {
        // In pieces, so that the second writer finds them in the cache.
        for suffixes in suffixes.chunks(1 << 11) {
            match &mut self.kind {
                Kind::Csa(csa) => csa.push(self.out, suffixes)?,
                Kind::Repetitive(repetitive) => repetitive.push(self.out, suffixes)?,
            }
            if let Some(lcp) = &mut self.lcp {
                lcp.push(suffixes)?;
            }
            self.count_runs(suffixes);
        }
        self.rows += suffixes.len() as u64;
        self.job.progress.reach(Work::Sorting, self.rows);
        Ok(())
    }

    fn count_runs(&mut self, suffixes: &[Suffix]) {
        let mut letter = self.letter;
        let mut runs = 0;
        for suffix in suffixes {
            runs += u64::from(suffix.before() != letter);
            letter = suffix.before();
        }
        self.letter = letter;
        self.runs += runs;
    }
}

impl<'a> ArraysWriter<'a> {
    pub fn new(job: Job<'a>, out: &'a mut Writer) -> Result<Self> {
        let Job { buckets, meta, .. } = job;
        let mut sorter = Sorter::new(buckets, job.plan.sort, &out.scratch)?;
        let kind = if meta.runs.is_some() {
            let writer = RepetitiveWriter::new(out, buckets, job.annotations, meta)?;
            Kind::Repetitive(Box::new(writer))
        } else {
            let writer = CsaWriter::new(out, buckets, job.sigma, meta, job.forms)?;
            Kind::Csa(Box::new(writer))
        };
        let new_lcp = || LcpWriter::new(meta.span, &out.scratch, job.plan.reorder_bytes);
        let mut sink = Sink {
            job,
            lcp: meta.lcp.then(new_lcp),
            out,
            kind,
            rows: 0,
            runs: 0,
            letter: 0,
        };
        sorter.start(&mut |suffixes| sink.push(suffixes))?;
        Ok(Self { sorter, sink })
    }

    /// Takes the passes in order.
    pub fn take_pass(&mut self, pass: &Pass) -> Result<()> {
        self.sorter
            .sort_pass(pass, &mut |suffixes| self.sink.push(suffixes))
    }

    /// Gives the number of runs in the BWT.
    pub fn finish(self) -> Result<u64> {
        let Self {
            mut sorter,
            mut sink,
        } = self;
        sorter.finish(&mut |suffixes| sink.push(suffixes))?;
        drop(sorter);
        let memory = sink.job.plan.reorder_bytes;
        match sink.kind {
            Kind::Csa(csa) => csa.finish(sink.out, memory.div_ceil(8))?,
            Kind::Repetitive(repetitive) => repetitive.finish(sink.out, sink.runs, memory)?,
        }
        if let Some(lcp) = sink.lcp {
            lcp.finish(sink.out, sink.job.forms.lcp_runs)?;
        }
        Ok(sink.runs)
    }
}

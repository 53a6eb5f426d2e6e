//! Sorts the suffixes, and writes the suffix array and the LCP array from them.

use super::plan::Plan;
use super::progress::{Progress, Work};
use crate::Result;
use crate::csa::{CsaWriter, Forms, LcpWriter};
use crate::event::Listener;
use crate::format::Writer;
use crate::format::meta::Meta;
use crate::sort::{Sorter, Suffix};
use crate::text::buckets::Buckets;
use crate::text::gather::Pass;

/// What the phases after packing share.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub buckets: &'a Buckets<'a>,
    pub sigma: u32,
    pub meta: &'a Meta,
    pub forms: Forms,
    pub plan: &'a Plan,
    pub listener: &'a Listener,
    pub progress: &'a Progress<'a>,
}

pub struct ArraysWriter<'a> {
    sorter: Sorter<'a>,
    rows: Rows<'a>,
}

/// Takes the sorted suffixes.
struct Rows<'a> {
    job: Job<'a>,
    out: &'a mut Writer,
    csa: CsaWriter<'a>,
    lcp: Option<LcpWriter>,
    done: u64,
}

impl Rows<'_> {
    fn push(&mut self, suffixes: &[Suffix]) -> Result<()> {
        // In pieces, so that the second writer finds them in the cache.
        for suffixes in suffixes.chunks(1 << 11) {
            self.csa.push(self.out, suffixes)?;
            if let Some(lcp) = &mut self.lcp {
                lcp.push(suffixes)?;
            }
        }
        self.done += suffixes.len() as u64;
        self.job.progress.reach(Work::Sorting, self.done);
        Ok(())
    }
}

impl<'a> ArraysWriter<'a> {
    pub fn new(job: Job<'a>, out: &'a mut Writer) -> Result<Self> {
        let mut sorter = Sorter::new(job.buckets, job.plan.sort, &out.scratch)?;
        let csa = CsaWriter::new(out, job.buckets, job.sigma, job.meta, job.forms)?;
        let mut lcp = None;
        if job.meta.lcp {
            lcp = Some(LcpWriter::new(
                job.meta.span,
                &out.scratch,
                job.plan.reorder_bytes,
            ));
        }
        let mut rows = Rows {
            job,
            out,
            csa,
            lcp,
            done: 0,
        };
        sorter.start(&mut |suffixes| rows.push(suffixes))?;
        Ok(Self { sorter, rows })
    }

    /// Takes the passes in order.
    pub fn take_pass(&mut self, pass: &Pass) -> Result<()> {
        self.sorter
            .sort_pass(pass, &mut |suffixes| self.rows.push(suffixes))
    }

    pub fn finish(self) -> Result<()> {
        let Self {
            mut sorter,
            mut rows,
        } = self;
        sorter.finish(&mut |suffixes| rows.push(suffixes))?;
        drop(sorter);
        let Rows {
            job, out, csa, lcp, ..
        } = rows;
        csa.finish(out, job.plan.reorder_bytes.div_ceil(8))?;
        if let Some(lcp) = lcp {
            lcp.finish(out, job.forms.lcp_runs)?;
        }
        Ok(())
    }
}

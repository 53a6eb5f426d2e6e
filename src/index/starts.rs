//! From the rows of patterns to their ascending starts, in bounded memory.

use bitvec::prelude::*;
use rayon::prelude::*;

use super::matches::{InPart, occurrence_count};
use super::part::Part;
use crate::Result;

/// Rows of small ranges that are located together.
pub const BATCH_ROWS: u64 = 4096;
/// Positions in one step of a walk along the text, and in one chunk handed on.
const CHUNK: u64 = 1 << 18;

/// Sorts located starts. In a weighted sequence they become distinct positions of the sequence.
fn tidy<'s>(part: &Part, starts: &'s mut [u64], length: u64) -> Result<&'s [u64]> {
    if let Some(matrix) = &part.annotations.uncertain {
        for start in starts.iter_mut() {
            *start = matrix.project(*start);
        }
        starts.sort_unstable();
        let mut distinct = 0;
        for at in 0..starts.len() {
            starts[distinct] = starts[at];
            distinct += usize::from(starts.get(at + 1) != Some(&starts[at]));
        }
        return Ok(&starts[..distinct]);
    }
    starts.sort_unstable();
    let distinct = starts
        .windows(2)
        .fold(true, |distinct, pair| distinct & (pair[0] < pair[1]));
    if distinct
        && starts
            .last()
            .is_none_or(|last| last + length < part.csa.span)
    {
        Ok(starts)
    } else {
        Err(part.csa.damaged())
    }
}

/// The rows of several patterns, waiting to be located together.
pub struct Batch<T> {
    rows: Vec<u64>,
    /// The positions that are known already.
    positions: Vec<u64>,
    patterns: Vec<Waiting<T>>,
}

struct Waiting<T> {
    tag: T,
    rows: usize,
    positions: usize,
    length: u64,
}

impl<T> Batch<T> {
    pub fn new() -> Self {
        Self {
            rows: Vec::new(),
            positions: Vec::new(),
            patterns: Vec::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, tag: T, found: &[InPart], length: u64) {
        let rows_before = self.rows.len();
        let positions_before = self.positions.len();
        for found in found {
            self.rows.extend(found.rows());
            self.positions.extend(found.position());
        }
        self.patterns.push(Waiting {
            tag,
            rows: self.rows.len() - rows_before,
            positions: self.positions.len() - positions_before,
            length,
        });
    }

    pub fn is_full(&self) -> bool {
        (self.rows.len() + self.positions.len()) as u64 >= BATCH_ROWS
    }

    /// Calls `visit` with each pattern's tag and ascending starts.
    pub fn drain(
        &mut self,
        part: &Part,
        mut visit: impl FnMut(T, &[u64]) -> Result<()>,
    ) -> Result<()> {
        part.csa.locate(&mut self.rows)?;
        let mut of_rows = &mut self.rows[..];
        let mut known = &self.positions[..];
        let mut both = Vec::new();
        for pattern in self.patterns.drain(..) {
            let mut starts = of_rows.split_off_mut(..pattern.rows).expect("as pushed");
            if pattern.positions > 0 {
                both.clear();
                both.extend_from_slice(starts);
                both.extend_from_slice(known.split_off(..pattern.positions).expect("as pushed"));
                starts = &mut both;
            }
            visit(pattern.tag, tidy(part, starts, pattern.length)?)?;
        }
        self.rows.clear();
        self.positions.clear();
        Ok(())
    }
}

/// The ascending starts of one pattern in one part, a chunk at a time.
///
/// Up to a limit they are located and sorted. Past it, the text is walked from its ISA samples
/// and each position's row is tested, which needs no memory and at most 16 times the steps.
pub struct Ascending<'a> {
    part: &'a Part,
    found: &'a [InPart],
    length: u64,
    walks: bool,
    starts: Vec<u64>,
    /// The next position of a walk, or the next of the sorted starts.
    next: Option<u64>,
}

impl<'a> Ascending<'a> {
    pub fn new(part: &'a Part, found: &'a [InPart], length: u64, most_sorted: u64) -> Self {
        Self {
            part,
            found,
            length,
            walks: occurrence_count(found) > most_sorted,
            starts: Vec::new(),
            next: None,
        }
    }

    pub fn next_chunk(&mut self) -> Result<Option<&[u64]>> {
        if self.next.is_none() && !self.walks {
            self.locate_all()?;
        }
        let from = self.next.unwrap_or(0);
        let end = if self.walks {
            self.part.records().span()
        } else {
            self.starts.len() as u64
        };
        let to = end.min(from + CHUNK);
        self.next = Some(to);
        if from == to {
            return Ok(None);
        }
        if self.walks {
            self.walk(from, to);
            return Ok(Some(&self.starts));
        }
        Ok(Some(&self.starts[from as usize..to as usize]))
    }

    /// Sets `starts` to those in `from..to`.
    fn walk(&mut self, from: u64, to: u64) {
        let csa = &self.part.csa;
        let mut hits = bitvec![0; (to - from) as usize];
        // A weighted sequence has several strings, one after another.
        for base in (0..csa.span).step_by(self.part.records().span() as usize) {
            csa.walk(base + from..base + to, |position, row, _| {
                let after = self.found.partition_point(|found| found.rows().end <= row);
                if self
                    .found
                    .get(after)
                    .is_some_and(|found| found.rows().start <= row)
                {
                    hits.set((position - base - from) as usize, true);
                }
            });
        }
        for position in self.found.iter().filter_map(InPart::position) {
            if (from..to).contains(&position) {
                hits.set((position - from) as usize, true);
            }
        }
        self.starts.clear();
        self.starts
            .extend(hits.iter_ones().map(|offset| from + offset as u64));
    }

    fn locate_all(&mut self) -> Result<()> {
        self.starts
            .reserve_exact(occurrence_count(self.found) as usize);
        for found in self.found {
            self.starts.extend(found.rows());
        }
        if self.starts.len() > 1 << 16 && rayon::current_num_threads() > 1 {
            self.starts
                .par_chunks_mut(1 << 14)
                .try_for_each(|rows| self.part.csa.locate(rows))?;
        } else {
            self.part.csa.locate(&mut self.starts)?;
        }
        self.starts
            .extend(self.found.iter().filter_map(InPart::position));
        let distinct = tidy(self.part, &mut self.starts, self.length)?.len();
        self.starts.truncate(distinct);
        Ok(())
    }
}

//! Finds the ranges of rows whose records or files are not the usual number.
//!
//! The ranges of all patterns are nested. Those that the latest row is in wait on a stack. A row that
//! repeats the unit of an earlier one is counted in the smallest range that holds both, and a range
//! hands its counts to the one around it when it ends (Hui).

use super::units::{LONGEST, SHORTEST, Units};
use crate::Result;
use crate::annotation::Annotations;
use crate::format::Writer;
use crate::sort::Suffix;
use crate::succinct::{ColumnsWriter, SortedWriter};
use crate::sys::map::Buffer;
use crate::sys::spool::{Scratch, Spool};
use crate::text::records::Records;
use crate::text::units::{Cells, Unit};

/// The rows that share `depth` letters, from `start` on.
#[derive(Clone, Copy, Default)]
struct Open {
    depth: u64,
    start: u64,
    /// Rows whose record, and whose file, an earlier row of it has.
    repeats: [u64; 2],
}

/// The latest row of each record, or of each file.
struct Latest<'a> {
    units: &'a Records,
    cells: Option<&'a Cells>,
    /// One more than the row, so that 0 is none.
    rows: Buffer<u64>,
}

pub struct UnitsWriter<'a> {
    all: Units,
    /// For records, and for files if there are several.
    latest: Vec<Latest<'a>>,
    /// The innermost range, and those around it. The outermost has depth 0, and starts where the rows
    /// last shared fewer than `SHORTEST` letters. What lies between two such places is a *block*.
    innermost: Open,
    outer: Vec<Open>,
    row: u64,
    /// End row, rows, records and files.
    exceptions: Spool,
    in_block: u64,
    /// Start, end and number of exceptions of each block that has some.
    blocks: Spool,
    /// The exceptions in the blocks that have from 2^k to 2^(k + 1) of them.
    by_block_size: [u64; 64],
    /// The ranges of depth `LONGEST` with two rows in one record, and with two records in one file.
    twice_in: [Spool; 2],
}

impl<'a> UnitsWriter<'a> {
    /// `None` if there is nothing to count.
    pub fn new(annotations: &'a Annotations, scratch: &Scratch) -> Result<Option<Self>> {
        let mut latest = Vec::new();
        for unit in [Unit::Record, Unit::File] {
            if let Some(units) = annotations.units(unit) {
                latest.push(Latest {
                    units,
                    cells: annotations.aids(unit).cells.as_ref(),
                    rows: Buffer::zeroed(units.len() as usize)?,
                });
            }
        }
        if latest.is_empty() || annotations.uncertain.is_some() {
            return Ok(None);
        }
        Ok(Some(Self {
            all: Units::all(&annotations.records, annotations.files.as_ref()),
            latest,
            innermost: Open::default(),
            outer: Vec::new(),
            row: 0,
            exceptions: scratch.spool(),
            in_block: 0,
            blocks: scratch.spool(),
            by_block_size: [0; 64],
            twice_in: [scratch.spool(), scratch.spool()],
        }))
    }

    pub fn push(&mut self, suffixes: &[Suffix]) -> Result<()> {
        for suffix in suffixes {
            let depth = suffix.lcp().min(LONGEST);
            if depth != self.innermost.depth {
                self.change_depth(depth)?;
            }
            self.row += 1;
            for (kind, latest) in self.latest.iter_mut().enumerate() {
                let unit = match latest.cells {
                    Some(cells) => cells.containing(suffix.position()),
                    None => latest.units.containing(suffix.position()),
                };
                let after_earlier = std::mem::replace(&mut latest.rows[unit as usize], self.row);
                let holds_earlier = |open: &Open| open.start < after_earlier;
                if holds_earlier(&self.innermost) {
                    self.innermost.repeats[kind % 2] += 1;
                } else if self.outer.first().is_some_and(holds_earlier) {
                    let holding = self.outer.partition_point(holds_earlier) - 1;
                    self.outer[holding].repeats[kind % 2] += 1;
                }
            }
        }
        Ok(())
    }

    /// Ends the ranges that are deeper than what the next row shares, and opens its own.
    fn change_depth(&mut self, shared: u64) -> Result<()> {
        let depth = if shared < SHORTEST { 0 } else { shared };
        let mut inner = Open {
            depth,
            start: self.row.saturating_sub(1),
            repeats: [0; 2],
        };
        while self.innermost.depth > depth {
            let ended = self.innermost.with(inner.repeats);
            self.close(ended)?;
            inner = Open { depth, ..ended };
            self.innermost = self.outer.pop().expect("the outermost has depth 0");
        }
        if self.innermost.depth == 0 && depth > 0 {
            self.innermost.start = inner.start;
        }
        if self.innermost.depth < depth {
            self.outer
                .push(std::mem::replace(&mut self.innermost, inner));
        } else if depth > 0 {
            self.innermost = self.innermost.with(inner.repeats);
        } else {
            self.close_block()?;
        }
        Ok(())
    }

    fn close(&mut self, ended: Open) -> Result<()> {
        let count = self.row - ended.start;
        let records = count - ended.repeats[0];
        let mut files = 1;
        if self.all.files > 1 {
            files = count - ended.repeats[1];
        }
        if (Units { records, files }) != self.all.usual(count) {
            push_words(&mut self.exceptions, [self.row, count, records, files])?;
            self.in_block += 1;
        }
        let is_twice_in = [records < count, self.all.files > 1 && files < records];
        for (zones, is_twice) in self.twice_in.iter_mut().zip(is_twice_in) {
            if is_twice && ended.depth == LONGEST {
                push_words(zones, [ended.start, self.row])?;
            }
        }
        Ok(())
    }

    fn close_block(&mut self) -> Result<()> {
        let exceptions = std::mem::take(&mut self.in_block);
        let Some(size) = exceptions.checked_ilog2() else {
            return Ok(());
        };
        self.by_block_size[size as usize] += exceptions;
        push_words(
            &mut self.blocks,
            [self.innermost.start, self.row, exceptions],
        )
    }

    /// Stores about as many exceptions as there are `runs` at most, and fewer zones.
    pub fn finish(mut self, out: &mut Writer, runs: u64) -> Result<()> {
        self.change_depth(0)?;
        self.write_exceptions(out, self.most_in_a_block(runs))?;
        let least_gap = 4 * self.row / runs.max(1);
        write_zones(out, "units.records", &self.twice_in[0], least_gap)?;
        write_zones(out, "units.files", &self.twice_in[1], least_gap)
    }

    /// The blocks with the most exceptions, as in satellites, are the first to be left out.
    fn most_in_a_block(&self, budget: u64) -> u64 {
        let mut total = self.by_block_size[0];
        for (size, exceptions) in self.by_block_size.iter().enumerate().skip(1) {
            total += exceptions;
            if total > budget {
                return (1 << size) - 1;
            }
        }
        u64::MAX
    }

    fn write_exceptions(&self, out: &mut Writer, most_in_a_block: u64) -> Result<()> {
        let mut ends = SortedWriter::new(&out.scratch);
        let mut columns = ColumnsWriter::new(&out.scratch, 3);
        let mut unknown = out.scratch.spool();
        let mut exceptions = self.exceptions.reader();
        let mut blocks = self.blocks.reader();
        while let Some([start, end, in_block]) = blocks.words()? {
            let is_kept = in_block <= most_in_a_block;
            if !is_kept {
                push_words(&mut unknown, [start, end])?;
            }
            for _ in 0..in_block {
                let [end, count, records, files] = exceptions.words()?.expect("as counted");
                if is_kept {
                    ends.push(end)?;
                    columns.push(&[count, count - records, records - files])?;
                }
            }
        }
        ends.finish_sparse(out, "units.ends")?;
        columns.finish(out, "units")?;
        write_zones(out, "units.unknown", &unknown, 1)
    }
}

impl Open {
    fn with(mut self, more_repeats: [u64; 2]) -> Self {
        self.repeats[0] += more_repeats[0];
        self.repeats[1] += more_repeats[1];
        self
    }
}

fn push_words<const N: usize>(spool: &mut Spool, words: [u64; N]) -> Result<()> {
    words.into_iter().try_for_each(|word| spool.push_word(word))
}

/// Joins the ranges that are less than `least_gap` apart.
fn write_zones(out: &mut Writer, name: &str, ranges: &Spool, least_gap: u64) -> Result<()> {
    let mut bounds = SortedWriter::new(&out.scratch);
    let mut latest_end = None;
    let mut reader = ranges.reader();
    while let Some([start, end]) = reader.words()? {
        match latest_end.replace(end) {
            Some(before) if start - before < least_gap => continue,
            Some(before) => bounds.push(before)?,
            None => {}
        }
        bounds.push(start)?;
    }
    if let Some(end) = latest_end {
        bounds.push(end)?;
    }
    bounds.finish(out, name)
}

//! Writes the compressed suffix array from the stream of sorted suffixes.

use super::ISA_SPARSENESS;
use super::lines::Half;
use super::lines_writer::LinesWriter;
use super::prefixes::PrefixWriter;
use super::shape::{Layout, Shape, Target};
use crate::Result;
use crate::format::Writer;
use crate::format::meta::Meta;
use crate::sort::Suffix;
use crate::succinct::{PackedWriter, SortedWriter};
use crate::sys::map::Buffer;
use crate::sys::spool::Spool;
use crate::text::buckets::Buckets;
use crate::text::packed::PackedText;

pub struct CsaWriter<'a> {
    text: &'a PackedText,
    sample: u64,
    shape: Shape,
    lines: LinesWriter,
    /// The root's open half line, and the mask of its heads.
    open: (Half, u64),
    row: u64,
    /// The low and high bits of the digits below the root, and where each node has got to.
    lower: Buffer<[u64; 2]>,
    layout: Layout,
    sa_samples: PackedWriter,
    /// (sample number, row), in row order.
    isa_pairs: Spool,
    head_rows: PackedWriter,
    head_positions: PackedWriter,
    prefixes: PrefixWriter,
}

impl<'a> CsaWriter<'a> {
    /// The memory for the wavelet tree below its root, given how often each letter occurs.
    pub fn bytes_for(counts: &[u64]) -> u64 {
        Shape::huffman(counts, 0).1.lower_len / 4 + 64 * counts.len() as u64
    }

    /// As many letters as keep the prefix table within a sixth of a bit a letter.
    pub fn prefix_letters(rows: u64, sigma: u32) -> u32 {
        (rows / 400).checked_ilog(sigma.into()).unwrap_or(0)
    }

    pub fn new(out: &mut Writer, buckets: &'a Buckets, sigma: u32, meta: &Meta) -> Result<Self> {
        let text = buckets.text;
        let mut counts = vec![0; sigma as usize];
        for bucket in &buckets.list {
            counts[(bucket.key >> (64 - text.width)) as usize - 1] += bucket.count;
        }
        let (shape, layout) = Shape::huffman(&counts, buckets.segments);
        Ok(Self {
            text,
            sample: meta.sample,
            shape,
            open: Default::default(),
            row: 0,
            lower: Buffer::zeroed(if layout.lower_len == 0 {
                0
            } else {
                layout.lower_len as usize / 64 + 1
            })?,
            layout,
            sa_samples: PackedWriter::new(&out.scratch, text.len / meta.sample),
            isa_pairs: out.scratch.spool(),
            head_rows: PackedWriter::new(&out.scratch, meta.rows),
            head_positions: PackedWriter::new(&out.scratch, text.len),
            prefixes: PrefixWriter::new(&out.scratch, meta, sigma),
            lines: LinesWriter::new(out, meta.superblock_bits)?,
        })
    }

    pub fn push(&mut self, out: &mut Writer, mut suffixes: &[Suffix]) -> Result<()> {
        while !suffixes.is_empty() {
            let (half, rest) = suffixes.split_at(suffixes.len().min(64 - self.row as usize % 64));
            self.push_within_half(half)?;
            if self.row.is_multiple_of(64) {
                let (half, heads) = std::mem::take(&mut self.open);
                self.lines.push(out, half, heads)?;
            }
            suffixes = rest;
        }
        Ok(())
    }

    fn push_within_half(&mut self, suffixes: &[Suffix]) -> Result<()> {
        // Bit masks first, without branches; then the few rows that they single out.
        let mut bits = Half::default();
        let mut heads = 0;
        let mut new_prefixes = 0;
        let low_bits = if self.sample.is_power_of_two() {
            Some(self.sample - 1)
        } else {
            None
        };
        for (index, suffix) in suffixes.iter().enumerate() {
            let path = if suffix.before() == 0 {
                0
            } else {
                self.shape.path(suffix.before())
            };
            let remainder = low_bits.map_or_else(
                || suffix.position() % self.sample,
                |mask| suffix.position() & mask,
            );
            bits.low |= (path & 1) << index;
            bits.high |= (path >> 1 & 1) << index;
            bits.marks |= u64::from(remainder == 0) << index;
            heads |= u64::from(suffix.before() == 0) << index;
            new_prefixes |= u64::from(suffix.lcp() < self.prefixes.letters.into()) << index;
        }
        let rows = |mut mask: u64, first_row: u64| {
            std::iter::from_fn(move || {
                let index = (mask != 0).then(|| mask.trailing_zeros())?;
                mask &= mask - 1;
                Some((
                    first_row + u64::from(index),
                    suffixes[index as usize].position(),
                ))
            })
        };
        for (row, position) in rows(bits.marks, self.row) {
            let sample = position / self.sample;
            self.sa_samples.push(sample)?;
            if sample.is_multiple_of(ISA_SPARSENESS) {
                self.isa_pairs.push_word(sample / ISA_SPARSENESS)?;
                self.isa_pairs.push_word(row)?;
            }
        }
        for (row, position) in rows(heads, self.row) {
            self.head_rows.push(row)?;
            self.head_positions.push(position)?;
        }
        for (row, position) in rows(new_prefixes, self.row) {
            self.prefixes.start(self.text, row, position)?;
        }
        if !self.shape.is_flat() {
            self.push_lower(suffixes);
        }
        let shift = self.row % 64;
        let (open, open_heads) = &mut self.open;
        open.low |= bits.low << shift;
        open.high |= bits.high << shift;
        open.marks |= bits.marks << shift;
        *open_heads |= heads << shift;
        self.row += suffixes.len() as u64;
        Ok(())
    }

    fn push_lower(&mut self, suffixes: &[Suffix]) {
        let lower = &mut *self.lower;
        for suffix in suffixes.iter().filter(|suffix| suffix.before() != 0) {
            let mut path = self.shape.path(suffix.before());
            let mut node = self.shape.edge(Target::ROOT, path as usize).target;
            while !node.is_leaf() {
                path >>= 2;
                let cursor = &mut self.layout.starts[node.number() as usize];
                let at = *cursor - self.layout.root_len;
                *cursor += 1;
                let [low, high] = &mut lower[at as usize / 64];
                *low |= (path & 1) << (at % 64);
                *high |= (path >> 1 & 1) << (at % 64);
                node = self.shape.edge(node, path as usize).target;
            }
        }
    }

    /// `isa_window` is how many ISA samples may be in memory at once.
    pub fn finish(mut self, out: &mut Writer, isa_window: u64) -> Result<()> {
        self.lines.push(out, self.open.0, self.open.1)?;
        if self.lines.is_inside_line() {
            self.lines.push(out, Half::default(), 0)?;
        }
        for &[low, high] in self.lower.iter() {
            self.lines.push(
                out,
                Half {
                    low,
                    high,
                    marks: 0,
                },
                0,
            )?;
        }
        drop(self.lower);
        self.lines.finish(out)?;
        self.shape.write(out)?;
        self.head_rows.finish(out, "bwt.heads.rows")?;
        self.head_positions.finish(out, "bwt.heads.positions")?;
        self.prefixes.finish(out, self.row)?;
        self.sa_samples.finish(out, "sa")?;

        let samples = self.text.len.div_ceil(ISA_SPARSENESS * self.sample);
        let mut isa = PackedWriter::new(&out.scratch, self.row);
        for first in (0..samples).step_by(isa_window as usize) {
            let mut window = Buffer::<u64>::zeroed(isa_window.min(samples - first) as usize)?;
            let rows = &mut *window;
            let mut pairs = self.isa_pairs.reader();
            while let Some([sample, row]) = pairs.words()? {
                if let Some(slot) = rows.get_mut(sample.wrapping_sub(first) as usize) {
                    *slot = row;
                }
            }
            for &row in rows.iter() {
                isa.push(row)?;
            }
        }
        isa.finish(out, "isa")?;

        let mut starts = PackedWriter::new(&out.scratch, self.text.len);
        let mut ends = SortedWriter::new(&out.scratch);
        self.text
            .for_each_segment(|start, end| starts.push(start).and_then(|()| ends.push(end)))?;
        starts.finish(out, "segments.starts")?;
        ends.finish(out, "segments.ends")
    }
}

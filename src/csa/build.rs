//! Writes the compressed suffix array from the stream of sorted suffixes.

use super::Forms;
use super::lines::{LinesWriter, Word};
use super::prefixes::PrefixWriter;
use super::samples::SamplesWriter;
use super::shape::{Placement, Shape, Target};
use crate::Result;
use crate::bwt::Outline;
use crate::format::Writer;
use crate::format::meta::Meta;
use crate::sort::Suffix;
use crate::succinct::bits::{is_multiple, ones_of};
use crate::sys::map::Buffer;
use crate::text::buckets::Buckets;
use crate::text::packed::PackedText;

pub struct CsaWriter<'a> {
    text: &'a PackedText,
    sample: u64,
    shape: Shape,
    lines: LinesWriter,
    /// The root's rows since the last multiple of 64.
    open: Word,
    row: u64,
    /// The low and high bits of the digits below the root, and where each node has got to.
    lower: Buffer<[u64; 2]>,
    placement: Placement,
    samples: SamplesWriter,
    prefixes: PrefixWriter,
}

impl<'a> CsaWriter<'a> {
    /// The memory for the wavelet tree below its root, given how often each letter occurs.
    pub fn bytes_for(counts: &[u64]) -> u64 {
        let (_, placement) = Shape::huffman(counts, 0, 1);
        placement.lower_len / 4 + 64 * counts.len() as u64
    }

    pub fn new(
        out: &mut Writer,
        buckets: &'a Buckets,
        sigma: u32,
        meta: &Meta,
        forms: Forms,
    ) -> Result<Self> {
        let text = buckets.text;
        let counts = buckets.letter_counts(sigma);
        let (shape, placement) = Shape::huffman(&counts, buckets.segments, forms.layout.digits());
        let lines = LinesWriter::new(
            out,
            forms.layout,
            forms.superblock_bits,
            shape.root_offsets(),
        )?;
        // One more than needed leaves room for a rank at the very end.
        let lower_words = if shape.is_flat() {
            0
        } else {
            placement.lower_len / 64 + 1
        };
        Ok(Self {
            text,
            sample: meta.sample,
            shape,
            open: Word::default(),
            row: 0,
            lower: Buffer::zeroed(lower_words as usize)?,
            placement,
            samples: SamplesWriter::new(&out.scratch, meta, forms.layout),
            prefixes: PrefixWriter::new(&out.scratch, forms.prefix_letters, sigma),
            lines,
        })
    }

    pub fn push(&mut self, out: &mut Writer, mut suffixes: &[Suffix]) -> Result<()> {
        if !self.shape.is_flat() {
            self.push_lower(suffixes);
        }
        while !suffixes.is_empty() {
            let room = 64 - self.row as usize % 64;
            let (piece, rest) = suffixes.split_at(suffixes.len().min(room));
            self.push_within_word(piece)?;
            if self.row.is_multiple_of(64) {
                self.lines.push(out, std::mem::take(&mut self.open))?;
            }
            suffixes = rest;
        }
        Ok(())
    }

    /// Bit masks first, without branches; then the few rows that they single out.
    fn push_within_word(&mut self, suffixes: &[Suffix]) -> Result<()> {
        let mut word = Word::default();
        let mut new_prefixes = 0;
        for (index, suffix) in suffixes.iter().enumerate() {
            let is_head = suffix.before() == 0;
            let path = if is_head {
                0
            } else {
                self.shape.path(suffix.before())
            };
            word.low |= (path & 1) << index;
            word.high |= (path >> 1 & 1) << index;
            word.heads |= u64::from(is_head) << index;
            word.marks |= u64::from(is_multiple(suffix.position(), self.sample)) << index;
            new_prefixes |= u64::from(suffix.lcp() < self.prefixes.letters.into()) << index;
        }
        let row = |index: usize| self.row + index as u64;
        for index in ones_of(word.marks) {
            if !self
                .samples
                .push_mark(row(index), suffixes[index].position())?
            {
                word.marks ^= 1 << index;
                self.open.spills = true;
            }
        }
        for index in ones_of(word.heads) {
            self.samples
                .push_head(row(index), suffixes[index].position())?;
        }
        for index in ones_of(new_prefixes) {
            self.prefixes
                .start(self.text, row(index), suffixes[index].position())?;
        }
        let shift = self.row % 64;
        self.open.low |= word.low << shift;
        self.open.high |= word.high << shift;
        self.open.heads |= word.heads << shift;
        self.open.marks |= word.marks << shift;
        self.row += suffixes.len() as u64;
        Ok(())
    }

    fn push_lower(&mut self, suffixes: &[Suffix]) {
        let lower = &mut *self.lower;
        for suffix in suffixes {
            if suffix.before() == 0 {
                continue;
            }
            let mut path = self.shape.path(suffix.before());
            let mut node = self.shape.edge(Target::ROOT, path as usize).target;
            while !node.is_leaf() {
                path >>= 2;
                let cursor = &mut self.placement.starts[node.number() as usize];
                let at = *cursor - self.placement.root_len;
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
        self.lines.push(out, self.open)?;
        self.lines.pad(out)?;
        for &[low, high] in self.lower.iter() {
            self.lines.push(
                out,
                Word {
                    low,
                    high,
                    ..Word::default()
                },
            )?;
        }
        drop(self.lower);
        self.lines.finish(out)?;
        self.shape.write(out)?;
        self.prefixes.finish(out, self.row)?;
        self.samples.finish(out, isa_window)?;
        Outline::write_segments(out, self.text)
    }
}

//! Weights from bedGraph, wiggle, bigWig or plain numbers.

use bitvec::prelude::*;

use super::bigwig;
use super::lines::{Lines, decoded_head};
use super::row_sort::RowSorter;
use super::rows::{
    Fields, Matcher, coordinate, exported_fields, fields, finite_number, for_each_row, is_header,
    is_remark,
};
use super::sniff::{content_lines, refuse_foreign};
use super::stream::{HEAD_BYTES, Stream};
use crate::event::Listener;
use crate::format::Scratch;
use crate::sys::map::Buffer;
use crate::text::escape::quoted;
use crate::text::records::{Catalog, Records};
use crate::weights::WeightsWriter;
use crate::{Error, Result, limits};

fn checked_weight(weight: f64) -> Result<f64> {
    match weight.abs() {
        ..=limits::WEIGHT => Ok(weight),
        size if size.is_finite() => Err(Error::limit(format_args!(
            "the weight {weight:e} is past the limit of {:e}",
            limits::WEIGHT
        ))),
        _ => Err(Error::input(format_args!(
            "the weight {weight} is not finite"
        ))),
    }
}

/// Takes one weight for every position, records in order.
pub struct EveryPosition<'a> {
    records: &'a Records,
    out: &'a mut WeightsWriter,
    next_record: u64,
    unweighed: std::ops::Range<u64>,
    taken: u64,
}

impl<'a> EveryPosition<'a> {
    pub fn new(records: &'a Records, out: &'a mut WeightsWriter) -> Self {
        Self {
            records,
            out,
            next_record: 0,
            unweighed: 0..0,
            taken: 0,
        }
    }

    fn letters(&self) -> u64 {
        self.records.span() - self.records.len()
    }

    pub fn push(&mut self, weight: f64) -> Result<()> {
        while self.unweighed.is_empty() && self.next_record < self.records.len() {
            self.unweighed = self.records.extent(self.next_record);
            self.next_record += 1;
        }
        let Some(position) = self.unweighed.next() else {
            return Err(Error::input(format_args!(
                "more numbers than the text's {} positions",
                self.letters()
            )));
        };
        self.taken += 1;
        self.out
            .push(position, position + 1, checked_weight(weight)?)
    }

    pub fn finish(self) -> Result<()> {
        if self.taken == self.letters() {
            return Ok(());
        }
        Err(Error::input(format_args!(
            "{} numbers for {} positions; each needs one, gaps included",
            self.taken,
            self.letters()
        )))
    }
}

/// Takes the intervals of a track, in any order.
pub struct TrackRows<'a> {
    records: &'a Records,
    matcher: Matcher<'a>,
    /// A bit for each position that has its weight, so that an overlap is caught at its line.
    weighed: Buffer<usize>,
    rows: RowSorter,
}

impl TrackRows<'_> {
    pub fn push(
        &mut self,
        name: &[u8],
        start: u64,
        end: u64,
        weight: f64,
        line: u64,
    ) -> Result<()> {
        let weight = checked_weight(weight)?;
        let Some(region) = self
            .matcher
            .region(name, start, end, line)?
            .filter(|_| start < end)
        else {
            return Ok(());
        };
        let base = self.records.extent(region.record).start;
        let bits = &mut self.weighed.view_bits_mut::<Lsb0>()
            [(base + start) as usize..(base + end) as usize];
        if let Some(offset) = bits.first_one() {
            return Err(Error::input(format_args!(
                "the row overlaps an earlier one, at position {} of {}",
                start + offset as u64 + 1,
                quoted(name)
            )));
        }
        bits.fill(true);
        self.rows.push([base + start, base + end, weight.to_bits()])
    }
}

/// `memory` is how much the rows may take while they are sorted.
pub fn read_track(
    stream: Stream,
    records: &Records,
    scratch: &Scratch,
    memory: u64,
    listener: &Listener,
) -> Result<WeightsWriter> {
    let label = stream.label.clone();
    let mut weights = WeightsWriter::new(scratch);
    let is_bigwig = bigwig::has_magic(&stream.head);
    if !is_bigwig {
        refuse_foreign(&stream, "a track of weights")?;
        if holds_plain_numbers(&stream, records) {
            read_numbers(
                &mut Lines::new(stream),
                EveryPosition::new(records, &mut weights),
            )?;
            return Ok(weights);
        }
    }
    let weighed = Buffer::zeroed(records.span().div_ceil(usize::BITS.into()) as usize)?;
    let mut track = TrackRows {
        records,
        matcher: Matcher::new(records),
        weighed,
        rows: RowSorter::new(scratch, records.span(), memory),
    };
    if is_bigwig {
        bigwig::read(stream, scratch, &mut track)?;
    } else {
        let mut wiggle = Wiggle::default();
        for_each_row(&mut Lines::new(stream), |line, number| {
            wiggle.row(line, number, &mut track)
        })?;
    }
    track.matcher.finish(&label, listener)?;
    drop(track.weighed);
    track
        .rows
        .for_each(|[start, end, weight]| weights.push(start, end, f64::from_bits(weight)))?;
    Ok(weights)
}

fn is_declaration(line: &[u8]) -> bool {
    line.starts_with(b"fixedStep") || line.starts_with(b"variableStep")
}

/// By extension, else by content. Only four numbers a line could be either kind.
fn holds_plain_numbers(stream: &Stream, records: &Records) -> bool {
    let name = stream.label.to_ascii_lowercase();
    let extension = name
        .rsplit('.')
        .find(|part| !["gz", "bgz", "bz2", "xz", "zst"].contains(part));
    if matches!(
        extension,
        Some("bedgraph" | "bg" | "bdg" | "bed" | "wig" | "wiggle" | "bw" | "bigwig")
    ) {
        return false;
    }
    let head = decoded_head(stream);
    let whole = stream.head.len() < HEAD_BYTES;
    let mut lines: Vec<&[u8]> = content_lines(&head).collect();
    lines.truncate(lines.len().saturating_sub(usize::from(!whole)));
    if lines.iter().any(|line| is_declaration(line)) {
        return false;
    }
    let rows = lines
        .iter()
        .filter(|line| !is_remark(line))
        .map(|line| exported_fields(line, 4, 5));
    let rows: Vec<Fields> = rows.skip_while(|row| is_header(row)).collect();
    let Some(first) = rows.first().filter(|row| row.len() >= 3) else {
        return true;
    };
    if first[0].iter().any(u8::is_ascii_alphabetic)
        && str::from_utf8(first[0]).is_ok_and(|name| name.parse::<f64>().is_err())
    {
        return false;
    }
    let is_interval = |row: &Fields| matches!(row[..], [_, start, end, _] if coordinate(start).is_ok_and(|start| coordinate(end).is_ok_and(|end| start < end)));
    let tabbed = head.contains(&b'\t');
    let fills_the_text =
        whole && !tabbed && 4 * rows.len() as u64 == records.span() - records.len();
    fills_the_text
        || !rows.iter().all(is_interval)
        || !(tabbed
            || rows
                .iter()
                .any(|row| !records.records_named(row[0]).is_empty()))
}

fn read_numbers(lines: &mut Lines, mut out: EveryPosition) -> Result<()> {
    let mut word = Vec::new();
    let mut may_be_header = true;
    while let Some(first) = lines.peek()? {
        if first == b'#' || (may_be_header && first.is_ascii_alphabetic()) {
            let line = lines.next(limits::ROW_BYTES)?.unwrap_or_default();
            if !is_remark(line) {
                may_be_header = false;
                // "NA" or "inf 3" is a faulty row, not a header.
                let is_value = |word: &&[u8]| {
                    *word == b"NA"
                        || str::from_utf8(word).is_ok_and(|word| word.parse::<f64>().is_ok())
                };
                let faulty = Some(fields(line, 2))
                    .filter(|words| words.iter().any(is_value))
                    .map(|words| finite_number(words[0]));
                faulty.transpose().map_err(|error| lines.place(error))?;
            }
            continue;
        }
        let mut flush = |word: &mut Vec<u8>| {
            if !word.is_empty() {
                out.push(finite_number(word.strip_suffix(b",").unwrap_or(word))?)?;
                may_be_header = false;
                word.clear();
            }
            Ok(())
        };
        lines.pieces(|piece| {
            for part in piece.split_inclusive(u8::is_ascii_whitespace) {
                word.extend_from_slice(part.trim_ascii_end());
                if word.len() > 4096 {
                    return Err(Error::input(format_args!(
                        "{} is too long for a number; separate them with spaces",
                        quoted(&word)
                    )));
                }
                if part.last().is_some_and(u8::is_ascii_whitespace) {
                    flush(&mut word)?;
                }
            }
            Ok(())
        })?;
        flush(&mut word).map_err(|error| lines.place(error))?;
    }
    out.finish().map_err(|error| error.at(&lines.label))
}

/// Wiggle sections and bedGraph rows, which files of either name mix.
#[derive(Default)]
struct Wiggle {
    name: Option<Vec<u8>>,
    span: u64,
    /// In a `fixedStep` section, the next 1-based position and the step.
    fixed: Option<(u64, u64)>,
    started: bool,
}

impl Wiggle {
    fn row(&mut self, line: &[u8], number: u64, out: &mut TrackRows) -> Result<()> {
        let first_row = !std::mem::replace(&mut self.started, true);
        if is_declaration(line) {
            return self.declare(line);
        }
        let fields = exported_fields(line, 4, 5);
        let (name, position, value) = match (&fields[..], &self.name, &mut self.fixed) {
            _ if first_row && is_header(&fields) => return Ok(()),
            (&[name, start, end, value], ..) => {
                return out.push(
                    name,
                    coordinate(start)?,
                    coordinate(end)?,
                    finite_number(value)?,
                    number,
                );
            }
            (&[value], Some(name), Some((next, step))) => (
                name,
                std::mem::replace(next, next.saturating_add(*step)),
                value,
            ),
            (&[position, value], Some(name), None) => (name, coordinate(position)?, value),
            (_, name, fixed) => {
                let expected = match (name, fixed) {
                    (None, _) => "a name, a start, an end and a value, or a wiggle declaration",
                    (_, None) => "a position and a value",
                    _ => "one value",
                };
                return Err(Error::input(format_args!(
                    "expected {expected}, found {}",
                    quoted(line)
                )));
            }
        };
        let start = position
            .checked_sub(1)
            .ok_or_else(|| Error::input("wiggle positions start at 1, not 0"))?;
        out.push(
            name,
            start,
            start.saturating_add(self.span),
            finite_number(value)?,
            number,
        )
    }

    fn declare(&mut self, line: &[u8]) -> Result<()> {
        let mut start = None;
        let mut step = 1;
        self.name = None;
        self.span = 1;
        for setting in line
            .split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty())
            .skip(1)
        {
            match setting.splitn(2, |&byte| byte == b'=').collect::<Fields>()[..] {
                [b"chrom", &[b'"', ref name @ .., b'"']] => self.name = Some(name.to_vec()),
                [b"chrom", name] => self.name = Some(name.to_vec()),
                [b"start", value] => start = Some(coordinate(value)?),
                [b"step", value] => step = coordinate(value)?,
                [b"span", value] => self.span = coordinate(value)?,
                _ => {
                    return Err(Error::input(format_args!(
                        "{} is not chrom=, start=, step= or span=",
                        quoted(setting)
                    )));
                }
            }
        }
        let is_fixed = line.starts_with(b"fixedStep");
        if self.name.is_none() || (is_fixed && start.is_none()) || step == 0 || self.span == 0 {
            return Err(Error::input(
                "a declaration needs chrom=, fixedStep needs start=, and step= and span= are at least 1",
            ));
        }
        self.fixed = start.filter(|_| is_fixed).map(|start| (start, step));
        Ok(())
    }
}

//! The features of one type in a GFF3 or GTF file, whose positions count from 1 and include the end.

use std::collections::BTreeSet;

use crate::escape::quoted;
use crate::event::Listener;
use crate::input::bytes::stream::Stream;
use crate::input::detect::circular::{feature_marks_circle, note_circles};
use crate::input::detect::gff::{columns, is_feature};
use crate::input::detect::titles::Titles;
use crate::input::table::fields::{Interval, bare, coordinate, for_each_line, is_remark};
use crate::input::table::lines::Lines;
use crate::{Error, Result, Setting};

/// Types that a message lists.
const MOST_TYPES: usize = 100;

/// GFF3 writes some characters of a name as `%` and two hexadecimal digits.
fn unescape(mut name: &[u8], out: &mut Vec<u8>) {
    out.clear();
    while let [first, rest @ ..] = name {
        let digits = rest
            .get(..2)
            .filter(|digits| *first == b'%' && digits.iter().all(u8::is_ascii_hexdigit));
        let escaped =
            digits.and_then(|digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok());
        out.push(escaped.unwrap_or(*first));
        name = if escaped.is_some() { &rest[2..] } else { rest };
    }
}

/// GFF3 has `=` after the first attribute's key, where GTF has a space.
fn is_gtf(row: &[u8]) -> bool {
    let attributes = bare(row.split(|&byte| byte == b'\t').nth(8).unwrap_or_default());
    attributes.iter().find(|byte| b"= ".contains(byte)) == Some(&b' ')
}

/// Without `wanted`, the file must have just one type.
pub fn read_features(
    stream: Stream,
    wanted: Option<&str>,
    listener: &Listener,
    mut visit: impl FnMut(Interval) -> Result<()>,
) -> Result<()> {
    let mut titles = Titles::of(&stream, is_feature);
    if let Some(note) = &titles.note {
        listener.note(note);
    }
    let mut lines = Lines::new(stream);
    let mut kinds = BTreeSet::<Vec<u8>>::new();
    let mut name = Vec::new();
    let mut has_wanted = false;
    let mut has_circle = false;
    let mut in_sequences = false;
    for_each_line(&mut lines, |text, line| {
        if text.starts_with(b"\t") && is_feature(text) {
            return Err(Error::input(
                "the row names no record: its first column is empty",
            ));
        }
        let text = text.trim_ascii();
        in_sequences =
            text.starts_with(b">") || (in_sequences && !text.starts_with(b"##gff-version"));
        if in_sequences || is_remark(text) || titles.skips_next() {
            return Ok(());
        }
        let [record, _, kind, start, end, ..] = columns(text)[..] else {
            return Err(Error::input(format_args!(
                "expected a record, a source, a type, a start and an end, found {}",
                quoted(text)
            )));
        };
        has_circle = has_circle || feature_marks_circle(text);
        if kinds.len() < MOST_TYPES && !kinds.contains(kind) {
            kinds.insert(kind[..kind.len().min(200)].to_vec());
        }
        if !wanted.map_or(kinds.len() == 1, |wanted| wanted.as_bytes() == kind) {
            return Ok(());
        }
        has_wanted = true;
        let Some(start) = coordinate(start)?.checked_sub(1) else {
            return Err(Error::input("positions in GFF and GTF start at 1, not 0"));
        };
        if is_gtf(text) {
            record.clone_into(&mut name);
        } else {
            unescape(record, &mut name);
        }
        visit(Interval {
            name: &name,
            start,
            end: coordinate(end)?,
            counts_from: 1,
            line,
        })
    })?;

    let label = &lines.label;
    if has_circle {
        note_circles(label, listener);
    }
    let listed: Vec<String> = kinds.iter().map(|kind| quoted(kind)).collect();
    let listed = listed.join(", ");
    match wanted {
        Some(wanted) if !has_wanted && !kinds.is_empty() => Err(Error::input(format_args!(
            "{label}: no feature has the type {}; there are {listed}",
            quoted(wanted.as_bytes())
        ))),
        None if kinds.len() > 1 => Err(Error::input(format_args!(
            "{label}: the features are of several types: {listed}. Choose one with {}.",
            Setting::WithinFeatures.mention()
        ))),
        _ => Ok(()),
    }
}

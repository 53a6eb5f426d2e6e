//! Knows GFF3 and GTF.

use crate::input::bytes::stream::Stream;
use crate::input::table::fields::{Fields, bare, coordinate, is_remark, words};
use crate::input::table::lines::{content_lines, decoded_head, lines_of};

/// The first eight.
pub fn columns(line: &[u8]) -> Fields<'_> {
    let tabbed: Fields = line
        .split(|&byte| byte == b'\t')
        .map(bare)
        .take(8)
        .collect();
    if tabbed.len() >= 5 {
        tabbed
    } else {
        words(line).map(bare).take(8).collect()
    }
}

pub fn is_gff(stream: &Stream) -> bool {
    let head = decoded_head(stream);
    let rows = content_lines(&head).filter(|line| !is_remark(line));
    declares_gff(stream) || rows.take(6).any(is_feature)
}

/// Whether it starts with GFF3's line for its version, after at most a few others.
pub fn declares_gff(stream: &Stream) -> bool {
    let head = decoded_head(stream);
    let mut first_lines = lines_of(&head).take(6);
    first_lines.any(|line| line.starts_with(b"##gff-version"))
}

/// In BED, the second and third columns are the numbers.
pub fn is_feature(line: &[u8]) -> bool {
    let [_, source, kind, start, end, _, strand, _] = columns(line)[..] else {
        return false;
    };
    let is_number = |field: &[u8]| coordinate(field).is_ok();
    let is_strand = matches!(strand, [sign] if !sign.is_ascii_alphabetic());
    is_number(start) && is_number(end) && is_strand && !(is_number(source) && is_number(kind))
}

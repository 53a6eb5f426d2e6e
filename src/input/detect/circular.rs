//! The ways in which files say that a record is a circle.

use memchr::memmem;

use crate::Setting;
use crate::event::Listener;

/// What assemblers, and NCBI's submission format, write into a FASTA header.
const HEADER_MARKS: [&str; 9] = [
    "circular=true",
    "circular=y",
    "circular=1",
    "circular:true",
    "circular-yes",
    "topology=circular",
    "type_circular",
    "(circular)",
    "xo:i:1",
];

/// `description` is what follows the name.
#[inline]
pub fn header_marks_circle(name: &[u8], description: &[u8]) -> bool {
    is_hifiasm_circle(name) || has_mark(name) || has_mark(description)
}

#[inline]
fn has_mark(text: &[u8]) -> bool {
    // Every mark has one of these letters, and most reads' headers have none.
    if memchr::memchr3(b'u', b'U', b'O', text).is_none() {
        return false;
    }
    let text = text.to_ascii_lowercase();
    let is_there = |mark: &&str| memmem::find(&text, mark.as_bytes()).is_some();
    HEADER_MARKS.iter().any(is_there)
}

/// As in `ptg000012c`, where a linear contig ends in `l`.
#[inline]
fn is_hifiasm_circle(name: &[u8]) -> bool {
    match name.last_chunk::<9>() {
        Some([b't', b'g', digits @ .., b'c']) => digits.iter().all(u8::is_ascii_digit),
        _ => false,
    }
}

/// For the words of a LOCUS or ID line, after the entry's name.
pub fn word_marks_circle(word: &[u8]) -> bool {
    word.strip_suffix(b";")
        .unwrap_or(word)
        .eq_ignore_ascii_case(b"circular")
}

/// For a row of GFF3.
pub fn feature_marks_circle(row: &[u8]) -> bool {
    memmem::find(row, b"Is_circular=true").is_some()
}

pub fn note_circles(label: &str, listener: &Listener) {
    listener.note(format_args!(
        "{label} marks a record as circular; a query finds the occurrences over its origin only with {}",
        Setting::Circular.mention()
    ));
}

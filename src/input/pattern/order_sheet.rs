//! DNA as it is written when a primer is ordered.

use std::borrow::Cow;

use super::modifications::plain_letters;
use crate::alphabet::iupac_set;
use crate::bytewise::all_bytes;

const PRIMES: [char; 6] = ['\'', '\u{2032}', '\u{2019}', '\u{2018}', '\u{b4}', '`'];
const DASHES: [char; 6] = [
    '-', '\u{2010}', '\u{2011}', '\u{2013}', '\u{2014}', '\u{2212}',
];

/// The letters of a DNA pattern as typed: without spaces, marks for its ends, vendors' modifications
/// and enzymes' cuts. One that is written from its 3′ end is turned round, and `[AT]` becomes the code
/// for that set. What is not understood comes back as it is.
///
/// ```
/// assert_eq!(*sufstat::dna_letters(b"5'-GAT TAC A-3'"), *b"GATTACA");
/// assert_eq!(*sufstat::dna_letters(b"3'-ACATTAG-5'"), *b"GATTACA");
/// assert_eq!(*sufstat::dna_letters(b"/5Phos/G*A*[C/T]TACA"), *b"GAYTACA");
/// ```
pub fn dna_letters(typed: &[u8]) -> Cow<'_, [u8]> {
    if is_plain(typed) {
        return typed.into();
    }
    let text: String = decoded(typed)
        .chars()
        .filter(|sign| !sign.is_whitespace())
        .map(|sign| if DASHES.contains(&sign) { '-' } else { sign })
        .collect();
    let (first, rest) = match text.split_once(PRIMES) {
        Some((end @ ("5" | "3"), rest)) => (Some(end), rest),
        _ => (None, &*text),
    };
    let marked_end = rest
        .strip_suffix(PRIMES)
        .filter(|rest| rest.ends_with(['5', '3']));
    let last = marked_end.map(|rest| &rest[rest.len() - 1..]);
    let inner = marked_end.map_or(rest, |rest| &rest[..rest.len() - 1]);
    let is_marked = first.is_some() || last.is_some();
    let letters = plain_letters(inner, is_marked).filter(|_| !is_marked || first != last);
    let Some(mut letters) = letters else {
        return typed.into();
    };
    if first == Some("3") || last == Some("5") {
        letters.reverse();
    }
    letters.into()
}

/// Whether it is nothing but its letters. A small r or m may be a modification.
#[inline(always)]
pub fn is_plain(typed: &[u8]) -> bool {
    all_bytes(typed, |byte| {
        byte.is_ascii_alphabetic() & (byte != b'r') & (byte != b'm')
    })
}

/// Whether `dna_letters` drops more than spaces and the marks for the ends.
pub fn is_modified(typed: &[u8]) -> bool {
    let letters = dna_letters(typed);
    let alphabetic = typed.iter().filter(|byte| byte.is_ascii_alphabetic());
    let has_marks = typed.iter().any(|byte| b"*+^/[({".contains(byte));
    *letters != *typed && (has_marks || alphabetic.count() != letters.len())
}

/// What is not UTF-8 comes from a Windows spreadsheet.
fn decoded(typed: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(typed) {
        Ok(text) => text.into(),
        Err(_) => {
            encoding_rs::WINDOWS_1252
                .decode_without_bom_handling(typed)
                .0
        }
    }
}

/// Whether a line is one sequence, and not several things with spaces between them.
pub fn is_one_sequence(line: &[u8]) -> bool {
    let text = decoded(line);
    let groups: Vec<usize> = text.split_whitespace().map(str::len).collect();
    let Some((_, before_last)) = groups.split_last() else {
        return false;
    };
    let is_marked = text.contains(PRIMES);
    let is_grouped = groups.iter().all(|&len| len <= 3)
        || (before_last.iter().all(|&len| len == 10) && groups.iter().all(|&len| len <= 10));
    let letters = dna_letters(line);
    if before_last.is_empty() && !is_marked {
        return letters.iter().all(u8::is_ascii_graphic);
    }
    let starts_with_mark =
        (is_marked && text.starts_with(['5', '3'])) || text.starts_with(['/', '[', '(']);
    (starts_with_mark || is_grouped || before_last.is_empty())
        && letters.iter().all(|&letter| iupac_set(letter) != 0)
}

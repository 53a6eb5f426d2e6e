//! Tells a sequence file's format from its beginning.

use super::lines::{content_lines, decoded_head};
use super::shapes::is_integer;
use super::source::InputFormat;
use super::stream::Stream;
use super::{flat, two_bit};

pub fn sequence_format(stream: &Stream) -> InputFormat {
    if two_bit::has_magic(&stream.head) {
        return InputFormat::TwoBit;
    }
    let head = decoded_head(stream);
    let mut lines = content_lines(&head);
    let [first, second, third] = [(); 3].map(|()| lines.next().unwrap_or_default());
    let is_bases = |line: &[u8]| {
        line.iter()
            .all(|&byte| byte.is_ascii_alphabetic() || b".-*".contains(&byte))
    };
    let is_letter_list = |line: &[u8]| {
        let mut seen = [false; 256];
        line.iter()
            .filter(|byte| !byte.is_ascii_whitespace())
            .all(|&byte| !std::mem::replace(&mut seen[usize::from(byte)], true))
    };
    let is_numbers = |line: &[u8]| {
        line.iter()
            .all(|byte| b"0123456789.,;eE+- \t".contains(byte))
    };
    let is_row = is_numbers(third)
        && !third.is_empty()
        && (!is_numbers(second) || third.contains(&b' ') && is_integer(second));
    match first {
        [b'>', ..] => InputFormat::Fasta,
        [b'@', ..] if is_bases(second) || second.starts_with(b"+") || third.starts_with(b"+") => {
            InputFormat::Fastq
        }
        _ if flat::is_genbank(first) => InputFormat::GenBank,
        _ if flat::is_embl(first) => InputFormat::Embl,
        _ if is_integer(first) && is_letter_list(second) && is_row => InputFormat::Matrix,
        _ => InputFormat::Plain,
    }
}

/// Whether plain text has a FASTA header after some other first lines, such as a title.
pub fn hides_fasta(stream: &Stream) -> bool {
    let head = decoded_head(stream);
    let lines: Vec<_> = content_lines(&head).take(12).collect();
    lines.windows(2).any(|pair| {
        pair[0].starts_with(b">")
            && pair[1].len() >= 20
            && pair[1].iter().all(u8::is_ascii_alphabetic)
    })
}

//! Knows the formats that have no signature by their first lines, of which there is at least one.
//! Each test is strict enough that prose does not pass it.

use crate::input::table::fields::words;

pub fn is_integer(word: &[u8]) -> bool {
    !word.is_empty() && word.iter().all(u8::is_ascii_digit)
}

fn is_aligned(word: &[u8]) -> bool {
    let in_capitals = word
        .iter()
        .all(|byte| byte.is_ascii_uppercase() || b"-?.*".contains(byte));
    in_capitals
        || word
            .iter()
            .all(|byte| b"acgtun-?.".contains(&byte.to_ascii_lowercase()))
}

/// Whether the fields begin as `shape` says: `#` for a whole number, `s` for a strand, `_` for any.
fn fit<'a>(mut fields: impl Iterator<Item = &'a [u8]>, shape: &str) -> bool {
    shape.bytes().all(|kind| match (kind, fields.next()) {
        (_, None) => false,
        (b'#', Some(field)) => is_integer(field),
        (b's', Some(field)) => matches!(field, b"+" | b"-" | b"." | b"?" | b"*"),
        _ => true,
    })
}

fn columns(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|&byte| byte == b'\t')
}

fn contains(line: &[u8], part: &str) -> bool {
    memchr::memmem::find(line, part.as_bytes()).is_some()
}

/// The numbers of sequences and of sites, then a name with its letters beside or below it.
pub fn is_phylip(lines: &[&[u8]]) -> bool {
    let has_counts =
        fit(words(lines[0]), "##") && words(lines[0]).skip(2).all(|option| option.len() <= 2);
    let ends_in_letters = |line: &&[u8]| {
        // In the strict form, a name of ten characters runs into its letters.
        let letters = match words(line).count() {
            1 => line
                .get(10..)
                .filter(|rest| !rest.is_empty())
                .unwrap_or(line),
            _ => words(line).last().unwrap_or_default(),
        };
        is_aligned(letters)
    };
    has_counts && lines.iter().skip(1).take(2).any(ends_in_letters)
}

pub fn is_msf(lines: &[&[u8]]) -> bool {
    lines
        .iter()
        .any(|line| contains(line, "MSF:") && contains(line, "Check:"))
}

pub fn is_maf(lines: &[&[u8]]) -> bool {
    lines
        .windows(2)
        .take(3)
        .any(|pair| words(pair[0]).next() == Some(b"a") && fit(words(pair[1]), "__##s#_"))
}

/// As FASTA, but with a type before the name, a line of description, and a star at the end.
pub fn is_pir(lines: &[&[u8]]) -> bool {
    let [
        [
            b'>',
            b'P' | b'F' | b'D' | b'R' | b'N',
            b'1' | b'3' | b'L' | b'C',
            b';',
            ..,
        ],
        description,
        rest @ ..,
    ] = lines
    else {
        return false;
    };
    !is_aligned(description) && rest.iter().any(|line| line.ends_with(b"*"))
}

pub fn is_axt(lines: &[&[u8]]) -> bool {
    fit(words(lines[0]), "#_##_##s_") && lines.get(1).is_some_and(|line| is_aligned(line))
}

pub fn is_sam(lines: &[&[u8]]) -> bool {
    let is_cigar = |field: &[u8]| {
        field == b"*"
            || (field.len() > 1
                && field
                    .iter()
                    .all(|byte| b"0123456789MIDNSHP=X".contains(byte))
                && !is_integer(field))
    };
    fit(columns(lines[0]), "_#_##__#___") && columns(lines[0]).nth(5).is_some_and(is_cigar)
}

pub fn is_gfa(lines: &[&[u8]]) -> bool {
    lines[0].starts_with(b"S\t") && columns(lines[0]).nth(2).is_some_and(is_aligned)
}

pub fn is_chain(lines: &[&[u8]]) -> bool {
    lines[0].starts_with(b"chain") && fit(words(lines[0]), "___#s##_#s##")
}

pub fn is_paf(lines: &[&[u8]]) -> bool {
    fit(columns(lines[0]), "_###s_######")
}

pub fn is_psl(lines: &[&[u8]]) -> bool {
    fit(columns(lines[0]), "########__###_####___")
}

pub fn is_blast(lines: &[&[u8]]) -> bool {
    let is_report = lines[0].starts_with(b"BLAST") || lines[0].starts_with(b"TBLAST");
    let has_version = words(lines[0])
        .nth(1)
        .is_some_and(|word| word.starts_with(b"2."));
    let has_identity = columns(lines[0])
        .nth(2)
        .is_some_and(|field| field.contains(&b'.'));
    (is_report && has_version) || (has_identity && fit(columns(lines[0]), "___#######__"))
}

fn number_in(line: &[u8], column: usize) -> Option<u64> {
    str::from_utf8(columns(line).nth(column)?)
        .ok()?
        .parse()
        .ok()
}

/// The last two columns are a line's letters and its bytes.
pub fn is_fasta_index(lines: &[&[u8]]) -> bool {
    let line_end = |line| number_in(line, 4)?.checked_sub(number_in(line, 3)?);
    lines
        .iter()
        .all(|line| fit(columns(line), "_####") && matches!(line_end(line), Some(1 | 2)))
}

pub fn is_wiggle(lines: &[&[u8]]) -> bool {
    lines
        .iter()
        .take(3)
        .any(|line| contains(line, "Step chrom="))
}

/// Any table may have two columns of numbers, so its rows must be on chromosomes.
pub fn is_bed(lines: &[&[u8]]) -> bool {
    lines.iter().all(|line| {
        line.starts_with(b"track ") || (line.starts_with(b"chr") && fit(columns(line), "_##"))
    }) && !lines[lines.len() - 1].starts_with(b"track ")
}

/// The genome's path, the shape of a site, and then guides of that length with their mismatches.
pub fn is_cas_offinder_input(lines: &[&[u8]]) -> bool {
    let [_, site, guide] = lines else {
        return false;
    };
    let letters = |line| words(line).next().unwrap_or_default();
    let open = letters(site)
        .iter()
        .filter(|letter| b"Nn".contains(letter))
        .count();
    open >= 12
        && words(site).count() != 2
        && words(site).skip(1).all(is_integer)
        && letters(guide).len() == letters(site).len()
        && fit(words(guide), "_#")
}

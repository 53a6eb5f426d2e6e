//! What the table formats share: fields and numbers.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::lines::{Lines, is_comment};

use crate::escape::quoted;

use crate::{Error, Result, limits};

/// Few rows but those of a matrix have more.
pub type Fields<'a> = SmallVec<[&'a [u8]; 8]>;

/// A row's record, and its positions from 0, half-open.
pub struct Interval<'a> {
    pub name: &'a [u8],
    pub start: u64,
    pub end: u64,
    /// 0 or 1: how the file counts, and so its messages.
    pub counts_from: u64,
    pub line: u64,
}

/// A field without the spaces and quotes around it.
pub fn bare(field: &[u8]) -> &[u8] {
    match field.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner,
        field => field,
    }
}

pub fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

fn split(line: &[u8], most: usize, separates: impl Fn(&u8) -> bool) -> Fields<'_> {
    line.split(separates)
        .map(bare)
        .filter(|field| !field.is_empty())
        .take(most)
        .collect()
}

/// The first `most` fields: between tabs if that gives three, else between white space.
pub fn fields(line: &[u8], most: usize) -> Fields<'_> {
    let tabbed = split(line, most, |&byte| byte == b'\t');
    if tabbed.len() >= 3 && !tabbed[1..].iter().any(|field| field.contains(&b' ')) {
        return tabbed;
    }
    split(line, most, u8::is_ascii_whitespace)
}

/// As `fields`, for rows of at least `least`, which a spreadsheet may have exported with
/// semicolons or commas between them.
pub fn exported_fields(line: &[u8], least: usize, most: usize) -> Fields<'_> {
    let plain = fields(line, most);
    let separator = [b';', b',']
        .into_iter()
        .find(|separator| plain.first().is_some_and(|first| first.contains(separator)));
    let exported = separator
        .filter(|_| plain.len() < least || plain[0].ends_with(b",") || plain[0].ends_with(b";"));
    exported
        .map(|separator| split(line, most, |&byte| byte == separator))
        .filter(|fields| {
            fields.len() >= least && !fields[..least].iter().any(|field| field.contains(&b' '))
        })
        .unwrap_or(plain)
}

/// Whether a line is blank, a comment, or a genome browser's `track` or `browser` line.
pub fn is_remark(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    let mut words = words(line);
    let for_browser = matches!(words.next(), Some(b"track" | b"browser"))
        && words.next().is_none_or(|word| !word[0].is_ascii_digit());
    for_browser
        || is_comment(line)
        || line.starts_with(b"\"#")
        || line.starts_with(b"sep=")
        || line.iter().all(|byte| b",;\"\t".contains(byte))
}

/// Calls `visit` with each line that is not a remark, and its number. Errors get their place.
pub fn for_each_row(
    lines: &mut Lines,
    mut visit: impl FnMut(&[u8], u64) -> Result<()>,
) -> Result<()> {
    for_each_line(lines, |line, number| {
        if is_remark(line) {
            return Ok(());
        }
        visit(line.trim_ascii(), number)
    })
}

/// As `for_each_row`, with the remarks too, and nothing trimmed.
pub fn for_each_line(
    lines: &mut Lines,
    mut visit: impl FnMut(&[u8], u64) -> Result<()>,
) -> Result<()> {
    loop {
        let number = lines.number + 1;
        let Some(line) = lines.next(limits::ROW_BYTES)? else {
            return Ok(());
        };
        visit(line, number).map_err(|error| lines.place(error))?;
    }
}

/// Whether the first row of a table of intervals names its columns.
pub fn is_header(fields: &[&[u8]]) -> bool {
    let is_word =
        |field: &&[u8]| field.first().is_some_and(u8::is_ascii_alphabetic) && *field != b"NA";
    fields
        .get(1..3)
        .is_some_and(|coordinates| coordinates.iter().all(is_word))
}

/// A whole number, also as `1,000`, `1000.0` or R's `1e+03`.
pub fn coordinate(field: &[u8]) -> Result<u64> {
    let text = str::from_utf8(field).unwrap_or_default();
    let other_spelling = || {
        let whole = text.strip_suffix(".0").unwrap_or(text);
        let plain = whole
            .replace(',', "")
            .parse()
            .ok()
            .filter(|_| whole.split(',').skip(1).all(|group| group.len() == 3));
        // R and Python write e, and only when it is exact. A spreadsheet's 1.23E+07 has lost digits.
        let has_every_digit = |float: f64| {
            text.split_once('E')
                .is_some_and(|(digits, _)| float < 10f64.powi(digits.replace('.', "").len() as i32))
        };
        let is_exact = |&float: &f64| {
            (text.contains('e') || has_every_digit(float))
                && float.fract() == 0.0
                && (0.0..1e15).contains(&float)
        };
        let float = text.parse().ok().filter(is_exact);
        plain.or(float.map(|float| float as u64))
    };
    let number = text.parse().ok().or_else(other_spelling);
    number.ok_or_else(|| {
        Error::input(format_args!(
            "{} is not a position: expected a whole number from 0 up",
            quoted(field)
        ))
    })
}

pub fn finite_number(field: &[u8]) -> Result<f64> {
    let fault = match str::from_utf8(field).unwrap_or_default().parse::<f64>() {
        Ok(number) if number.is_finite() => return Ok(number),
        Ok(_) => "is not finite",
        Err(_) if field.contains(&b',') => {
            "has a decimal comma, or a comma between numbers; write decimals with a point, and separate with spaces"
        }
        Err(_) => "is not a number",
    };
    Err(Error::input(format_args!("{} {fault}", quoted(field))))
}

/// Whether a field stands for no value, as R, pandas, spreadsheets, C or VCF write that.
pub fn is_missing(field: &[u8]) -> bool {
    const SPELLINGS: [&str; 9] = ["", ".", "NA", "N/A", "#N/A", "NaN", "-NaN", "None", "null"];
    SPELLINGS
        .iter()
        .any(|spelling| field.eq_ignore_ascii_case(spelling.as_bytes()))
}

/// A finite number, or NaN for a missing one.
pub fn weight(field: &[u8]) -> Result<f64> {
    match finite_number(field) {
        Err(_) if is_missing(field) => Ok(f64::NAN),
        number => number,
    }
}

/// Text that is copied from a web page has no-break spaces.
pub fn with_plain_spaces(line: &[u8]) -> Cow<'_, [u8]> {
    match str::from_utf8(line) {
        Ok(text) if !text.is_ascii() => text.replace('\u{a0}', " ").into_bytes().into(),
        _ => line.into(),
    }
}

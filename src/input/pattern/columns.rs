//! Which columns of a table hold the patterns, and which their names.

use super::order_sheet::dna_letters;
use super::pairing::Side;
use crate::alphabet::{is_base, iupac_set};
use crate::escape::quoted;
use crate::input::table::fields::coordinate;
use crate::{Error, Result, Setting};

/// Headings of a column of names, the clearest first. Each may end a longer heading.
const NAME_HEADINGS: [&str; 9] = [
    "name", "uid", "id", "label", "primer", "oligo", "probe", "sgrna", "guide",
];
const SEQUENCE_HEADINGS: [&str; 8] = [
    "pattern", "patterns", "query", "motif", "motifs", "sequence", "seq", "kmer",
];
/// In the heading of a column that says where a pattern is from.
const PLACE_WORDS: [&str; 4] = ["gene", "symbol", "chr", "transcript"];

pub type Row = Vec<Vec<u8>>;

/// What the user said about the columns. Each is a heading, or a number from 1.
#[derive(Clone, Default)]
pub struct Choice {
    pub patterns: Vec<String>,
    pub name: Option<String>,
    /// Whether a row may hold two primers.
    pub takes_pairs: bool,
}

pub struct Columns {
    /// One, or a forward and a reverse primer.
    pub sequences: Vec<usize>,
    pub name: Option<usize>,
}

/// The first rows of a table.
pub struct Sample<'r> {
    /// Empty if there is none.
    pub header: &'r [Vec<u8>],
    pub rows: &'r [Row],
}

impl Sample<'_> {
    fn width(&self) -> usize {
        self.rows.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// Those that are not empty.
    fn cells(&self, column: usize) -> impl Iterator<Item = &Vec<u8>> {
        let cells = self.rows.iter().filter_map(move |row| row.get(column));
        cells.filter(|cell| !cell.is_empty())
    }

    fn listed(&self, columns: impl Iterator<Item = usize>) -> String {
        let name = |column: usize| match self.header.get(column) {
            Some(heading) => quoted(heading),
            None => (column + 1).to_string(),
        };
        columns.take(20).map(name).collect::<Vec<_>>().join(", ")
    }

    fn chosen(&self, choice: &str, setting: Setting) -> Result<usize> {
        let choice = choice.trim();
        let is_it = |heading: &Vec<u8>| heading.eq_ignore_ascii_case(choice.as_bytes());
        let numbered = || choice.parse::<usize>().ok()?.checked_sub(1);
        let column = self.header.iter().position(is_it).or_else(numbered);
        column
            .filter(|&column| column < self.width())
            .ok_or_else(|| {
                Error::input(format_args!(
                    "{}: there is no column {}, only {}",
                    setting.mention(),
                    quoted(choice.as_bytes()),
                    self.listed(0..self.width())
                ))
            })
    }

    fn columns_of(&self, is_sequence: fn(&[u8]) -> bool) -> Vec<usize> {
        let holds_sequences = |&column: &usize| {
            let heading = self.header.get(column);
            let is_named = heading.is_some_and(|heading| heads_names(heading, "name"));
            let sequences = self.cells(column).filter(|cell| is_sequence(cell)).count();
            !is_named && sequences > 0 && 2 * sequences >= self.cells(column).count()
        };
        (0..self.width()).filter(holds_sequences).collect()
    }

    /// The columns that hold the patterns.
    pub fn sequences(&self, choice: &Choice) -> Result<Vec<usize>> {
        if !choice.patterns.is_empty() {
            let chosen = |column: &String| self.chosen(column, Setting::PatternColumns);
            return choice.patterns.iter().map(chosen).collect();
        }
        let mut columns = self.columns_of(is_plainly_dna);
        if columns.is_empty() || (choice.takes_pairs && columns.len() == 1) {
            // A degenerate primer may pass for a word.
            let is_primer = |&column: &usize| {
                let is_all_codes = self.cells(column).all(|cell| is_iupac(cell));
                let is_partner = is_all_codes && self.side(column).is_some();
                columns.is_empty() || columns.contains(&column) || is_partner
            };
            let mut more = self.columns_of(is_iupac);
            more.retain(is_primer);
            if more.len() > columns.len() {
                columns = more;
            }
        }
        if columns.len() > 1 + usize::from(choice.takes_pairs) {
            columns = self.without_symbols(columns);
        }
        if let Some(column) = self.only_one_headed(&columns) {
            return Ok(vec![column]);
        }
        match columns.len() {
            0 => return Err(no_sequences()),
            1 => return Ok(columns),
            _ => {}
        }
        let choose = Setting::PatternColumns.mention();
        let advice = if choice.takes_pairs {
            if let Some(pair) = self.pair_among(&columns) {
                return Ok(pair.into());
            }
            format!("name the forward and the reverse one with {choose}")
        } else {
            let amplicons = Setting::Amplicons.mention();
            format!("choose one with {choose}, or ask for the products of pairs with {amplicons}")
        };
        Err(Error::input(format_args!(
            "several columns hold sequences: {}; {advice}",
            self.listed(columns.into_iter())
        )))
    }

    fn heading_has(&self, column: usize, words: &[&str]) -> bool {
        let heading = self
            .header
            .get(column)
            .map(|heading| heading.to_ascii_lowercase());
        let heading = heading.unwrap_or_default();
        let has = |word: &&str| memchr::memmem::find(&heading, word.as_bytes()).is_some();
        words.iter().any(has)
    }

    /// Gene symbols such as ACTB, and PAMs, read as sequences too.
    fn without_symbols(&self, columns: Vec<usize>) -> Vec<usize> {
        const SHORTEST_GUIDE: usize = 15;
        let longest = |column| self.cells(column).map(Vec::len).max().unwrap_or(0);
        let has_guides = columns
            .iter()
            .any(|&column| longest(column) >= SHORTEST_GUIDE);
        let is_symbols = |column: usize| {
            let is_all_bases = self.cells(column).flatten().copied().all(is_base);
            let is_short = longest(column) <= if is_all_bases { 4 } else { 10 };
            let is_headed_so = self.heading_has(column, &["gene", "symbol", "pam"]);
            let is_unlikely =
                (is_headed_so && longest(column) < SHORTEST_GUIDE) || (is_short && has_guides);
            is_unlikely && self.side(column).is_none()
        };
        let mut others = columns.clone();
        others.retain(|&column| !is_symbols(column));
        if others.is_empty() { columns } else { others }
    }

    /// The one that is headed as sequences, unless there are primers among them.
    fn only_one_headed(&self, columns: &[usize]) -> Option<usize> {
        let is_headed = |&column: &usize| {
            self.header
                .get(column)
                .is_some_and(|cell| mentions_sequences(cell))
        };
        let mut headed = columns.iter().copied().filter(is_headed);
        let has_primers = columns.iter().any(|&column| self.side(column).is_some());
        headed
            .next()
            .filter(|_| headed.next().is_none() && !has_primers)
    }

    /// For a note.
    pub fn describe(&self, columns: &Columns) -> String {
        let sequences = self.listed(columns.sequences.iter().copied());
        let names = columns
            .name
            .map(|name| format!(", and their names in {}", self.listed([name].into_iter())));
        format!(
            "the patterns are in column {sequences}{}",
            names.unwrap_or_default()
        )
    }

    fn side(&self, column: usize) -> Option<Side> {
        Side::of_heading(self.header.get(column)?)
    }

    fn pair_among(&self, columns: &[usize]) -> Option<[usize; 2]> {
        let headed = |side| -> Vec<usize> {
            let columns = columns.iter().copied();
            columns
                .filter(|&column| self.side(column) == Some(side))
                .collect()
        };
        match (
            &headed(Side::Forward)[..],
            &headed(Side::Reverse)[..],
            columns,
        ) {
            (&[forward], &[reverse], _) => Some([forward, reverse]),
            (&[forward], [], &[first, second]) if forward == second => Some([second, first]),
            ([], &[reverse], &[first, second]) if reverse == first => Some([second, first]),
            (_, _, &[first, second]) => Some([first, second]),
            _ => None,
        }
    }

    /// Other tables have two columns of numbers too, so a strand or the sequence's length must fit.
    fn is_bed(&self, sequences: usize) -> bool {
        let is_strand = |cell: &Vec<u8>| matches!(cell[..], [b'+' | b'-' | b'.']);
        self.rows.iter().all(|row| {
            let [_, start, end, name, ..] = &row[..] else {
                return false;
            };
            let (Ok(start), Ok(end)) = (coordinate(start), coordinate(end)) else {
                return false;
            };
            let len = row.get(sequences).map(|cell| cell.len() as u64);
            !is_strand(name) && (row.get(5).is_some_and(is_strand) || end.checked_sub(start) == len)
        })
    }

    /// The column of the names, if there is one.
    pub fn name(&self, choice: &Choice, sequences: &[usize]) -> Result<Option<usize>> {
        if let Some(name) = &choice.name {
            return self.chosen(name, Setting::NameColumn).map(Some);
        }
        let mut taken = self.without_symbols(self.columns_of(is_plainly_dna));
        taken.extend(sequences);
        let others = |len: usize| (0..len).filter(|column| !taken.contains(column));
        let headed = |is_place: bool| {
            NAME_HEADINGS.iter().find_map(|heading| {
                others(self.header.len()).find(|&column| {
                    heads_names(&self.header[column], heading)
                        && self.heading_has(column, &PLACE_WORDS) == is_place
                })
            })
        };
        let of_bed = (self.is_bed(sequences[0]) && !taken.contains(&3)).then_some(3);
        let is_used = |&column: &usize| self.cells(column).next().is_some();
        let named = headed(false).or(headed(true)).or(of_bed);
        Ok(named.or_else(|| others(self.width()).find(is_used)))
    }
}

pub fn no_sequences() -> Error {
    Error::input("expected one pattern a line, or a table with a column of sequences")
}

pub fn is_iupac(cell: &[u8]) -> bool {
    !cell.is_empty()
        && dna_letters(cell)
            .iter()
            .all(|&letter| iupac_set(letter) != 0)
}

/// Many words are made of IUPAC codes, and a sequence may have a slip or a modification in it.
pub fn is_plainly_dna(cell: &[u8]) -> bool {
    let letters = dna_letters(cell);
    let bases = letters.iter().filter(|&&letter| is_base(letter)).count();
    let has_long_run = letters
        .split(|&letter| !is_base(letter))
        .any(|run| run.len() >= 10);
    let is_mostly_bases = if is_iupac(cell) {
        2 * bases > letters.len() || letters.len() >= 12
    } else {
        bases >= 5 && 5 * bases >= 4 * letters.len()
    };
    has_long_run || (letters.len() >= 3 && is_mostly_bases)
}

fn heads_names(cell: &[u8], heading: &str) -> bool {
    let cell = cell.to_ascii_lowercase();
    let before = cell.strip_suffix(heading.as_bytes());
    // "plasmid" is no id.
    before.is_some_and(|before| {
        !heading.ends_with("id") || !before.last().is_some_and(u8::is_ascii_alphabetic)
    })
}

/// Also with marks that are not understood.
pub fn resembles_dna(cell: &[u8]) -> bool {
    let letters = cell
        .iter()
        .filter(|byte| byte.is_ascii_alphabetic())
        .count();
    let bases = cell.iter().filter(|&&letter| is_base(letter)).count();
    is_iupac(cell) || is_plainly_dna(cell) || (bases >= 3 && 4 * bases >= 3 * letters)
}

pub fn heads_sequences(cell: &[u8]) -> bool {
    SEQUENCE_HEADINGS
        .iter()
        .any(|heading| cell.eq_ignore_ascii_case(heading.as_bytes()))
}

pub fn mentions_sequences(cell: &[u8]) -> bool {
    let cell = cell.to_ascii_lowercase();
    heads_sequences(&cell) || cell.starts_with(b"seq") || cell.ends_with(b"sequence")
}

/// For a row that might pass for data, as one with the heading "tag" or "right" does.
pub fn is_header(row: &Row, choice: &Choice) -> bool {
    let chosen = choice.patterns.iter().chain(&choice.name);
    let chosen = chosen
        .map(String::as_str)
        .filter(|chosen| chosen.parse::<usize>().is_err());
    let mut headings = ["name", "id", "right"].into_iter().chain(chosen);
    let is_there = |heading: &str| {
        row.iter()
            .any(|cell| cell.eq_ignore_ascii_case(heading.as_bytes()))
    };
    let is_sequence = |cell: &Vec<u8>| {
        is_plainly_dna(cell) && (cell.len() > 4 || cell.iter().all(u8::is_ascii_uppercase))
    };
    let has_heading = headings.any(is_there) || row.iter().any(|cell| heads_sequences(cell));
    has_heading && !row.iter().any(is_sequence)
}

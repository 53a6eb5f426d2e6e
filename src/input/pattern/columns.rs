//! Which columns of a table hold the patterns, and which their names.

use super::order_sheet::dna_letters;
use super::pairing::Side;
use crate::alphabet::iupac_set;
use crate::escape::quoted;
use crate::{Alphabet, Error, Result, Setting};

/// Headings of a column of names, the clearest first. Each may end a longer heading.
const NAME_HEADINGS: [&str; 6] = ["name", "id", "label", "primer", "oligo", "probe"];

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

    /// The column of the names, if there is one.
    pub fn name(&self, choice: &Choice, sequences: &[usize]) -> Result<Option<usize>> {
        if let Some(name) = &choice.name {
            return self.chosen(name, Setting::NameColumn).map(Some);
        }
        let mut taken = self.columns_of(is_plainly_dna);
        taken.extend(sequences);
        let others = |len: usize| (0..len).filter(|column| !taken.contains(column));
        let headed = NAME_HEADINGS.iter().find_map(|heading| {
            others(self.header.len()).find(|&column| heads_names(&self.header[column], heading))
        });
        let is_used = |&column: &usize| self.cells(column).next().is_some();
        Ok(headed.or_else(|| others(self.width()).find(is_used)))
    }
}

pub fn no_sequences() -> Error {
    Error::input("expected one pattern a line, or a table with a column of sequences")
}

fn is_base(letter: &u8) -> bool {
    Alphabet::Dna.fold(*letter).is_some()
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
    let bases = letters.iter().filter(|letter| is_base(letter)).count();
    let has_long_run = letters
        .split(|letter| !is_base(letter))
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
        heading != "id" || !before.last().is_some_and(u8::is_ascii_alphabetic)
    })
}

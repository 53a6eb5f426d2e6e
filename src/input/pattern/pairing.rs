//! Makes pairs of primers that stand one an entry, by their names.

use std::collections::{HashMap, VecDeque};

use crate::alphabet::BETWEEN_PRIMERS;
use crate::escape::quoted;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Forward,
    Reverse,
}

/// Each before those that it ends with.
const SIDE_WORDS: [(&str, Side); 11] = [
    ("forward", Side::Forward),
    ("reverse", Side::Reverse),
    ("left", Side::Forward),
    ("right", Side::Reverse),
    ("fwd", Side::Forward),
    ("for", Side::Forward),
    ("rev", Side::Reverse),
    ("fw", Side::Forward),
    ("rv", Side::Reverse),
    ("f", Side::Forward),
    ("r", Side::Reverse),
];

impl Side {
    /// As in "Reverse primer (5'-3')", "seq_F" or "FwdSeq".
    pub fn of_heading(heading: &[u8]) -> Option<Self> {
        let heading = heading.to_ascii_lowercase();
        let words = || heading.split(|byte| !byte.is_ascii_alphabetic());
        let is_there = |&(side_word, _): &(&str, Self)| {
            words().any(|word| match word.strip_prefix(side_word.as_bytes()) {
                Some(rest) => matches!(rest, b"" | b"primer" | b"seq" | b"sequence"),
                None => word.strip_prefix(b"primer") == Some(side_word.as_bytes()),
            })
        };
        // "for" is a word of its own too, as in "primer for PCR".
        let mut sides = SIDE_WORDS.into_iter().filter(|(word, _)| *word != "for");
        sides.find(is_there).map(|(_, side)| side)
    }
}

fn trimmed(mut name: &[u8], is_dropped: impl Fn(u8) -> bool) -> &[u8] {
    while let [before @ .., last] = name
        && is_dropped(*last)
    {
        name = before;
    }
    name
}

fn without<'n>(name: &'n [u8], ending: &str) -> Option<&'n [u8]> {
    let (before, end) = name.split_at(name.len().checked_sub(ending.len())?);
    end.eq_ignore_ascii_case(ending.as_bytes())
        .then_some(before)
}

/// "amp_7" and the side, from "amp_7_LEFT_alt2".
fn stem_and_side(name: &[u8]) -> Option<(&[u8], Side)> {
    let is_separator = |byte: u8| b"_-. ".contains(&byte);
    let is_numbering = |byte: u8| byte.is_ascii_digit() || is_separator(byte);
    let mut name = trimmed(name, is_numbering);
    if let Some(before) = without(name, "alt") {
        name = trimmed(before, is_numbering);
    }
    let mut sides = SIDE_WORDS.into_iter();
    sides.find_map(|(word, side)| Some((trimmed(without(name, word)?, is_separator), side)))
}

pub struct Named {
    pub name: Vec<u8>,
    pub letters: Vec<u8>,
}

/// The primers with one stem.
struct Stem {
    name: Vec<u8>,
    forward: Vec<Named>,
    reverse: Vec<Named>,
    /// Of its first primer.
    line: u64,
}

/// Takes all primers of a file, and then gives its pairs, in the order of their first primers.
#[derive(Default)]
pub struct Pairing {
    stems: VecDeque<Stem>,
    numbers: HashMap<Vec<u8>, usize>,
    /// The pairs of the first stem that have been given.
    given: usize,
}

fn no_partner(name: &[u8]) -> Error {
    Error::input(format_args!(
        "the primer {} has no partner; the names of a pair have one stem, and then F and R, fwd and rev, or LEFT and RIGHT",
        quoted(name)
    ))
}

impl Pairing {
    pub fn add(&mut self, primer: Named, line: u64) -> Result<()> {
        let (stem, side) = stem_and_side(&primer.name).ok_or_else(|| no_partner(&primer.name))?;
        let number = *self
            .numbers
            .entry(stem.to_vec())
            .or_insert(self.stems.len());
        if number == self.stems.len() {
            self.stems.push_back(Stem {
                name: stem.to_vec(),
                forward: Vec::new(),
                reverse: Vec::new(),
                line,
            });
        }
        match side {
            Side::Forward => self.stems[number].forward.push(primer),
            Side::Reverse => self.stems[number].reverse.push(primer),
        }
        Ok(())
    }

    /// Refuses a primer that is left alone in the file of this `label`.
    pub fn check(&self, label: &str) -> Result<()> {
        for stem in &self.stems {
            if let ([alone, ..], []) | ([], [alone, ..]) = (&stem.forward[..], &stem.reverse[..]) {
                return Err(no_partner(&alone.name).at(format_args!("{label}:{}", stem.line)));
            }
        }
        Ok(())
    }

    pub fn next_pair(&mut self) -> Option<Named> {
        let stem = self.stems.front()?;
        let pairs = stem.forward.len() * stem.reverse.len();
        let forward = &stem.forward[self.given / stem.reverse.len()];
        let reverse = &stem.reverse[self.given % stem.reverse.len()];
        let mut pair = Named {
            name: stem.name.clone(),
            letters: [&forward.letters[..], &reverse.letters].join(&BETWEEN_PRIMERS),
        };
        if pairs > 1 || pair.name.is_empty() {
            pair.name = [&forward.name[..], &reverse.name].join(&BETWEEN_PRIMERS);
        }
        self.given += 1;
        if self.given == pairs {
            self.stems.pop_front();
            self.given = 0;
        }
        Some(pair)
    }
}

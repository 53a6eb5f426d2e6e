//! Searching under a `Matching`. Plain strings are found at once and together. A pattern that
//! stands for many becomes a motif, which is searched when it is answered.

use std::sync::Arc;

use smallvec::SmallVec;

use super::matches::{Letters, Loose, Matches};
use super::pair::{Pair, Reaction, not_a_pair};
use crate::alphabet::{iupac_set, other_strand, reverse_complement};
use crate::escape::quoted;
use crate::index::{Index, in_chunks};
use crate::motif::{Motif, Wanted};
use crate::{Alphabet, Error, Matching, Pattern, Region, Result, Setting, Strands, limits};

type Spelled = SmallVec<[u8; 32]>;

impl Index {
    /// Finds patterns with mismatches, IUPAC codes or both strands: one result for each, or two
    /// with [`Strands::Both`].
    ///
    /// With codes or mismatches the work is done whenever a result is answered, so ask one
    /// [`Query`](crate::Query) for all that you need. It takes at most 64 MiB and about one pass
    /// over the text. The count alone locates nothing; any other statistic takes every place.
    pub fn search_with<'p>(
        &self,
        patterns: impl IntoIterator<Item = impl Into<Pattern<'p>>>,
        matching: &Matching,
    ) -> Result<Vec<Matches<'_>>> {
        matching.check(self)?;
        let patterns: Vec<Pattern> = patterns.into_iter().map(Into::into).collect();
        if let Some(reaction) = Reaction::of(matching) {
            let pair = |pattern| self.pair_of(pattern, &reaction);
            return patterns.into_iter().map(pair).collect();
        }
        in_chunks(&patterns, |patterns| {
            let mut searcher = Searcher::new(self, matching, patterns.len());
            for &pattern in patterns {
                searcher.add(pattern)?;
            }
            Ok(searcher.finish())
        })
    }

    fn pair_of(&self, pattern: Pattern, reaction: &Arc<Reaction>) -> Result<Matches<'_>> {
        let pair = match pattern {
            Pattern::Letters(letters) => Pair::parse(letters, reaction)?,
            Pattern::Tokens(_) => return Err(not_a_pair("a list of tokens")),
            Pattern::At(_) => return Err(not_a_pair("a region")),
        };
        let mut length = 0;
        for primer in &pair.primers {
            length += primer.len() as u64;
            if reaction.matching.iupac {
                has_codes(primer)?;
            }
        }
        Ok(Matches::new(self, length, Letters::Pair(Arc::new(pair))))
    }

    /// Searches this index for patterns that were searched on the circles of another.
    pub(crate) fn search_again(&self, patterns: &[&Matches]) -> Vec<Matches<'_>> {
        let matching = Matching::new();
        let mut searcher = Searcher::new(self, &matching, patterns.len());
        for matches in patterns {
            let letters = match &matches.letters {
                Letters::Bytes(letters) => {
                    searcher.wait(Spelled::from_slice(letters));
                    Letters::OfRows
                }
                Letters::EitherStrand(letters) => {
                    searcher.wait(Spelled::from_slice(letters));
                    searcher.wait(other_strand(letters).collect());
                    matches.letters.clone()
                }
                motif => motif.clone(),
            };
            searcher
                .all
                .push(Matches::new(self, matches.length, letters));
        }
        searcher.finish()
    }

    /// Finds a DNA pattern whose IUPAC codes stand for sets of bases, such as `GANTC`. This is
    /// short for [`search_with`](Self::search_with) and [`Matching::iupac`].
    pub fn search_iupac(&self, pattern: impl AsRef<[u8]>) -> Result<Matches<'_>> {
        let mut found = self.search_with([pattern.as_ref()], &Matching::new().iupac(true))?;
        Ok(found.remove(0))
    }
}

impl<'a> Matches<'a> {
    /// Searches for the pattern's reverse complement, which is how it reads on the other strand of DNA.
    pub fn reverse_complement(&self) -> Result<Matches<'a>> {
        self.index.require_dna("the other strand")?;
        let mut other = match &self.letters {
            Letters::EitherStrand(_) | Letters::Pair(_) => self.clone(),
            Letters::Loose(loose) => {
                let other = Letters::Loose(Arc::new(loose.reverse_complement()?));
                Self::new(self.index, self.length, other)
            }
            _ => self.index.search(reverse_complement(&self.letters()?)),
        };
        other.is_circular = self.is_circular;
        Ok(other)
    }
}

/// A string that waits to be searched, for the result of this number.
struct Plain {
    letters: Spelled,
    result: usize,
}

impl AsRef<[u8]> for Plain {
    fn as_ref(&self) -> &[u8] {
        &self.letters
    }
}

struct Searcher<'a, 'm> {
    index: &'a Index,
    matching: &'m Matching,
    all: Vec<Matches<'a>>,
    plain: Vec<Plain>,
}

impl<'a, 'm> Searcher<'a, 'm> {
    fn new(index: &'a Index, matching: &'m Matching, patterns: usize) -> Self {
        Self {
            index,
            matching,
            all: Vec::with_capacity(patterns),
            plain: Vec::with_capacity(patterns),
        }
    }

    #[inline]
    fn add(&mut self, pattern: Pattern) -> Result<()> {
        // On circles it will be searched again, so it must be spelled out.
        let is_one_string = self.matching.mismatches == 0
            && self.matching.strands != Strands::Merged
            && !self.matching.is_circular;
        match pattern {
            Pattern::Letters(letters) => self.add_letters(letters, self.matching.iupac),
            Pattern::Tokens(tokens) if is_one_string => {
                self.add_by_strand(self.index.search_tokens(tokens))
            }
            Pattern::Tokens(tokens) => self.add_motif(tokens.to_vec(), false),
            Pattern::At(region) if is_one_string => {
                self.add_by_strand(self.index.search_region(region)?)
            }
            Pattern::At(region) => self.add_region(region),
        }
    }

    fn add_region(&mut self, region: Region) -> Result<()> {
        let index = self.index;
        let mut pieces = vec![region];
        if self.matching.is_circular {
            let record_len = index.record_len(region.record).unwrap_or(0);
            pieces = region.split_at_origin(record_len).into();
        }
        index.place_pattern(pieces[0])?;
        let pieces = pieces.into_iter();
        if index.alphabet() == Alphabet::Tokens {
            let tokens = pieces.map(|piece| index.extract_tokens(piece));
            self.add_motif(tokens.collect::<Result<Vec<_>>>()?.concat(), false)
        } else {
            let letters = pieces.map(|piece| index.extract(piece));
            self.add_letters(&letters.collect::<Result<Vec<_>>>()?.concat(), false)
        }
    }

    #[inline]
    fn add_letters(&mut self, letters: &[u8], iupac: bool) -> Result<()> {
        if (iupac && has_codes(letters)?) || self.matching.mismatches > 0 {
            return self.add_motif(letters.iter().map(|&letter| letter.into()).collect(), iupac);
        }
        let forward = Spelled::from_slice(letters);
        if self.matching.strands == Strands::Forward {
            self.add_plain(forward);
            return Ok(());
        }
        let reverse: Spelled = other_strand(letters).collect();
        let is_same = |(&letter, &other): (&u8, &u8)| Alphabet::Dna.fold(letter) == Some(other);
        if self.matching.strands == Strands::Both {
            self.add_plain(forward);
            self.add_plain(reverse);
        } else if letters.iter().zip(&reverse).all(is_same) {
            self.add_plain(forward);
        } else {
            let either = Letters::EitherStrand(forward.clone());
            self.wait(forward);
            self.wait(reverse);
            self.all
                .push(Matches::new(self.index, letters.len() as u64, either));
        }
        Ok(())
    }

    /// Has `letters` searched for the result that is pushed next.
    #[inline]
    fn wait(&mut self, letters: Spelled) {
        self.plain.push(Plain {
            letters,
            result: self.all.len(),
        });
    }

    #[inline]
    fn add_plain(&mut self, letters: Spelled) {
        self.wait(Spelled::from_slice(&letters));
        self.all.push(Matches::new(
            self.index,
            letters.len() as u64,
            Letters::Bytes(letters),
        ));
    }

    fn add_motif(&mut self, symbols: Vec<u32>, iupac: bool) -> Result<()> {
        let matching = self.matching;
        let length = symbols.len() as u64;
        let mismatches = length.min(matching.mismatches.into()) as u32;
        if mismatches >= limits::MISMATCHES {
            return Err(Error::limit(format_args!(
                "{} must be below {}",
                Setting::Mismatches.mention(),
                limits::MISMATCHES
            )));
        }
        let mut motif = Motif {
            spellings: self.spelling(&symbols, iupac).into_iter().collect(),
            mismatches,
            listener: matching.listener.clone(),
        };
        if matching.strands == Strands::Merged {
            motif.add_other_strand();
        }
        let loose = Loose {
            motif,
            symbols,
            mismatches: matching.mismatches,
        };
        self.add_by_strand(Matches::new(
            self.index,
            length,
            Letters::Loose(Arc::new(loose)),
        ))
    }

    /// `None` if the pattern cannot occur.
    fn spelling(&self, symbols: &[u32], iupac: bool) -> Option<Vec<Wanted>> {
        let alphabet = self.index.alphabet();
        let loose_end = (symbols.len() as u64).saturating_sub(self.matching.exact_end);
        let loose = self.matching.exact_start..loose_end;
        let mut spelling = Vec::with_capacity(symbols.len());
        for (offset, &symbol) in (0..).zip(symbols) {
            let symbol = match (alphabet, u8::try_from(symbol)) {
                (Alphabet::Dna, Ok(code)) if iupac => iupac_set(code).into(),
                (Alphabet::Dna, byte) => iupac_set(alphabet.fold(byte.ok()?)?).into(),
                (_, Ok(byte)) => alphabet.fold(byte)?.into(),
                (_, Err(_)) => symbol,
            };
            spelling.push(Wanted {
                symbol,
                is_exact: !loose.contains(&offset),
            });
        }
        (!spelling.is_empty()).then_some(spelling)
    }

    fn add_by_strand(&mut self, matches: Matches<'a>) -> Result<()> {
        let mut other = None;
        if self.matching.strands == Strands::Both {
            other = Some(matches.reverse_complement()?);
        }
        self.all.push(matches);
        self.all.extend(other);
        Ok(())
    }

    fn finish(mut self) -> Vec<Matches<'a>> {
        self.index
            .search_shards(&self.plain, |shard, number, found| {
                self.all[self.plain[number].result].push(shard, found);
            });
        for matches in &mut self.all {
            matches.is_circular = self.matching.is_circular;
            if let Letters::EitherStrand(_) = matches.letters {
                matches
                    .found
                    .sort_unstable_by_key(|found| (found.shard, found.rows().start));
            }
        }
        self.all
    }
}

/// Whether some letter stands for several bases. All must be IUPAC codes.
fn has_codes(letters: &[u8]) -> Result<bool> {
    if let Some(&other) = letters.iter().find(|&&letter| iupac_set(letter) == 0) {
        return Err(Error::input(format_args!(
            "pattern {}: {} is not an IUPAC code",
            quoted(letters),
            quoted(&[other])
        )));
    }
    Ok(letters
        .iter()
        .any(|&code| !iupac_set(code).is_power_of_two()))
}

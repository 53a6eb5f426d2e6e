//! Settles the alphabet of a corpus, and what its plain files hold under it.

use super::corpus::{Corpus, is_nucleotide};
use super::files::warn_of_digits;
use crate::event::Listener;
use crate::input::bytes::stream::Stream;
use crate::input::sequence::fasta::Sequences;
use crate::input::table::lines::Lines;
use crate::text::codes::Codes;
use crate::{Alphabet, Error, ErrorKind, Result, Setting, limits};

impl Corpus {
    pub fn settle(mut self, asked: Option<Alphabet>, listener: &Listener) -> Result<(Self, Codes)> {
        if self.token_records > 0 || asked == Some(Alphabet::Tokens) {
            let codes = self.token_codes(asked)?;
            return Ok((self, codes));
        }
        if !self.plain.is_empty() {
            match asked {
                Some(Alphabet::Bytes) => {}
                Some(_) => self = self.with_plain_as_pasted(false, listener)?.unwrap_or(self),
                None => match self.with_plain_as_pasted(true, listener)? {
                    Some(pasted) if !self.has_text => self = pasted,
                    _ => self.has_text = true,
                },
            }
        }
        let mut seen: Vec<u8> = (0..=255)
            .filter(|&byte| self.letters.count(byte) > 0)
            .collect();
        for share in &self.shares {
            if !seen.contains(&share.letter) {
                seen.push(share.letter);
            }
        }
        let alphabet = asked.unwrap_or_else(|| {
            let (alphabet, why) = self.guess_alphabet(&seen);
            listener.note(format_args!("alphabet: {alphabet} ({why})"));
            alphabet
        });
        Ok((self, Codes::for_bytes(alphabet, seen.into_iter())))
    }

    fn token_codes(&self, asked: Option<Alphabet>) -> Result<Codes> {
        if self.token_records < self.records.len()
            || asked.is_some_and(|asked| asked != Alphabet::Tokens)
        {
            return Err(Error::usage(
                "records of tokens cannot be mixed with letters or another alphabet",
            ));
        }
        if self.tokens.len() > limits::DISTINCT_TOKENS {
            return Err(Error::limit(format_args!(
                "more than {} distinct tokens",
                limits::DISTINCT_TOKENS
            )));
        }
        let mut symbols: Vec<u32> = self.tokens.keys().copied().collect();
        symbols.sort_unstable();
        Ok(Codes::new(Alphabet::Tokens, symbols))
    }

    /// The alphabet, and why.
    fn guess_alphabet(&self, seen: &[u8]) -> (Alphabet, String) {
        if self.matrices > 0 {
            let (alphabet, why) = alphabet_of_matrix(seen);
            return (alphabet, why.into());
        }
        if self.has_text {
            let why = "the input is not a plain DNA sequence, so every byte counts";
            return (
                Alphabet::Bytes,
                format!("{why}; {} overrides", Setting::Alphabet.mention()),
            );
        }
        if self.letters.composition().is_dna() {
            (
                Alphabet::Dna,
                "at least 90% of the letters are ACGTUN".into(),
            )
        } else {
            (
                Alphabet::Protein,
                "under 90% of the letters are ACGTUN".into(),
            )
        }
    }

    /// A copy in which each plain file is read as a sequence without a header. With `only_dna`,
    /// there is none if some file is other text.
    fn with_plain_as_pasted(&self, only_dna: bool, listener: &Listener) -> Result<Option<Self>> {
        let mut copy = Self::new(&self.scratch);
        let mut text_file = None;
        let mut plain = self.plain.iter().peekable();
        let mut start = 0;
        let copied = self.records.for_each(|name, len| {
            let mut raw = self.letters.spool.range_reader(start..start + len, 1 << 16);
            start += len;
            if let Some(file) = plain.next_if(|file| file.record == copy.records.len()) {
                let stream = Stream::exact(file.label.clone(), Box::new(raw))?;
                let added = copy.add_pasted(stream, only_dna, listener);
                if only_dna
                    && added
                        .as_ref()
                        .is_err_and(|error| error.kind() == ErrorKind::Input)
                {
                    text_file = Some(&file.label);
                }
                added?;
            } else {
                while let block @ [_, ..] = raw.take_bytes(len)? {
                    copy.letters.push(block)?;
                }
            }
            copy.end_record(name)
        });
        match text_file {
            Some(label) => self.mixture.refuse_text(label).map(|()| None),
            None => copied.map(|()| Some(copy)),
        }
    }

    fn add_pasted(&mut self, stream: Stream, only_dna: bool, listener: &Listener) -> Result<()> {
        let letters_before = self.letters.len;
        let mut pasted = Sequences::new(Lines::new(stream), false);
        pasted.pasted(|letters: &[u8]| {
            if only_dna && !letters.iter().all(is_nucleotide) {
                return Err(Error::input("not DNA"));
            }
            self.letters.push(letters)
        })?;
        let are_positions =
            !pasted.digits.glued && pasted.digits.count < self.letters.len - letters_before;
        if only_dna && !are_positions {
            return Err(Error::input("not DNA"));
        }
        warn_of_digits(&pasted, listener);
        Ok(())
    }
}

fn alphabet_of_matrix(letters: &[u8]) -> (Alphabet, &'static str) {
    let is_base = |&byte: &u8| Alphabet::Dna.fold(byte).is_some();
    let is_small_or_digit = |byte: &u8| byte.is_ascii_lowercase() || byte.is_ascii_digit();
    if letters.iter().all(is_base) {
        (Alphabet::Dna, "the matrix is over bases")
    } else if letters.iter().any(is_small_or_digit) {
        (Alphabet::Bytes, "the matrix is over other characters")
    } else {
        (Alphabet::Protein, "the matrix is over capital letters")
    }
}

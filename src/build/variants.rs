//! Makes the uncertain positions of a weighted sequence from a reference and a VCF.

use crate::annotation::uncertain::Share;
use crate::escape::quoted;
use crate::event::Listener;
use crate::input::matrix::SUM_TOLERANCE;
use crate::input::stream::Stream;
use crate::input::vcf::{Variant, read_vcf};
use crate::text::catalog::Matcher;
use crate::text::codes::Codes;
use crate::text::packed::PackedText;
use crate::text::records::Records;
use crate::{Error, Result};

pub struct Reference<'a> {
    pub records: &'a Records,
    pub text: &'a PackedText,
    pub codes: &'a Codes,
}

impl Reference<'_> {
    fn letter(&self, position: u64) -> Option<u8> {
        let code = self.text.code(position);
        (code != 0).then(|| self.codes.symbol(code) as u8)
    }

    /// A gap in the reference agrees with anything, since VCF spells IUPAC codes as bases.
    fn check(&self, start: u64, stated: &[u8]) -> Result<()> {
        let found = (start..)
            .zip(stated)
            .map(|(position, &letter)| (self.letter(position), self.codes.alphabet.fold(letter)));
        if found
            .clone()
            .all(|(found, stated)| found.is_none() || found == stated)
        {
            return Ok(());
        }
        let found: Vec<u8> = found.map(|(found, _)| found.unwrap_or(b'N')).collect();
        Err(Error::input(format_args!(
            "REF is {}, but the reference has {}; is it the same assembly?",
            quoted(stated),
            quoted(&found)
        )))
    }
}

struct Allele {
    share: Share,
    line: u64,
}

struct Collector<'a> {
    reference: &'a Reference<'a>,
    matcher: Matcher<'a>,
    alleles: Vec<Allele>,
    skipped: usize,
}

impl Collector<'_> {
    fn take(&mut self, variant: &Variant) -> Result<()> {
        let line = variant.line;
        if variant.is_structural() {
            self.skipped += variant.alleles.len();
            self.matcher.record(variant.name, line)?;
            return Ok(());
        }
        let start = variant.start()?;
        let end = start.saturating_add(variant.reference.len() as u64);
        let Some(region) = self.matcher.region(variant.name, start, end, line)? else {
            return Ok(());
        };
        let position = self.reference.records.positions(region).start;
        self.reference.check(position, variant.reference)?;
        let is_at_letter = self.one_letter(variant.reference).is_some()
            && self.reference.letter(position).is_some();
        for (number, allele) in variant.alleles.iter().enumerate() {
            if is_at_letter
                && let Some(letter) = self.one_letter(allele)
                && let Some(probability) = variant.frequencies()?[number]
            {
                let share = Share {
                    position,
                    letter,
                    probability,
                };
                self.alleles.push(Allele { share, line });
            } else {
                self.skipped += 1;
            }
        }
        Ok(())
    }

    fn one_letter(&self, allele: &[u8]) -> Option<u8> {
        match allele {
            [letter] if letter.is_ascii_alphabetic() => self.reference.codes.alphabet.fold(*letter),
            _ => None,
        }
    }
}

/// The distribution at each variant site, in order of position.
pub fn read_variants(
    stream: Stream,
    reference: &Reference,
    listener: &Listener,
) -> Result<Vec<Share>> {
    let label = stream.label.clone();
    let mut collector = Collector {
        reference,
        matcher: Matcher::new(reference.records),
        alleles: Vec::new(),
        skipped: 0,
    };
    read_vcf(stream, |variant| collector.take(&variant))?;
    let Collector {
        matcher,
        mut alleles,
        skipped,
        ..
    } = collector;
    matcher.finish(&label, listener)?;
    if skipped > 0 {
        listener.warn(format_args!(
            "{label}: skipped {skipped} variant(s) that are not single letters with a frequency"
        ));
    }
    alleles.sort_unstable_by_key(|allele| (allele.share.position, allele.line));
    let mut shares = Vec::new();
    for site in alleles.chunk_by(|a, b| a.share.position == b.share.position) {
        let line = site[site.len() - 1].line;
        add_site(site, reference, &mut shares)
            .map_err(|error| error.at(format_args!("{label}:{line}")))?;
    }
    Ok(shares)
}

/// The reference's letter gets what the others leave.
fn add_site(site: &[Allele], reference: &Reference, shares: &mut Vec<Share>) -> Result<()> {
    let position = site[0].share.position;
    let letter = reference
        .letter(position)
        .expect("variants at gaps are skipped");
    let mut seen = vec![letter];
    let mut sum = 0.0;
    for Allele { share, .. } in site {
        if seen.contains(&share.letter) {
            return Err(Error::input(format_args!(
                "the allele {} is listed twice at this site",
                char::from(share.letter)
            )));
        }
        seen.push(share.letter);
        sum += share.probability;
    }
    if sum > 1.0 + SUM_TOLERANCE {
        return Err(Error::input(format_args!(
            "the frequencies at this site add up to {sum}, more than 1"
        )));
    }
    shares.push(Share {
        position,
        letter,
        probability: (1.0 - sum).max(0.0),
    });
    for Allele { share, .. } in site {
        shares.push(Share {
            probability: share.probability / sum.max(1.0),
            ..*share
        });
    }
    Ok(())
}

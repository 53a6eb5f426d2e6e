//! Makes the uncertain positions of a weighted sequence from a reference and a VCF.

use crate::annotation::uncertain::Share;
use crate::escape::quoted;
use crate::event::Listener;
use crate::input::bytes::stream::Stream;
use crate::input::sequence::matrix::SUM_TOLERANCE;
use crate::input::variant::vcf::{Variant, read_vcf};
use crate::text::catalog::{Matcher, part_of};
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
    has_frequency: bool,
    /// Of the frequencies that were used.
    sources: Vec<&'static str>,
    /// The line of the first change of one letter that has none.
    first_without: Option<u64>,
}

impl Collector<'_> {
    fn take(&mut self, variant: &Variant) -> Result<()> {
        let line = variant.line;
        let Some(record) = self.matcher.record(variant.name, line)? else {
            return Ok(());
        };
        if !self.has_frequency {
            let is_known = |number| matches!(variant.frequency(number), Ok(Some(_)));
            self.has_frequency = (0..variant.alleles.len()).any(is_known);
        }
        let is_at_telomere = variant.position == 0 || variant.position == record.end + 1;
        if is_at_telomere || variant.is_structural() {
            self.skipped += variant.alleles.len();
            return Ok(());
        }
        let start = variant.position - 1;
        let end = start.saturating_add(variant.reference.len() as u64);
        let region = part_of(record, variant.name, start, end)?;
        let position = self.reference.records.positions(region).start;
        self.reference.check(position, variant.reference)?;
        for (number, allele) in variant.alleles.iter().enumerate() {
            let Some((position, letter)) = self.change(variant, allele, position) else {
                self.skipped += 1;
                continue;
            };
            let Some(frequency) = variant.frequency(number)? else {
                self.skipped += 1;
                self.first_without.get_or_insert(line);
                continue;
            };
            if !self.sources.contains(&frequency.source) {
                self.sources.push(frequency.source);
            }
            let share = Share {
                position,
                letter,
                probability: frequency.value,
            };
            self.alleles.push(Allele { share, line });
        }
        Ok(())
    }

    /// The position and the new letter, if the allele changes one letter of the reference to another.
    fn change(&self, variant: &Variant, allele: &[u8], start: u64) -> Option<(u64, u8)> {
        let offset = variant.changed_offset(allele)?;
        let position = start + offset as u64;
        let letter = self.reference.codes.alphabet.fold(allele[offset])?;
        (letter != self.reference.letter(position)?).then_some((position, letter))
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
        has_frequency: false,
        sources: Vec::new(),
        first_without: None,
    };
    read_vcf(stream, |variant| collector.take(&variant))?;
    let Collector {
        matcher,
        mut alleles,
        skipped,
        has_frequency,
        sources,
        first_without,
        ..
    } = collector;
    matcher.finish(&label, listener)?;
    if !has_frequency && let Some(line) = first_without {
        return Err(Error::input(format_args!(
            "{label}:{line}: no variant has a frequency, in AF, AC and AN, CAF, FREQ, the samples' frequencies or their genotypes"
        )));
    }
    if !sources.is_empty() {
        listener.note(format_args!(
            "{label}: the frequencies are from {}",
            sources.join("; ")
        ));
    }
    if skipped > 0 {
        listener.warn(format_args!(
            "{label}: skipped {skipped} variant(s) that are not single letters with a frequency"
        ));
    }
    alleles.sort_unstable_by_key(|allele| (allele.share.position, allele.line));
    let alleles = without_repeats(alleles);
    let mut shares = Vec::new();
    for site in alleles.chunk_by(|a, b| a.share.position == b.share.position) {
        let line = site[site.len() - 1].line;
        add_site(site, reference, &mut shares)
            .map_err(|error| error.at(format_args!("{label}:{line}")))?;
    }
    Ok(shares)
}

/// An allele that is given twice with one frequency counts once. They are in order of position.
fn without_repeats(mut alleles: Vec<Allele>) -> Vec<Allele> {
    let mut site: Vec<Share> = Vec::new();
    alleles.retain(|&Allele { share, .. }| {
        site.retain(|earlier| earlier.position == share.position);
        let earlier = site.iter().find(|earlier| earlier.letter == share.letter);
        match earlier {
            Some(earlier) => earlier.probability != share.probability,
            None => {
                site.push(share);
                true
            }
        }
    });
    alleles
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
                "the allele {} is listed twice at this site, with different frequencies",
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

//! Allele frequencies of single-letter variants, from the first eight columns of a VCF.

use super::lines::Lines;
use super::matrix::SUM_TOLERANCE;
use super::rows::{Matcher, coordinate, fields, finite_number, for_each_row};
use super::sniff::{VCF, refuse_foreign};
use super::stream::Stream;
use crate::event::Listener;
use crate::text::alphabet::Codes;
use crate::text::escape::quoted;
use crate::text::packed::PackedText;
use crate::text::records::Records;
use crate::uncertain::Share;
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

/// The distribution at each variant site, in order of position.
pub fn read_variants(
    stream: Stream,
    reference: &Reference,
    listener: &Listener,
) -> Result<Vec<Share>> {
    refuse_foreign(&stream, VCF)?;
    let mut lines = Lines::new(stream);
    let mut matcher = Matcher::new(reference.records);
    let mut alleles = Vec::new();
    let mut skipped = 0u64;
    for_each_row(&mut lines, |line, number| {
        let [name, position, _, stated, others, _, _, info] = fields(line, 8)[..] else {
            return Err(Error::input(format_args!(
                "expected the eight columns CHROM to INFO, found {}",
                quoted(line)
            )));
        };
        if position.eq_ignore_ascii_case(b"POS") {
            return Ok(());
        }
        let is_letter = |allele: &[u8]| matches!(allele, [letter] if letter.is_ascii_alphabetic() && reference.codes.alphabet.fold(*letter).is_some());
        let others: Vec<&[u8]> = others.split(|&byte| byte == b',').collect();
        // Structural variants may have N for REF, and stand just outside a record, at its telomeres.
        if others
            .iter()
            .all(|allele| allele.len() > 1 && allele.iter().any(|byte| b"<[].".contains(byte)))
        {
            skipped += others.len() as u64;
            return matcher.region(name, 0, 0, number).map(drop);
        }
        let start = coordinate(position)?
            .checked_sub(1)
            .ok_or_else(|| Error::input("POS starts at 1, not 0"))?;
        let Some(region) = matcher.region(
            name,
            start,
            start.saturating_add(stated.len() as u64),
            number,
        )?
        else {
            return Ok(());
        };
        let position = reference.records.extent(region.record).start + start;
        reference.check(position, stated)?;
        let usable = |allele: &[u8]| {
            is_letter(stated) && is_letter(allele) && reference.letter(position).is_some()
        };
        let frequencies = if others.iter().any(|allele| usable(allele)) {
            frequencies(info, others.len())?
        } else {
            Vec::new()
        };
        for (index, allele) in others.into_iter().enumerate() {
            match (
                frequencies.get(index),
                reference
                    .codes
                    .alphabet
                    .fold(allele.first().copied().unwrap_or(0)),
            ) {
                (Some(&Some(probability)), Some(letter)) if usable(allele) => alleles.push((
                    Share {
                        position,
                        letter,
                        probability,
                    },
                    number,
                )),
                _ => skipped += 1,
            }
        }
        Ok(())
    })?;
    matcher.finish(&lines.label, listener)?;
    if skipped > 0 {
        listener.warn(format_args!(
            "{}: skipped {skipped} variant(s) that are not single letters with a frequency",
            lines.label
        ));
    }
    alleles.sort_unstable_by_key(|(share, line)| (share.position, *line));
    let mut shares = Vec::new();
    for site in alleles.chunk_by(|a, b| a.0.position == b.0.position) {
        add_site(site, reference, &mut shares).map_err(|error| {
            error.at(format_args!("{}:{}", lines.label, site[site.len() - 1].1))
        })?;
    }
    Ok(shares)
}

/// The reference's letter gets what the others leave.
fn add_site(site: &[(Share, u64)], reference: &Reference, shares: &mut Vec<Share>) -> Result<()> {
    let position = site[0].0.position;
    let letter = reference
        .letter(position)
        .expect("variants at gaps are skipped");
    let mut seen = vec![letter];
    let sum = site.iter().map(|(share, _)| share.probability).sum::<f64>();
    for (share, _) in site {
        if seen.contains(&share.letter) {
            return Err(Error::input(format_args!(
                "the allele {} is listed twice at this site",
                char::from(share.letter)
            )));
        }
        seen.push(share.letter);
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
    shares.extend(site.iter().map(|(share, _)| Share {
        probability: share.probability / sum.max(1.0),
        ..*share
    }));
    Ok(())
}

/// Each allele's AF, or else AC / AN; `None` where the file says that it is unknown.
fn frequencies(info: &[u8], alleles: usize) -> Result<Vec<Option<f64>>> {
    let values = |key: &str, count: usize| -> Result<Option<Vec<Option<f64>>>> {
        let entry = info
            .split(|&byte| byte == b';')
            .find_map(|entry| entry.strip_prefix(key.as_bytes())?.strip_prefix(b"="));
        let Some(entry) = entry else { return Ok(None) };
        let value = |field: &[u8]| {
            if field == b"." {
                Ok(None)
            } else {
                finite_number(field).map(Some)
            }
        };
        let values = if entry == b"." {
            vec![None; count]
        } else {
            entry
                .split(|&byte| byte == b',')
                .map(value)
                .collect::<Result<_>>()?
        };
        if values.len() != count {
            return Err(Error::input(format_args!(
                "{key} is {}, but should be {count} value(s); decimals take a point, not a comma",
                quoted(entry)
            )));
        }
        Ok(Some(values))
    };
    let mut frequencies = values("AF", alleles)?;
    if frequencies
        .as_ref()
        .is_none_or(|known| known.contains(&None))
        && let (Some(counts), Some(total)) = (values("AC", alleles)?, values("AN", 1)?)
    {
        let counted = counts
            .iter()
            .map(|count| Some((*count)? / total[0].filter(|&total| total != 0.0)?));
        let stated = frequencies.unwrap_or_else(|| vec![None; alleles]);
        frequencies = Some(
            stated
                .into_iter()
                .zip(counted)
                .map(|(stated, counted)| stated.or(counted))
                .collect(),
        );
    }
    let frequencies = frequencies.ok_or_else(|| {
        Error::input("INFO has neither AF nor AC and AN; `bcftools +fill-tags` adds them")
    })?;
    match frequencies
        .iter()
        .flatten()
        .find(|frequency| !(0.0..=1.0).contains(*frequency))
    {
        Some(frequency) => Err(Error::input(format_args!(
            "the frequency {frequency} is not between 0 and 1"
        ))),
        None => Ok(frequencies),
    }
}

//! The variants of a VCF and their allele frequencies, from its first eight columns.

use super::lines::Lines;
use super::rows::{coordinate, fields, finite_number, for_each_row};
use super::sniff::{VCF, refuse_foreign};
use super::stream::Stream;
use crate::escape::quoted;
use crate::{Error, Result};

pub struct Variant<'a> {
    pub name: &'a [u8],
    pub reference: &'a [u8],
    pub alleles: Vec<&'a [u8]>,
    pub line: u64,
    position: &'a [u8],
    info: &'a [u8],
}

impl Variant<'_> {
    /// These may have N for REF, and stand just outside a record, at its telomeres.
    pub fn is_structural(&self) -> bool {
        let is_symbolic =
            |allele: &&[u8]| allele.len() > 1 && allele.iter().any(|byte| b"<[].".contains(byte));
        self.alleles.iter().all(is_symbolic)
    }

    /// Counted from 0.
    pub fn start(&self) -> Result<u64> {
        let start = coordinate(self.position)?.checked_sub(1);
        start.ok_or_else(|| Error::input("POS starts at 1, not 0"))
    }

    pub fn frequencies(&self) -> Result<Vec<Option<f64>>> {
        frequencies(self.info, self.alleles.len())
    }
}

pub fn read_vcf(stream: Stream, mut visit: impl FnMut(Variant) -> Result<()>) -> Result<()> {
    refuse_foreign(&stream, VCF)?;
    for_each_row(&mut Lines::new(stream), |text, line| {
        let [name, position, _, reference, alleles, _, _, info] = fields(text, 8)[..] else {
            return Err(Error::input(format_args!(
                "expected the eight columns CHROM to INFO, found {}",
                quoted(text)
            )));
        };
        if position.eq_ignore_ascii_case(b"POS") {
            return Ok(());
        }
        let alleles = alleles.split(|&byte| byte == b',').collect();
        visit(Variant {
            name,
            reference,
            alleles,
            line,
            position,
            info,
        })
    })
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

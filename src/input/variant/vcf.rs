//! The rows of a VCF.

use super::frequency::{Declared, Evidence, Frequency};
use crate::escape::quoted;
use crate::input::bytes::stream::Stream;
use crate::input::detect::foreign::{VCF, refuse_foreign};
use crate::input::table::fields::{bare, coordinate, for_each_line, is_remark};
use crate::input::table::lines::Lines;
use crate::{Error, Result};

pub struct Variant<'a> {
    pub name: &'a [u8],
    /// Counted from 1. A telomere is at 0, or just past its record.
    pub position: u64,
    pub reference: &'a [u8],
    pub alleles: Vec<&'a [u8]>,
    pub line: u64,
    evidence: Evidence<'a>,
}

impl Variant<'_> {
    /// These say nothing of REF, and may have any letter for it.
    pub fn is_structural(&self) -> bool {
        let is_symbolic =
            |allele: &&[u8]| allele.len() > 1 && allele.iter().any(|byte| b"<[].".contains(byte));
        self.alleles.iter().all(is_symbolic)
    }

    /// Where an allele differs from REF, if it changes just one letter, however the row pads it.
    pub fn changed_offset(&self, allele: &[u8]) -> Option<usize> {
        if allele.len() != self.reference.len() || !allele.iter().all(u8::is_ascii_alphabetic) {
            return None;
        }
        let mut changed =
            (0..allele.len()).filter(|&at| !allele[at].eq_ignore_ascii_case(&self.reference[at]));
        let first = changed.next()?;
        changed.next().is_none().then_some(first)
    }

    /// Of the allele with this index in `alleles`.
    pub fn frequency(&self, allele: usize) -> Result<Option<Frequency>> {
        self.evidence.frequency(allele, self.alleles.len())
    }
}

/// The columns CHROM to FORMAT, and the samples after them.
struct Columns<'a> {
    fixed: Vec<&'a [u8]>,
    samples: &'a [u8],
    is_tabbed: bool,
}

const FIXED_COLUMNS: usize = 9;

impl<'a> Columns<'a> {
    /// A field may hold spaces, unless the row has lost its tabs.
    fn new(text: &'a [u8]) -> Self {
        let mut fixed: Vec<&[u8]> = text
            .splitn(FIXED_COLUMNS + 1, |&byte| byte == b'\t')
            .collect();
        let samples = fixed.get(FIXED_COLUMNS).copied().unwrap_or_default();
        fixed.truncate(FIXED_COLUMNS);
        for field in &mut fixed {
            *field = bare(field);
        }
        let is_word = |field: &[u8]| !field.is_empty() && !field.contains(&b' ');
        if let [_, position, _, reference, alleles, _, _, _, ..] = fixed[..]
            && is_word(position)
            && is_word(reference)
            && !alleles.contains(&b' ')
        {
            return Self {
                fixed,
                samples,
                is_tabbed: true,
            };
        }
        fixed.clear();
        let mut rest = text.trim_ascii();
        while fixed.len() < FIXED_COLUMNS && !rest.is_empty() {
            let end = rest
                .iter()
                .position(u8::is_ascii_whitespace)
                .unwrap_or(rest.len());
            fixed.push(bare(&rest[..end]));
            rest = rest[end..].trim_ascii_start();
        }
        Self {
            fixed,
            samples: rest,
            is_tabbed: false,
        }
    }
}

pub fn read_vcf(stream: Stream, mut visit: impl FnMut(Variant) -> Result<()>) -> Result<()> {
    refuse_foreign(&stream, VCF)?;
    let mut declared = Declared::default();
    for_each_line(&mut Lines::new(stream), |text, line| {
        if is_remark(text) {
            declared.take(text);
            return Ok(());
        }
        let Columns {
            fixed,
            samples,
            is_tabbed,
        } = Columns::new(text.trim_ascii_start());
        let [name, position, _, reference, alleles, _, _, info, ..] = fixed[..] else {
            return Err(Error::input(format_args!(
                "expected the eight columns CHROM to INFO, found {}",
                quoted(text)
            )));
        };
        if position.eq_ignore_ascii_case(b"POS") {
            return Ok(());
        }
        let evidence = Evidence {
            info,
            format: fixed.get(8).copied().unwrap_or_default(),
            samples,
            is_tabbed,
            declared,
        };
        visit(Variant {
            name,
            position: coordinate(position)?,
            reference,
            alleles: alleles.split(|&byte| byte == b',').collect(),
            line,
            evidence,
        })
    })
}

//! An allele's frequency, from wherever a VCF row has one.

use crate::escape::quoted;
use crate::input::table::fields::{bare, finite_number, is_missing};
use crate::{Error, Result};

/// Which lists, by the header, start with a value for REF.
#[derive(Clone, Copy, Default)]
pub struct Declared {
    info_af: bool,
    info_ac: bool,
    sample_af: bool,
}

impl Declared {
    pub fn take(&mut self, header: &[u8]) {
        let has_reference = memchr::memmem::find(header, b",Number=R").is_some();
        if header.starts_with(b"##INFO=<ID=AF,") {
            self.info_af = has_reference;
        } else if header.starts_with(b"##INFO=<ID=AC,") {
            self.info_ac = has_reference;
        } else if header.starts_with(b"##FORMAT=<ID=AF,") {
            self.sample_af = has_reference;
        }
    }
}

/// The columns of a row from INFO on.
pub struct Evidence<'a> {
    pub info: &'a [u8],
    pub format: &'a [u8],
    pub samples: &'a [u8],
    pub is_tabbed: bool,
    pub declared: Declared,
}

/// One value of a list.
#[derive(Clone, Copy)]
struct Place {
    index: usize,
    count: usize,
}

impl Place {
    const ONLY: Self = Self { index: 0, count: 1 };

    fn after_reference(self, is_listed: bool) -> Self {
        let shift = usize::from(is_listed);
        Self {
            index: self.index + shift,
            count: self.count + shift,
        }
    }

    fn value_in(self, key: &str, list: &[u8]) -> Result<Option<f64>> {
        // Older builds of dbSNP put CAF in brackets.
        let list = match list {
            [b'[', inner @ .., b']'] => inner,
            _ => list,
        };
        let values = || list.split(|&byte| byte == b',').map(bare);
        if values().all(is_missing) {
            return Ok(None);
        }
        if values().count() != self.count {
            return Err(Error::input(format_args!(
                "{key} is {}, but should be {} value(s); decimals take a point, not a comma",
                quoted(list),
                self.count
            )));
        }
        values()
            .nth(self.index)
            .filter(|value| !is_missing(value))
            .map(finite_number)
            .transpose()
    }
}

fn checked(frequency: f64) -> Result<f64> {
    if (0.0..=1.0).contains(&frequency) {
        return Ok(frequency);
    }
    Err(Error::input(format_args!(
        "the frequency {frequency} is not between 0 and 1"
    )))
}

impl Evidence<'_> {
    /// For the ALT allele `index` of `count`.
    pub fn frequency(&self, index: usize, count: usize) -> Result<Option<f64>> {
        let sources = [
            Self::stated,
            Self::counted,
            Self::common,
            Self::mean_of_samples,
            Self::share_of_genotypes,
        ];
        for source in sources {
            if let Some(frequency) = source(self, Place { index, count })? {
                return checked(frequency).map(Some);
            }
        }
        Ok(None)
    }

    fn in_info(&self, key: &str, place: Place) -> Result<Option<f64>> {
        let mut entries = self.info.split(|&byte| byte == b';').map(bare);
        match entries.find_map(|entry| entry.strip_prefix(key.as_bytes())?.strip_prefix(b"=")) {
            Some(list) => place.value_in(key, list),
            None => Ok(None),
        }
    }

    fn stated(&self, allele: Place) -> Result<Option<f64>> {
        self.in_info("AF", allele.after_reference(self.declared.info_af))
    }

    fn counted(&self, allele: Place) -> Result<Option<f64>> {
        let count = self.in_info("AC", allele.after_reference(self.declared.info_ac))?;
        let total = self
            .in_info("AN", Place::ONLY)?
            .filter(|&total| total != 0.0);
        Ok(count.zip(total).map(|(count, total)| count / total))
    }

    /// dbSNP's list, which starts with REF.
    fn common(&self, allele: Place) -> Result<Option<f64>> {
        self.in_info("CAF", allele.after_reference(true))
    }

    /// Each sample's value of `key`, where it has one.
    fn in_samples(&self, key: &str) -> impl Iterator<Item = &[u8]> {
        let is_colon = |byte: &u8| *byte == b':';
        let index = self
            .format
            .split(is_colon)
            .position(|named| named == key.as_bytes());
        let samples = if index.is_some() { self.samples } else { &[] };
        let samples = samples.split(|&byte| byte == b'\t' || (byte == b' ' && !self.is_tabbed));
        samples.filter_map(move |sample| bare(sample).split(is_colon).nth(index?))
    }

    fn mean_of_samples(&self, allele: Place) -> Result<Option<f64>> {
        let place = allele.after_reference(self.declared.sample_af);
        let mut sum = 0.0;
        let mut count = 0.0;
        for list in self.in_samples("AF") {
            if let Some(frequency) = place.value_in("a sample's AF", list)? {
                sum += checked(frequency)?;
                count += 1.0;
            }
        }
        Ok((count > 0.0).then(|| sum / count))
    }

    fn share_of_genotypes(&self, allele: Place) -> Result<Option<f64>> {
        let mut found = 0.0;
        let mut called = 0.0;
        for genotype in self.in_samples("GT") {
            for call in genotype
                .split(|byte| b"/|".contains(byte))
                .filter(|call| !is_missing(call))
            {
                let number = str::from_utf8(call)
                    .ok()
                    .and_then(|call| call.parse::<usize>().ok());
                let Some(number) = number.filter(|&number| number <= allele.count) else {
                    return Err(Error::input(format_args!(
                        "the genotype {} does not fit a row of {} ALT allele(s)",
                        quoted(genotype),
                        allele.count
                    )));
                };
                called += 1.0;
                found += f64::from(number == allele.index + 1);
            }
        }
        Ok((called > 0.0).then(|| found / called))
    }
}

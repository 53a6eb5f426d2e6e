//! An allele's frequency, from wherever a VCF row has one.

use crate::escape::quoted;
use crate::input::table::fields::{bare, finite_number, is_missing};
use crate::{Error, Result};

/// For a sample's frequency: the usual key, then those of iVar, DeepVariant and VarScan.
const SAMPLE_KEYS: [&str; 4] = ["AF", "ALT_FREQ", "VAF", "FREQ"];

/// Which lists, by the header, start with a value for REF.
#[derive(Clone, Copy, Default)]
pub struct Declared {
    info_af: bool,
    info_ac: bool,
    of_samples: [bool; SAMPLE_KEYS.len()],
}

impl Declared {
    /// The keys of a header line may come in any order, and its description may hold anything.
    pub fn take(&mut self, header: &[u8]) {
        let unquoted = || header.split(|&byte| byte == b'"').step_by(2);
        let has = |entry: &str| {
            let mut entries = unquoted().flat_map(|text| text.split(|byte| b"<,>".contains(byte)));
            entries.any(|found| found.trim_ascii() == entry.as_bytes())
        };
        let has_reference = has("Number=R");
        if has("##INFO=") && has("ID=AF") {
            self.info_af = has_reference;
        } else if has("##INFO=") && has("ID=AC") {
            self.info_ac = has_reference;
        } else if has("##FORMAT=") {
            for (key, declared) in SAMPLE_KEYS.iter().zip(&mut self.of_samples) {
                if has(&format!("ID={key}")) {
                    *declared = has_reference;
                }
            }
        }
    }
}

#[derive(Clone, Copy)]
pub struct Frequency {
    pub value: f64,
    /// Where it was found, for a note.
    pub source: &'static str,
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
            .map(number_or_percentage)
            .transpose()
    }
}

fn number_or_percentage(field: &[u8]) -> Result<f64> {
    match field.strip_suffix(b"%") {
        Some(percentage) => Ok(finite_number(percentage)? / 100.0),
        None => finite_number(field),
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
    pub fn frequency(&self, index: usize, count: usize) -> Result<Option<Frequency>> {
        type Read<'e> = fn(&Evidence<'e>, Place) -> Result<Option<f64>>;
        let sources: [(&str, Read); 6] = [
            ("INFO's AF", Self::stated),
            ("AC/AN", Self::counted),
            ("CAF", Self::common),
            ("dbSNP's FREQ", Self::of_first_study),
            (
                "the samples' AF, ALT_FREQ, VAF or FREQ",
                Self::mean_of_samples,
            ),
            ("the genotypes", Self::share_of_genotypes),
        ];
        for (source, read) in sources {
            if let Some(value) = read(self, Place { index, count })? {
                let value = checked(value)?;
                return Ok(Some(Frequency { value, source }));
            }
        }
        Ok(None)
    }

    fn info_entry(&self, key: &str) -> Option<&[u8]> {
        let mut entries = self.info.split(|&byte| byte == b';').map(bare);
        entries.find_map(|entry| entry.strip_prefix(key.as_bytes())?.strip_prefix(b"="))
    }

    fn in_info(&self, key: &str, place: Place) -> Result<Option<f64>> {
        place.value_in(key, self.info_entry(key).unwrap_or_default())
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

    /// Later builds of dbSNP have such a list for each study, as `NAME:LIST|NAME:LIST`.
    fn of_first_study(&self, allele: Place) -> Result<Option<f64>> {
        let studies = self.info_entry("FREQ").unwrap_or_default();
        let first = studies
            .split(|&byte| byte == b'|')
            .next()
            .unwrap_or_default();
        let Some(colon) = memchr::memrchr(b':', first) else {
            return Ok(None);
        };
        allele
            .after_reference(true)
            .value_in("FREQ", &first[colon + 1..])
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
        for (key, has_reference) in SAMPLE_KEYS.into_iter().zip(self.declared.of_samples) {
            let place = allele.after_reference(has_reference);
            let mut sum = 0.0;
            let mut count = 0.0;
            for list in self.in_samples(key) {
                if let Some(frequency) = place.value_in(key, list)? {
                    sum += checked(frequency)?;
                    count += 1.0;
                }
            }
            if count > 0.0 {
                return Ok(Some(sum / count));
            }
        }
        Ok(None)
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

//! What is searched for, and what counts as a match.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::Index;
use crate::event::Listener;
use crate::{Error, Event, Region, Result, Setting, Strand};

/// A pattern for [`Index::search_with`]. Strings, bytes, tokens and regions convert into it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Pattern<'p> {
    /// Spelled out. With [`Matching::amplicons`], two primers with a comma between them.
    Letters(&'p [u8]),
    /// For an index over tokens.
    Tokens(&'p [u32]),
    /// Whatever stands at this region of the text. One that holds a gap has no occurrence.
    At(Region),
}

impl<'p, L: AsRef<[u8]> + ?Sized> From<&'p L> for Pattern<'p> {
    fn from(letters: &'p L) -> Self {
        Self::Letters(letters.as_ref())
    }
}

impl From<Region> for Pattern<'_> {
    fn from(region: Region) -> Self {
        Self::At(region)
    }
}

/// The strands of DNA on which a pattern is searched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strands {
    /// The pattern as it is given.
    #[default]
    Forward,
    /// Two results: the pattern's, then its reverse complement's, for a palindrome too.
    Both,
    /// One result, over the places where either matches, each once and with the fewer mismatches.
    Merged,
}

impl Strands {
    /// Those of the results that a pattern has, in order.
    #[inline]
    pub(crate) fn of_results(self) -> &'static [Strand] {
        match self {
            Self::Forward => &[Strand::Forward],
            Self::Both => &[Strand::Forward, Strand::Reverse],
            Self::Merged => &[Strand::Either],
        }
    }
}

/// What counts as an occurrence. The default is the pattern itself, exactly.
///
/// ```
/// use sufstat::{Builder, Matching, Source, Strands};
///
/// let index = Builder::new().build([Source::record("r", "GATTACAGGTTCCTGTTATC")])?;
/// let guide = Matching::new().iupac(true).mismatches(1).exact_end(3).strands(Strands::Merged);
/// let found = index.search_with(["GATTACNGG"], &guide)?;
/// assert_eq!(found[0].count()?, 2);
/// # Ok::<(), sufstat::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Matching {
    pub(crate) iupac: bool,
    pub(crate) mismatches: u32,
    pub(crate) exact_start: u64,
    pub(crate) exact_end: u64,
    pub(crate) is_circular: bool,
    pub(crate) amplicons: Option<RangeInclusive<u64>>,
    pub(crate) strands: Strands,
    pub(crate) listener: Listener,
}

impl Matching {
    /// Exact matches on one strand.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether the IUPAC codes of a DNA pattern, such as N and R, stand for sets of bases.
    pub fn iupac(self, iupac: bool) -> Self {
        Self { iupac, ..self }
    }

    /// Lets at most this many letters differ. There are no insertions or deletions, and no
    /// occurrence holds a gap.
    pub fn mismatches(self, most: u32) -> Self {
        Self {
            mismatches: most,
            ..self
        }
    }

    /// Lets none of the pattern's last letters differ, as for a primer's 3′ end or a guide's PAM.
    /// On the other strand they are the first.
    pub fn exact_end(self, letters: u64) -> Self {
        Self {
            exact_end: letters,
            ..self
        }
    }

    /// Lets none of the pattern's first letters differ, as for the PAM of Cas12a. On the other
    /// strand they are the last.
    pub fn exact_start(self, letters: u64) -> Self {
        Self {
            exact_start: letters,
            ..self
        }
    }

    /// Whether every record is a circle. An occurrence that is no longer than its record may then
    /// run over the origin, and its region ends past the record's length.
    ///
    /// Only `count`, `records` and `files` have a meaning there.
    pub fn circular(self, is_circular: bool) -> Self {
        Self {
            is_circular,
            ..self
        }
    }

    /// Makes each pattern a pair of primers, `FORWARD,REVERSE`, both from 5′ to 3′. Its occurrences
    /// are the PCR products of these lengths, on either strand. All other options apply to each primer.
    ///
    /// Only `count`, `records` and `files` have a meaning for products.
    ///
    /// ```
    /// use sufstat::{Builder, Matching, Source};
    ///
    /// let index = Builder::new().build([Source::record("r", "TTGATTACACCCCCGGAATC")])?;
    /// let found = index.search_with(["GATTAC,ATTCC"], &Matching::new().amplicons(10..=30))?;
    /// let products = found[0].locate()?;
    /// assert_eq!((products.len(), products[0].start, products[0].end), (1, 2, 19));
    /// # Ok::<(), sufstat::Error>(())
    /// ```
    pub fn amplicons(self, lengths: RangeInclusive<u64>) -> Self {
        Self {
            amplicons: Some(lengths),
            ..self
        }
    }

    /// The strands to search, for DNA.
    pub fn strands(self, strands: Strands) -> Self {
        Self { strands, ..self }
    }

    /// Calls `listener`, from any thread, with the progress of each long search, and with the
    /// warnings of [`Patterns`](crate::Patterns).
    pub fn on_event(mut self, listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.listener.callback = Some(Arc::new(listener));
        self
    }

    /// Your program's words for the options that those warnings name.
    pub fn setting_names(mut self, name_of: fn(Setting) -> String) -> Self {
        self.listener.setting_names = Some(name_of);
        self
    }

    /// The option that makes this an assay, if there is one.
    pub(crate) fn assay(&self) -> Option<Setting> {
        match self.amplicons {
            Some(_) => Some(Setting::Amplicons),
            None => self.is_circular.then_some(Setting::Circular),
        }
    }

    fn check_amplicons(&self) -> Result<()> {
        let Some(lengths) = &self.amplicons else {
            return Ok(());
        };
        let setting = Setting::Amplicons.mention();
        if lengths.is_empty() {
            return Err(Error::usage(format_args!(
                "{setting} needs the least length first"
            )));
        }
        let strands = match self.strands {
            Strands::Forward => return Ok(()),
            Strands::Both => Setting::BothStrands.mention(),
            Strands::Merged => Setting::MergedStrands.mention(),
        };
        Err(Error::usage(format_args!(
            "{strands} has no meaning with {setting}, which takes the products of both strands together"
        )))
    }

    /// Refuses what has no meaning in `index`.
    pub(crate) fn check(&self, index: &Index) -> Result<()> {
        self.check_amplicons()?;
        if let Some(setting) = self.assay() {
            index.refuse_weighted(&setting.mention())?;
        }
        let is_merged = self.strands == Strands::Merged;
        let for_dna = [
            (self.iupac, Setting::Iupac),
            (self.amplicons.is_some(), Setting::Amplicons),
            (self.strands == Strands::Both, Setting::BothStrands),
            (is_merged, Setting::MergedStrands),
        ];
        for (is_asked, setting) in for_dna {
            if is_asked {
                index.require_dna(&setting.mention())?;
            }
        }
        let for_one_text = [
            (self.iupac, Setting::Iupac),
            (self.mismatches > 0, Setting::Mismatches),
            (is_merged, Setting::MergedStrands),
        ];
        for (is_asked, setting) in for_one_text {
            if is_asked {
                index.refuse_weighted(&setting.mention())?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Matching {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matching")
            .field("iupac", &self.iupac)
            .field("mismatches", &self.mismatches)
            .field("exact_start", &self.exact_start)
            .field("exact_end", &self.exact_end)
            .field("circular", &self.is_circular)
            .field("amplicons", &self.amplicons)
            .field("strands", &self.strands)
            .finish_non_exhaustive()
    }
}

//! The occurrences of any list of patterns, assays among them.

use std::fmt;
use std::iter::Flatten;

use super::Query;
use super::assays::check_scope;
use crate::assay::circles::AllHits;
use crate::assay::meaningless;
use crate::assay::products::{PAIRS_AT_ONCE, ProductHits, for_each_pair};
use crate::locate::Scope;
use crate::search::matches::require_from;
use crate::{Hit, Matches, Result, Setting};

/// Circular patterns whose hits over the origins wait in memory together.
const CIRCULAR_AT_ONCE: usize = 256;

impl Query<'_> {
    /// The occurrences of each pattern in turn, in text order. The statistics play no part.
    ///
    /// Memory stays within 64 MiB or a 32nd of a byte a letter, however many there are. Only the
    /// occurrences over origins and those of primers are held beyond that.
    pub fn locate<'q>(&'q self, patterns: &'q [Matches<'q>]) -> Occurrences<'q> {
        Occurrences {
            scope: &self.scope,
            patterns,
            begun: 0..0,
            hits: Hits::None,
            is_nonoverlapping: false,
        }
    }
}

/// The iterator of [`Query::locate`]. It ends after its first error.
#[must_use]
pub struct Occurrences<'a> {
    scope: &'a Scope<'a>,
    patterns: &'a [Matches<'a>],
    /// The patterns that `hits` are of.
    begun: std::ops::Range<usize>,
    hits: Hits<'a>,
    is_nonoverlapping: bool,
}

enum Hits<'a> {
    None,
    OfPatterns(Box<AllHits<'a>>),
    OfPairs(Box<Flatten<std::vec::IntoIter<ProductHits<'a>>>>),
}

impl<'a> Occurrences<'a> {
    /// Keeps, of each pattern, the greedy leftmost set of occurrences that do not overlap. Call it
    /// before the first is taken.
    pub fn nonoverlapping(mut self) -> Self {
        self.is_nonoverlapping = true;
        self
    }

    /// Takes up the next patterns, as far as they are of one kind.
    fn begin_more(&mut self) -> Result<Hits<'a>> {
        let rest = &self.patterns[self.begun.end..];
        let assay = rest[0].assay();
        let most = match assay {
            None => rest.len(),
            Some(Setting::Amplicons) => PAIRS_AT_ONCE,
            Some(_) => CIRCULAR_AT_ONCE,
        };
        let alike = rest.iter().take_while(|matches| matches.assay() == assay);
        let patterns = &rest[..alike.take(most).count()];
        self.begun = self.begun.end..self.begun.end + patterns.len();
        require_from(self.scope.index, patterns)?;
        if let Some(assay) = assay {
            check_scope(self.scope, assay)?;
            if self.is_nonoverlapping {
                return Err(meaningless(&Setting::Nonoverlapping.mention(), assay));
            }
        }
        if assay != Some(Setting::Amplicons) {
            let hits = AllHits::new(self.scope, patterns, self.is_nonoverlapping)?;
            return Ok(Hits::OfPatterns(Box::new(hits)));
        }
        let mut lists = Vec::new();
        for_each_pair(self.scope, patterns, |products| {
            lists.push(products.list());
            Ok(())
        })?;
        Ok(Hits::OfPairs(Box::new(lists.into_iter().flatten())))
    }

    #[inline]
    fn next_hit(&mut self) -> Result<Option<Hit>> {
        loop {
            let hit = match &mut self.hits {
                Hits::None => None,
                Hits::OfPatterns(hits) => hits.next().transpose()?,
                Hits::OfPairs(hits) => self.scope.brake.check().map(|()| hits.next())?,
            };
            if let Some(mut hit) = hit {
                hit.pattern += self.begun.start;
                return Ok(Some(hit));
            }
            if self.begun.end == self.patterns.len() {
                return Ok(None);
            }
            self.hits = self.begin_more()?;
        }
    }
}

impl Iterator for Occurrences<'_> {
    type Item = Result<Hit>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let hit = self.next_hit();
        if hit.is_err() {
            self.hits = Hits::None;
            self.begun.end = self.patterns.len();
        }
        hit.transpose()
    }
}

impl fmt::Debug for Occurrences<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Occurrences")
            .field("patterns", &self.patterns.len())
            .finish_non_exhaustive()
    }
}

//! One answer at a time, without a prepared query.

use crate::index::in_chunks;
use crate::search::matches::occurrence_count;
use crate::{Index, Matches, Region, Request, Result, Stat, Value};

impl Index {
    /// Counts one pattern: as `search(pattern).count()`, but sooner for a short one.
    #[inline]
    pub fn count(&self, pattern: impl AsRef<[u8]>) -> Result<u64> {
        if self.meta().z_bits.is_some() {
            return self.search(pattern).count();
        }
        let mut count = 0;
        for shard in &self.shards {
            shard
                .suffixes
                .search(pattern.as_ref(), |found| count += found.count());
        }
        Ok(count)
    }

    /// Counts many patterns: the fastest way when nothing else is wanted.
    pub fn count_many<P: AsRef<[u8]> + Sync>(&self, patterns: &[P]) -> Result<Vec<u64>> {
        if self.meta().z_bits.is_some() {
            let values = self
                .prepare(&Request::new([Stat::COUNT]))?
                .answer_many(&self.search_many(patterns))?;
            return Ok(values
                .into_iter()
                .filter_map(|value| value.as_int())
                .collect());
        }
        in_chunks(patterns, |patterns| {
            let mut counts = vec![0; patterns.len()];
            self.search_shards(patterns, |_, number, found| counts[number] += found.count());
            Ok(counts)
        })
    }
}

impl Matches<'_> {
    /// The number of occurrences.
    #[inline]
    pub fn count(&self) -> Result<u64> {
        let is_plain = self.motif().is_none() && self.assay().is_none();
        if is_plain && self.index.meta().z_bits.is_none() {
            Ok(occurrence_count(&self.found))
        } else {
            self.int(Stat::COUNT)
        }
    }

    /// The size of a largest set of occurrences of which no two overlap.
    pub fn nonoverlapping(&self) -> Result<u64> {
        self.int(Stat::NONOVERLAPPING)
    }

    fn int(&self, stat: Stat) -> Result<u64> {
        Ok(self.stat(stat)?.as_int().expect("the statistic is a count"))
    }

    /// Any one statistic, over the whole text and with the index's only stored gap.
    pub fn stat(&self, stat: Stat) -> Result<Value> {
        Ok(self.index.prepare(&Request::new([stat]))?.answer(self)?[0])
    }

    /// All occurrences, in text order. [`Query::locate`](crate::Query::locate) streams them instead.
    pub fn locate(&self) -> Result<Vec<Region>> {
        let query = self.index.prepare(&Request::new([]))?;
        query
            .locate(std::slice::from_ref(self))
            .map(|hit| Ok(hit?.region))
            .collect()
    }
}

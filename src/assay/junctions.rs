//! Makes the small indexes of the records' junctions, when they are first needed.

use std::collections::BTreeSet;
use std::sync::{Arc, PoisonError};

use rayon::prelude::*;

use crate::build::start_threads;
use crate::index::junctions::{Junctions, Origin, Reach};
use crate::stop::Brake;
use crate::{Alphabet, Builder, Index, Region, Result, Source, limits};

/// All patterns of up to this length share their junctions.
const LEAST_REACH: u64 = 32;
/// The sets of junctions that an index remembers.
const MOST_KEPT: usize = 64;

/// `None` if a pattern of this length cannot cross any origin.
#[inline]
pub fn reach_of(index: &Index, length: u64) -> Option<Reach> {
    let lens = index.junctions.record_lens.get_or_init(|| {
        let lens = (0..index.record_count()).filter_map(|record| index.record_len(record));
        let mut distinct = BTreeSet::new();
        distinct.extend(lens);
        distinct.into_iter().collect()
    });
    let shortest_record = *lens.get(lens.partition_point(|&len| len < length))?;
    let longest_pattern = length.next_power_of_two().max(LEAST_REACH);
    (length > 1).then_some(Reach {
        longest_pattern,
        shortest_record: shortest_record.min(longest_pattern),
    })
}

/// `None` if every origin has a gap beside it.
pub fn junctions_for(index: &Index, reach: Reach, brake: &Brake) -> Result<Option<Arc<Junctions>>> {
    let made = index.junctions.made.lock();
    let mut made = made.unwrap_or_else(PoisonError::into_inner);
    if let Some((_, junctions)) = made.iter().find(|(made_for, _)| *made_for == reach) {
        return Ok(junctions.clone());
    }
    let junctions = on_own_threads(|| make(index, reach, brake))?.map(Arc::new);
    if made.len() == MOST_KEPT {
        made.pop_front();
    }
    made.push_back((reach, junctions.clone()));
    Ok(junctions)
}

/// The caller holds a lock that the other threads of its pool may wait for. So `work` must not need
/// those, and the caller must not take up their jobs meanwhile.
fn on_own_threads<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = start_threads(rayon::current_num_threads())?;
    let outcome = std::thread::scope(|scope| scope.spawn(|| pool.install(work)).join());
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn make(index: &Index, reach: Reach, brake: &Brake) -> Result<Option<Junctions>> {
    let read = |record| {
        let symbols = brake
            .check()
            .and_then(|()| junction_of(index, record, reach));
        Some(symbols.transpose()?.map(|symbols| (record, symbols)))
    };
    let records = (0..index.record_count()).into_par_iter();
    let junctions: Vec<(u64, Vec<u32>)> = records.filter_map(read).collect::<Result<_>>()?;
    if junctions.is_empty() {
        return Ok(None);
    }
    let mut text = Vec::new();
    let mut origins = Vec::new();
    for (record, symbols) in junctions {
        origins.push(Origin {
            record,
            record_len: index.record_len(record).unwrap_or(0),
            at: (text.len() + symbols.len() / 2) as u64,
        });
        text.extend(symbols);
    }
    let mut pieces = Vec::new();
    let mut start = 0;
    for origin in &origins {
        pieces.push(&text[start..origin.at as usize]);
        start = origin.at as usize;
    }
    pieces.push(&text[start..]);
    Ok(Some(Junctions {
        joined: index_of(&[&text], index.alphabet(), brake)?,
        cut: index_of(&pieces, index.alphabet(), brake)?,
        origins,
    }))
}

/// `None` if nothing within `reach` can cross this origin.
fn junction_of(index: &Index, record: u64, reach: Reach) -> Result<Option<Vec<u32>>> {
    let record_len = index.record_len(record).unwrap_or(0);
    if record_len < reach.shortest_record {
        return Ok(None);
    }
    let side = record_len.min(reach.longest_pattern) - 1;
    let read = |start| {
        let end = start + side;
        index.extract_tokens(Region { record, start, end })
    };
    let tail = read(record_len - side)?;
    let head = read(0)?;
    let has_gaps = matches!(index.alphabet(), Alphabet::Dna | Alphabet::Protein);
    if has_gaps && [tail.last(), head.first()].contains(&Some(&0)) {
        return Ok(None);
    }
    Ok(Some([tail, head].concat()))
}

/// It is only searched and located in, so it stores no answers.
fn index_of(records: &[&[u32]], alphabet: Alphabet, brake: &Brake) -> Result<Index> {
    let source = |(number, symbols): (usize, &[u32])| {
        let name = number.to_string();
        if alphabet == Alphabet::Tokens {
            return Source::tokens(name, symbols);
        }
        // In dna and protein, the byte 0 is a gap again.
        let letters: Vec<u8> = symbols.iter().map(|&symbol| symbol as u8).collect();
        Source::record(name, letters)
    };
    Builder::new()
        .alphabet(alphabet)
        .tau(limits::TAU)
        .lcp(false)
        .brake(brake)
        .threads(rayon::current_num_threads())
        .build(records.iter().copied().enumerate().map(source))
}

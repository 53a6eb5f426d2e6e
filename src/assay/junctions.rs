//! Makes the small indexes of the records' junctions, when they are first needed.

use std::collections::BTreeSet;
use std::sync::{Arc, PoisonError};

use rayon::prelude::*;

use crate::index::junctions::{Junctions, Origin, Reach};
use crate::stop::Brake;
use crate::{Alphabet, Builder, Error, Index, Region, Result, Source, limits};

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
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(rayon::current_num_threads())
        .build()
        .map_err(|cause| Error::limit(format_args!("cannot start threads: {cause}")))?;
    let outcome = std::thread::scope(|scope| scope.spawn(|| pool.install(work)).join());
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

struct Junction {
    origin: Origin,
    symbols: Vec<u32>,
}

fn make(index: &Index, reach: Reach, brake: &Brake) -> Result<Option<Junctions>> {
    let read = |record| {
        let junction = brake
            .check()
            .and_then(|()| junction_of(index, record, reach));
        junction.transpose()
    };
    let records = (0..index.record_count()).into_par_iter();
    let all: Vec<Junction> = records.filter_map(read).collect::<Result<_>>()?;
    if all.is_empty() {
        return Ok(None);
    }
    let halves = all.iter().flat_map(|junction| {
        let (tail, head) = junction.symbols.split_at(junction.origin.tail_len as usize);
        [tail, head]
    });
    let joined = all.iter().map(|junction| &junction.symbols[..]);
    Ok(Some(Junctions {
        joined: index_of(joined, index.alphabet())?,
        halves: index_of(halves, index.alphabet())?,
        origins: all.iter().map(|junction| junction.origin).collect(),
    }))
}

/// It stops short of any gap.
fn junction_of(index: &Index, record: u64, reach: Reach) -> Result<Option<Junction>> {
    let record_len = index.record_len(record).unwrap_or(0);
    if record_len < reach.shortest_record {
        return Ok(None);
    }
    let side = record_len.min(reach.longest_pattern) - 1;
    let read = |start| {
        let end = start + side;
        index.extract_tokens(Region { record, start, end })
    };
    let last_symbols = read(record_len - side)?;
    let first_symbols = read(0)?;
    let has_gaps = matches!(index.alphabet(), Alphabet::Dna | Alphabet::Protein);
    let is_gap = |&symbol: &u32| has_gaps && symbol == 0;
    let tail = last_symbols.rsplit(is_gap).next().unwrap_or_default();
    let head = first_symbols.split(is_gap).next().unwrap_or_default();
    if tail.is_empty() || head.is_empty() {
        return Ok(None);
    }
    Ok(Some(Junction {
        origin: Origin {
            record,
            record_len,
            tail_len: tail.len() as u64,
        },
        symbols: [tail, head].concat(),
    }))
}

/// It is only searched and located in, so it stores no answers.
fn index_of<'s>(records: impl Iterator<Item = &'s [u32]>, alphabet: Alphabet) -> Result<Index> {
    let source = |(number, symbols): (usize, &[u32])| {
        let name = number.to_string();
        if alphabet == Alphabet::Tokens {
            return Source::tokens(name, symbols);
        }
        let letters: Vec<u8> = symbols.iter().map(|&symbol| symbol as u8).collect();
        Source::record(name, letters)
    };
    Builder::new()
        .alphabet(alphabet)
        .tau(limits::TAU)
        .lcp(false)
        .threads(rayon::current_num_threads())
        .build(records.enumerate().map(source))
}

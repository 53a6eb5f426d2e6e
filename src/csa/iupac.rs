//! Backward search for a pattern whose positions are sets of bases.
//!
//! The search branches only into strings that occur, and joins ranges that touch.

use super::lines::{Line, View, with_view};
use super::{Csa, Rows};
use crate::{Error, Result, limits};

/// Ranges that take a step together.
const BATCH: usize = 512;

/// The rows of all strings that match `sets` (bits 0 to 3 for A, C, G, T), in order.
pub fn search_sets(csa: &Csa, sets: &[u8]) -> Result<Vec<Rows>> {
    let too_much = || {
        Error::limit(format_args!(
            "the pattern branches too much: the limits are {} search steps and {} distinct matches. \
             Shorten its runs of N, or fix more letters at its right end.",
            limits::IUPAC_STEPS,
            limits::IUPAC_RANGES
        ))
    };
    let (steps, ranges) = expected_work(csa.rows, sets);
    if steps > limits::IUPAC_STEPS as f64 || ranges > limits::IUPAC_RANGES as f64 {
        return Err(too_much());
    }
    let mut found = Vec::new();
    let mut steps = 0;
    let mut pending = vec![(sets.len(), std::iter::once(0..csa.rows).collect::<Vec<_>>())];
    while let Some((left, batch)) = pending.pop() {
        let Some(left) = left.checked_sub(1) else {
            found.extend(batch);
            continue;
        };
        steps += batch.len() as u64;
        if steps > limits::IUPAC_STEPS || found.len() > limits::IUPAC_RANGES {
            return Err(too_much());
        }
        let longer = with_view!(csa.lines, view => extend(csa, view, &batch, sets[left]));
        let longer = longer.ok_or_else(|| csa.damaged())?;
        pending.extend(longer.chunks(BATCH).map(|batch| (left, batch.to_vec())));
    }
    found.sort_unstable_by_key(|rows| rows.start);
    if found.windows(2).any(|pair| pair[0].end > pair[1].start) {
        return Err(csa.damaged());
    }
    Ok(found)
}

/// `None` if the rows grow in number, which only damage can cause.
#[inline(always)]
fn extend(csa: &Csa, view: View<impl Line>, batch: &[Rows], set: u8) -> Option<Vec<Rows>> {
    for rows in batch {
        view.prefetch(rows.start);
        view.prefetch(rows.end);
    }
    let mut longer: Vec<Rows> = Vec::with_capacity(batch.len());
    for digit in (0..4).filter(|digit| set >> digit & 1 == 1) {
        for rows in batch {
            let [low, high] = [rows.start, rows.end].map(|at| view.follow_root(digit, at));
            let rows = csa.checked(low..high);
            if rows.is_empty() {
                continue;
            }
            match longer.last_mut() {
                Some(last) if last.end == rows.start => last.end = rows.end,
                _ => longer.push(rows),
            }
        }
    }
    let total = |ranges: &[Rows]| ranges.iter().map(|rows| rows.end - rows.start).sum::<u64>();
    (total(&longer) <= total(batch)).then_some(longer)
}

/// The steps and final ranges on a random text, so that a hopeless pattern is refused at once.
fn expected_work(rows: u64, sets: &[u8]) -> (f64, f64) {
    let mut steps = 0.0;
    let mut strings = 1.0f64;
    let mut matches = rows as f64;
    // Ns at the right end only trim one range.
    for set in sets.iter().rev().skip_while(|&&set| set == 15) {
        matches *= f64::from(set.count_ones()) / 4.0;
        strings = (strings * f64::from(set.count_ones())).min(matches);
        steps += strings;
    }
    (steps, strings)
}

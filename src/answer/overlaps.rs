//! Rules out overlaps with a few search steps, so that nothing needs to be located.

use smallvec::SmallVec;

use crate::bwt::Rows;
use crate::suffixes::Suffixes;
use crate::text::codes::Symbol;

/// True if no two occurrences overlap; false if some do, or if locating them is the cheaper test.
///
/// Two overlap only at a period p of the pattern P, and then P[..p]·P occurs.
pub fn never_overlaps<S: Symbol>(suffixes: &Suffixes, rows: &Rows, pattern: &[S]) -> bool {
    let mut steps_left = (rows.end - rows.start) * suffixes.costs().locating;
    if steps_left < 2 * pattern.len() as u64 {
        return false;
    }
    let code = |at: usize| pattern[at].code(&suffixes.outline().codes);
    // The longest border of each prefix, as in Knuth-Morris-Pratt.
    let mut borders = SmallVec::<[usize; 64]>::from_elem(0, pattern.len());
    let mut border = 0;
    for at in 1..pattern.len() {
        while border > 0 && code(at) != code(border) {
            border = borders[border - 1];
        }
        border += usize::from(code(at) == code(border));
        borders[at] = border;
    }
    while border > 0 {
        let period = pattern.len() - border;
        match steps_left.checked_sub(period as u64) {
            Some(left) if suffixes.extend(rows.clone(), &pattern[..period]).is_empty() => {
                steps_left = left;
            }
            _ => return false,
        }
        border = borders[border - 1];
    }
    true
}

//! Divides the elements of a plain array by their next letter, keeping their order.

use std::hint::select_unpredictable;

use crate::succinct::bits::low_mask;
use crate::text::buckets::counts_to_starts;

/// Small alphabets are counted in fields of one word, which takes vector instructions.
const FIELD_BITS: u64 = 12;
const FIELDS: usize = 5;

/// Reads the next letter from an element's cache.
#[derive(Clone, Copy)]
pub struct NextLetter {
    unread_mask: u64,
    /// What is unread where the segment ends.
    ended: u64,
    /// The bits that are unread after the letter.
    pub shift: u32,
    /// With the end of a segment.
    letters: usize,
}

impl NextLetter {
    #[inline(always)]
    pub fn new(unread: u32, width: u32) -> Self {
        Self {
            unread_mask: low_mask(unread),
            ended: 1 << (unread - 1),
            shift: unread - width,
            letters: (1 << width) + 1,
        }
    }

    /// 0 at the end of a segment.
    #[inline(always)]
    fn of(self, element: u64) -> usize {
        let unread = element & self.unread_mask;
        select_unpredictable(unread == self.ended, 0, (unread >> self.shift) as usize + 1)
    }
}

/// The elements that go on with one letter.
pub struct Share {
    pub letter: usize,
    pub count: usize,
}

#[derive(Default)]
pub struct Shares {
    /// In order of letter.
    pub list: Vec<Share>,
    by_letter: Vec<usize>,
}

impl Shares {
    /// Where the letters far outnumber the elements, it sorts them into `out` as well, and says so.
    #[inline(always)]
    pub fn count(&mut self, elements: &[u64], out: &mut [u64], next: NextLetter) -> bool {
        self.list.clear();
        if next.letters > 8 * elements.len() {
            out.copy_from_slice(elements);
            out.sort_unstable_by_key(|&element| (next.of(element), element));
            for equal in out.chunk_by(|&a, &b| next.of(a) == next.of(b)) {
                self.list.push(Share {
                    letter: next.of(equal[0]),
                    count: equal.len(),
                });
            }
            return true;
        }
        self.by_letter.clear();
        self.by_letter.resize(next.letters, 0);
        let counts = &mut self.by_letter[..];
        if next.letters <= FIELDS {
            count_in_fields(elements, next, counts);
        } else {
            for &element in elements {
                counts[next.of(element)] += 1;
            }
        }
        for (letter, &count) in counts.iter().enumerate() {
            if count > 0 {
                self.list.push(Share { letter, count });
            }
        }
        false
    }

    /// Sorts the elements that were just counted into `out`.
    #[inline(always)]
    pub fn scatter(&mut self, elements: &[u64], out: &mut [u64], next: NextLetter) {
        let cursors = &mut self.by_letter[..];
        counts_to_starts(cursors);
        for &element in elements {
            let cursor = &mut cursors[next.of(element)];
            out[*cursor] = element;
            *cursor += 1;
        }
    }
}

#[inline(always)]
fn count_in_fields(elements: &[u64], next: NextLetter, counts: &mut [usize]) {
    let field_mask = (1 << FIELD_BITS) - 1;
    for elements in elements.chunks(field_mask as usize) {
        let mut fields = 0u64;
        for &element in elements {
            fields += 1 << (FIELD_BITS * next.of(element) as u64);
        }
        for count in counts.iter_mut() {
            *count += (fields & field_mask) as usize;
            fields >>= FIELD_BITS;
        }
    }
}

/// Moves the elements that go on with `letter` to the front.
#[inline(always)]
pub fn keep_in_place(elements: &mut [u64], next: NextLetter, letter: usize) {
    const AT_ONCE: usize = 16;
    let mut end = 0;
    for start in (0..elements.len()).step_by(AT_ONCE) {
        if let Some(&group) = elements[start..].first_chunk::<AT_ONCE>() {
            let mut differences = 0;
            for element in group {
                differences |= next.of(element) ^ letter;
            }
            if differences == 0 {
                elements[end..end + AT_ONCE].copy_from_slice(&group);
                end += AT_ONCE;
                continue;
            }
        }
        for at in start..elements.len().min(start + AT_ONCE) {
            let element = elements[at];
            elements[end] = element;
            end += usize::from(next.of(element) == letter);
        }
    }
}

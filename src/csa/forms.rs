//! Chooses between the stored forms, from the text alone, so that the file depends on nothing else.

use super::lines::Layout;

use crate::text::buckets::Buckets;

/// Below this, the further sections of dense lines would outweigh what they save.
const LEAST_DENSE_ROWS: u64 = 8192;
/// With more marks than one in this many rows, too many of them spill.
const ROWS_A_MARK: u64 = 24;
/// A smaller prefix table would be mostly padding.
const LEAST_PREFIXES: u64 = 256;

#[derive(Clone, Copy, Debug)]
pub struct Forms {
    pub layout: Layout,
    pub superblock_bits: u32,
    pub prefix_letters: u32,
    /// Whether the long LCPs are stored as runs; `None` for whichever form is smaller.
    pub lcp_runs: Option<bool>,
}

impl Forms {
    pub fn choose(buckets: &Buckets, sigma: u32, sample: u64) -> Self {
        let rows = buckets.rows();
        let mut marks = 0;
        for segment in buckets.text.segments() {
            marks += (segment.end + 1).div_ceil(sample) - segment.start.div_ceil(sample);
        }
        let is_dense = rows >= LEAST_DENSE_ROWS && marks * ROWS_A_MARK <= rows;
        // An entry takes about 15 bits. Dense lines spend some of what they save on a deeper table.
        let (layout, rows_a_prefix) = if is_dense {
            (Layout::Dense, 60)
        } else {
            (Layout::Bitmap, 400)
        };
        let sigma = u64::from(sigma);
        let mut prefix_letters = (rows / rows_a_prefix).checked_ilog(sigma).unwrap_or(0);
        if sigma.pow(prefix_letters) < LEAST_PREFIXES {
            prefix_letters = 0;
        }
        Self {
            layout,
            superblock_bits: layout.superblock_bits(),
            prefix_letters,
            lcp_runs: None,
        }
    }
}

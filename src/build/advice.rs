//! Tells the user when the other kind of index would be much smaller.

use crate::Setting;
use crate::event::Listener;
use crate::format::meta::Meta;

/// What a repetitive index takes near the point where it is half the size, as measured on haplotypes.
const BYTES_FOR_4_RUNS: u64 = 21;
const ROWS_A_BYTE: u64 = 400;
/// What the default takes where the two are about equal, as measured on strains.
const BYTES_FOR_100_ROWS: u64 = 53;
/// The directory, and the padding of small sections.
const FIXED_BYTES: u64 = 2000;

pub struct Sizes {
    pub file: u64,
    /// The records and annotations, which are the same in both kinds.
    pub common: u64,
    pub runs: u64,
}

pub fn advise(meta: &Meta, sizes: Sizes, listener: &Listener) {
    let setting = Setting::Repetitive.mention();
    let common = sizes.common + FIXED_BYTES;
    if meta.runs.is_some() {
        let default = common + meta.rows * BYTES_FOR_100_ROWS / 100;
        if default < sizes.file {
            listener.note(format_args!(
                "this text repeats itself little; without {setting}, its index would be smaller"
            ));
        }
        return;
    }
    let repetitive = common + sizes.runs * BYTES_FOR_4_RUNS / 4 + meta.rows / ROWS_A_BYTE;
    if meta.alphabet == "dna" && 2 * repetitive <= sizes.file {
        listener.note(format_args!(
            "this text repeats itself much; with {setting}, its index would be about {} times smaller",
            sizes.file / repetitive
        ));
    }
}

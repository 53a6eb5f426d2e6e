//! Keeps the allocator from giving back, after every batch, the memory that the next one needs.

/// glibc shrinks its heap whenever 128 KiB are free at the top, and faults the pages in again for the
/// next batch. Once it has freed a large block, it keeps twice that block's size instead.
pub fn keep_between_batches() {
    const BLOCK: usize = 4 << 20;
    drop(std::hint::black_box(Vec::<u8>::with_capacity(BLOCK)));
}

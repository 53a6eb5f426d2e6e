//! Mapped files, and large buffers that go back to the system when dropped.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use bytes::Bytes;
use memmap2::{MmapMut, MmapOptions};

use crate::{Error, Result};

/// Maps the first `len` bytes of `file`.
pub fn map_file(file: &File, len: u64) -> io::Result<Bytes> {
    let len = usize::try_from(len).map_err(io::Error::other)?;
    // SAFETY: the mapping is only read, as plain integers and through bounds checks, so no
    // content can do harm. This crate replaces files by renaming and never rewrites one in place.
    let map = unsafe { MmapOptions::new().len(len).map(file)? };
    Ok(Bytes::from_owner(map))
}

/// A copy on huge pages, which a mapped file mostly lacks; `None` if the system gives none.
pub fn copy_to_huge_pages(bytes: &[u8]) -> Option<Bytes> {
    let setting = std::fs::read_to_string("/sys/kernel/mm/transparent_hugepage/enabled").ok()?;
    if setting.contains("[never]") {
        return None;
    }
    let mut copy = Buffer::zeroed(bytes.len()).ok()?;
    copy.copy_from_slice(bytes);
    Some(copy.freeze())
}

/// A zeroed, page-aligned array. Unlike the allocator, it never keeps freed pages resident.
pub struct Buffer<T> {
    map: MmapMut,
    item: PhantomData<T>,
}

impl<T: Pod> Buffer<T> {
    pub fn zeroed(len: usize) -> Result<Self> {
        let bytes = len.saturating_mul(size_of::<T>());
        let refused = |cause| {
            Error::memory(format_args!("cannot get {bytes} bytes of memory")).because(cause)
        };
        let map = MmapMut::map_anon(bytes).map_err(refused)?;
        // Random access to gigabytes is bound by TLB misses. A refusal only costs speed.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self {
            map,
            item: PhantomData,
        })
    }

    pub fn freeze(self) -> Bytes {
        Bytes::from_owner(self.map)
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.map)
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.map)
    }
}

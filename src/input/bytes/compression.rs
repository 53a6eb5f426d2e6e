//! Decompression, told from content. Every stream of a concatenation is read; a cut one is an error.

use std::io::{self, BufReader, Read};

use super::guard::Guard;
use super::members::{self, Members};
use super::zstd::ZstdFrames;
use crate::Error;

pub type Reader<'a> = Box<dyn Read + Send + 'a>;

/// The compression that `head` starts with.
pub fn detect(head: &[u8]) -> Option<Compression> {
    match head {
        [0x1f, 0x8b, 8, ..] | [0x1f, 0x8b] => Some(Compression::Gzip),
        [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] => {
            let starts_with = |magic: &[u8]| magic.iter().zip(rest).all(|(a, b)| a == b);
            (starts_with(b"1AY&SY") || starts_with(b"\x17\x72\x45\x38\x50\x90"))
                .then_some(Compression::Bzip2)
        }
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Compression::Xz {
            window: xz_window(head).unwrap_or(0),
        }),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            Some(Compression::Zstd)
        }
        _ => lzma_window(head).map(|window| Compression::Lzma { window }),
    }
}

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Bzip2,
    Xz { window: u64 },
    Lzma { window: u64 },
    Zstd,
}

/// The dictionary size in the first block's header, where the LZMA2 filter is the last.
fn xz_window(head: &[u8]) -> Option<u64> {
    const STREAM_HEADER: usize = 12;
    const LZMA2_FILTER: [u8; 2] = [0x21, 1];
    let block = head.get(STREAM_HEADER..)?;
    let header = block.get(..4 * usize::from(*block.first()?))?;
    let filter = header
        .windows(3)
        .rfind(|bytes| bytes.starts_with(&LZMA2_FILTER))?;
    let size = u64::from(filter[2].min(40));
    Some((2 + size % 2) << (size / 2 + 11))
}

/// The older `.lzma` has no magic number, so its header must be one that a packer would write.
fn lzma_window(head: &[u8]) -> Option<u64> {
    const USUAL_PROPERTIES: u8 = 0x5d;
    let (&properties, rest) = head.split_first()?;
    let (window, rest) = rest.split_first_chunk()?;
    let window = u64::from(u32::from_le_bytes(*window));
    let is_round =
        window >= 4096 && (window >> window.trailing_zeros() <= 3 || window % (1 << 20) == 0);
    let is_plausible = match rest.first_chunk().map(|size| u64::from_le_bytes(*size)) {
        Some(u64::MAX) => properties < 225,
        size => properties == USUAL_PROPERTIES && size.unwrap_or(0) < 1 << 38,
    };
    (is_round && is_plausible).then_some(window)
}

impl Compression {
    pub fn decode(self, raw: Reader<'_>, guard: Guard) -> Reader<'_> {
        let raw = BufReader::with_capacity(1 << 16, raw);
        let (name, inner): (_, Reader) = match self {
            Self::Gzip => ("gzip", Box::new(Members::<_, members::Gzip<_>>::new(raw))),
            Self::Bzip2 => ("bzip2", Box::new(Members::<_, members::Bzip2<_>>::new(raw))),
            Self::Xz { .. } => ("xz", Box::new(Members::<_, members::Xz<_>>::new(raw))),
            Self::Lzma { .. } => ("lzma", Box::new(Members::<_, members::Lzma<_>>::new(raw))),
            Self::Zstd => ("zstd", Box::new(ZstdFrames::new(raw, guard))),
        };
        Box::new(Named { name, inner })
    }

    /// The size to which the decoder's buffer grows with the bytes that it has given.
    pub fn window(self) -> u64 {
        match self {
            Self::Xz { window } | Self::Lzma { window } => window,
            _ => 0,
        }
    }
}

struct Named<'a> {
    name: &'static str,
    inner: Reader<'a>,
}

impl Read for Named<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let cause = match self.inner.read(out) {
            Ok(len) => return Ok(len),
            Err(cause) => cause,
        };
        let is_ours = cause.get_ref().is_some_and(|inner| inner.is::<Error>());
        let is_the_systems = cause.raw_os_error().is_some()
            || matches!(
                cause.kind(),
                io::ErrorKind::Interrupted | io::ErrorKind::OutOfMemory
            );
        if is_ours || is_the_systems {
            return Err(cause);
        }
        let message = format!("the {} data is cut short or damaged ({cause})", self.name);
        Err(io::Error::new(io::ErrorKind::InvalidData, message))
    }
}

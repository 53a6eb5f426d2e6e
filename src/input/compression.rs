//! Decompression, told from content. Every stream of a concatenation is read; a cut one is an error.

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;

use super::guard::Guard;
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
        _ => None,
    }
}

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Bzip2,
    Xz { window: u64 },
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

impl Compression {
    pub fn decode(self, raw: Reader<'_>, guard: Guard) -> Reader<'_> {
        let raw = BufReader::with_capacity(1 << 16, raw);
        let (name, inner): (_, Reader) = match self {
            Self::Gzip => (
                "gzip",
                Box::new(GzipMembers {
                    member: Some(GzDecoder::new(raw)),
                    has_data: false,
                }),
            ),
            Self::Bzip2 => ("bzip2", Box::new(MultiBzDecoder::new(raw))),
            Self::Xz { .. } => ("xz", Box::new(XzReader::new(raw, true))),
            Self::Zstd => ("zstd", Box::new(ZstdFrames::new(raw, guard))),
        };
        Box::new(Named { name, inner })
    }

    /// The size to which the decoder's buffer grows with the bytes that it has given.
    pub fn window(self) -> u64 {
        match self {
            Self::Xz { window } => window,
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

/// Reads member by member, because a bgzip file that is cut between two is valid gzip. Only its
/// missing last member, an empty one, tells.
struct GzipMembers<R> {
    member: Option<GzDecoder<R>>,
    has_data: bool,
}

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let (Some(member), false) = (&mut self.member, out.is_empty()) {
            let len = member.read(out)?;
            if len > 0 {
                self.has_data = true;
                return Ok(len);
            }
            let is_bgzip = member
                .header()
                .and_then(|header| header.extra())
                .is_some_and(|extra| extra.starts_with(b"BC\x02\0"));
            let mut raw = self.member.take().expect("just used").into_inner();
            // Tapes and some archivers pad with zeros.
            while let zeros @ 1.. = raw
                .fill_buf()?
                .iter()
                .take_while(|&&byte| byte == 0)
                .count()
            {
                raw.consume(zeros);
            }
            if !raw.fill_buf()?.is_empty() {
                self.member = Some(GzDecoder::new(raw));
                self.has_data = false;
            } else if is_bgzip && self.has_data {
                return Err(io::Error::other("bgzip's end-of-file block is missing"));
            }
        }
        Ok(0)
    }
}

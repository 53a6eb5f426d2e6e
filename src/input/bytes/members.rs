//! Compressed streams one after another, and what may follow each.

use std::io::{self, BufRead, Read};

pub use bzip2::bufread::BzDecoder as Bzip2;
pub use flate2::bufread::GzDecoder as Gzip;
pub use lzma_rust2::{LzmaReader as Lzma, XzReader as Xz};

/// The decoder of one stream.
pub trait Member<R>: Read + Sized {
    fn start(raw: R) -> io::Result<Self>;

    /// Gives back the input, just past the stream. `has_data` is false for an empty one.
    fn end(self, has_data: bool) -> io::Result<R>;
}

pub struct Members<R, M> {
    /// One of the two is present, unless reading has failed.
    between: Option<R>,
    member: Option<M>,
    has_data: bool,
}

impl<R, M> Members<R, M> {
    pub fn new(raw: R) -> Self {
        Self {
            between: Some(raw),
            member: None,
            has_data: false,
        }
    }
}

impl<R: BufRead, M: Member<R>> Read for Members<R, M> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while !out.is_empty() {
            if let Some(member) = &mut self.member {
                let len = member.read(out)?;
                if len > 0 {
                    self.has_data = true;
                    return Ok(len);
                }
            }
            if let Some(member) = self.member.take() {
                let mut raw = member.end(self.has_data)?;
                self.between = skip_padding(&mut raw)?.then_some(raw);
            }
            let Some(raw) = self.between.take() else {
                break;
            };
            self.member = Some(M::start(raw)?);
            self.has_data = false;
        }
        Ok(0)
    }
}

/// Tapes and archivers pad with zeros, and scripts add a line end. Says whether more follows.
pub fn skip_padding(raw: &mut impl BufRead) -> io::Result<bool> {
    let is_padding = |byte: &&u8| **byte == 0 || byte.is_ascii_whitespace();
    loop {
        let ahead = raw.fill_buf()?;
        let padding = ahead.iter().take_while(is_padding).count();
        if padding == 0 {
            return Ok(!ahead.is_empty());
        }
        raw.consume(padding);
    }
}

pub fn skip_exactly(raw: &mut impl Read, len: u64) -> io::Result<()> {
    if io::copy(&mut raw.take(len), &mut io::sink())? < len {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    Ok(())
}

impl<R: BufRead> Member<R> for Gzip<R> {
    fn start(raw: R) -> io::Result<Self> {
        Ok(Self::new(raw))
    }

    fn end(self, has_data: bool) -> io::Result<R> {
        let extra = self
            .header()
            .and_then(|header| header.extra())
            .unwrap_or_default();
        let is_bgzip = extra.starts_with(b"BC\x02\0");
        let is_razip = extra.starts_with(b"RAZF");
        let mut raw = self.into_inner();
        if is_razip && !raw.fill_buf()?.is_empty() {
            skip_razip_index(&mut raw)?;
        }
        // A bgzip file that is cut between two members is valid gzip. Only its missing last
        // member, an empty one, tells.
        if is_bgzip && has_data && !skip_padding(&mut raw)? {
            return Err(io::Error::other("bgzip's end-of-file block is missing"));
        }
        Ok(raw)
    }
}

/// The number of blocks, an offset for each bin of blocks and for each block, and two sizes.
fn skip_razip_index(raw: &mut impl Read) -> io::Result<()> {
    const BLOCKS_A_BIN: u64 = 1 << 17;
    let mut blocks = [0; 4];
    raw.read_exact(&mut blocks)?;
    let blocks = u64::from(u32::from_be_bytes(blocks));
    let bins = blocks / BLOCKS_A_BIN + 1;
    skip_exactly(raw, 8 * bins + 4 * blocks + 16)
}

impl<R: BufRead> Member<R> for Bzip2<R> {
    fn start(raw: R) -> io::Result<Self> {
        Ok(Self::new(raw))
    }

    fn end(self, _: bool) -> io::Result<R> {
        Ok(self.into_inner())
    }
}

impl<R: BufRead> Member<R> for Xz<R> {
    fn start(raw: R) -> io::Result<Self> {
        Ok(Self::new(raw, false))
    }

    fn end(self, _: bool) -> io::Result<R> {
        Ok(self.into_inner())
    }
}

impl<R: BufRead> Member<R> for Lzma<R> {
    fn start(raw: R) -> io::Result<Self> {
        let mut reader = Self::new_mem_limit(raw, u32::MAX, None)?;
        // Only so does it read an end marker that follows a stream of a stated size.
        reader.set_relaxed_end_condition(false);
        Ok(reader)
    }

    fn end(self, _: bool) -> io::Result<R> {
        let (mut raw, read_ahead) = self.into_parts();
        if skip_padding(&mut &read_ahead[..])? || skip_padding(&mut raw)? {
            return Err(io::Error::other(
                "more follows the one stream that the format allows",
            ));
        }
        Ok(raw)
    }
}

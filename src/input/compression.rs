//! Decompression, told from content. Every stream of a concatenation is read; a cut one is an error.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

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
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Compression::Xz),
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
    Xz,
    Zstd,
}

impl Compression {
    pub fn decode<'a>(self, raw: Reader<'a>) -> io::Result<Reader<'a>> {
        let raw = BufReader::with_capacity(1 << 16, raw);
        let (name, inner): (_, Reader) = match self {
            Self::Gzip => (
                "gzip",
                Box::new(GzipMembers {
                    member: Some(GzDecoder::new(raw)),
                    has_data: false,
                }),
            ),
            Self::Bzip2 => ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(raw))),
            Self::Xz => (
                "xz",
                Box::new(liblzma::bufread::XzDecoder::new_multi_decoder(raw)),
            ),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(raw)?;
                // What `zstd --long=31` writes.
                decoder.window_log_max(31)?;
                ("zstd", Box::new(decoder))
            }
        };
        Ok(Box::new(Named { name, inner }))
    }
}

struct Named<'a> {
    name: &'static str,
    inner: Reader<'a>,
}

impl Read for Named<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.inner.read(out).map_err(|cause| match cause.kind() {
            io::ErrorKind::Interrupted | io::ErrorKind::OutOfMemory => cause,
            _ => io::Error::other(format!(
                "the {} data is cut short or damaged ({cause})",
                self.name
            )),
        })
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

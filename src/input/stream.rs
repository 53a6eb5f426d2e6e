//! An input's bytes, decompressed, with its beginning at hand for telling its format.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use super::compression::{self, Reader};
use crate::event::Listener;
use crate::sys::memory::{self, MIB};
use crate::text::escape::shown_path;
use crate::{Error, ErrorKind, Result};

pub const HEAD_BYTES: usize = 1 << 16;

/// What a build watches while it reads.
#[derive(Clone, Default)]
pub struct Watch {
    pub listener: Listener,
    /// A decompressor's window, or a table's rows, may grow past what was planned for.
    pub memory_cap: Option<u64>,
}

pub struct Stream<'a> {
    /// The input's name in messages.
    pub label: String,
    /// The first `HEAD_BYTES`, or all if there are fewer.
    pub head: Vec<u8>,
    rest: Reader<'a>,
}

impl<'a> Stream<'a> {
    /// `-` is standard input.
    pub fn open(path: &Path, watch: &Watch) -> Result<Self> {
        let (label, raw, total): (_, Reader, _) = if path == Path::new("-") {
            ("standard input".to_owned(), Box::new(io::stdin()), 0)
        } else {
            let label = shown_path(path);
            let file = File::open(path).map_err(|cause| Error::io(&label, cause))?;
            let total = file.metadata().map_or(0, |about| about.len());
            (label, Box::new(file), total)
        };
        let listener = watch.listener.clone();
        let mut stream = Self::decompressed(
            label,
            every_mebibyte(raw, move |done| {
                listener.progress("reading", done, total);
                Ok(())
            }),
        )?;
        // A cap that nothing could meet is refused after reading, when the least one is known.
        if let Some(cap) = watch
            .memory_cap
            .filter(|&cap| memory::resident() + 8 * MIB < cap)
        {
            stream.rest = every_mebibyte(stream.rest, move |_| {
                if memory::resident() + 4 * MIB > cap {
                    Err(io::Error::new(io::ErrorKind::OutOfMemory, OVER_CAP))
                } else {
                    Ok(())
                }
            });
        }
        Ok(stream)
    }

    pub fn decompressed(label: String, raw: Reader<'a>) -> Result<Self> {
        let mut stream = Self::exact(label, raw)?;
        // A browser may compress a compressed download once more.
        for _ in 0..4 {
            let Some(compression) = compression::detect(&stream.head) else {
                return Ok(stream);
            };
            let (label, raw) = stream.into_reader();
            let decoded = compression
                .decode(raw)
                .map_err(|cause| read_error(&label, cause))?;
            stream = Self::exact(label, decoded)?;
        }
        Err(Error::input(format_args!(
            "{}: compressed again and again; unpack it first",
            stream.label
        )))
    }

    pub fn exact(label: String, mut rest: Reader<'a>) -> Result<Self> {
        let mut head = Vec::new();
        (&mut rest)
            .take(HEAD_BYTES as u64)
            .read_to_end(&mut head)
            .map_err(|cause| read_error(&label, cause))?;
        if head.len() < HEAD_BYTES {
            // A terminal would wait for a second end of input.
            rest = Box::new(io::empty());
        }
        Ok(Self { label, head, rest })
    }

    pub fn into_reader(self) -> (String, Reader<'a>) {
        (
            self.label,
            Box::new(Cursor::new(self.head).chain(self.rest)),
        )
    }

    /// Calls `visit` with all the bytes, a block at a time.
    pub fn for_each_block(self, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let (label, mut reader) = self.into_reader();
        let mut block = vec![0; HEAD_BYTES];
        while let len @ 1.. = read_some(&mut reader, &mut block, &label)? {
            visit(&block[..len])?;
        }
        Ok(())
    }
}

const OVER_CAP: &str = "reading it takes more memory than --max-memory allows; raise that, or decompress the file first";

fn read_error(label: &str, cause: io::Error) -> Error {
    let kind = if cause.kind() == io::ErrorKind::OutOfMemory {
        ErrorKind::Memory
    } else {
        ErrorKind::Io
    };
    Error::new(kind, format_args!("{label}: {cause}"))
}

pub fn read_some(reader: &mut Reader, out: &mut [u8], label: &str) -> Result<usize> {
    loop {
        match reader.read(out) {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            read => return read.map_err(|cause| read_error(label, cause)),
        }
    }
}

fn every_mebibyte<'a>(
    inner: Reader<'a>,
    check: impl FnMut(u64) -> io::Result<()> + Send + 'a,
) -> Reader<'a> {
    struct Checked<'a, F> {
        inner: Reader<'a>,
        done: u64,
        check: F,
    }
    impl<F: FnMut(u64) -> io::Result<()>> Read for Checked<'_, F> {
        fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
            let len = self.inner.read(out)?;
            let before = self.done;
            self.done += len as u64;
            if self.done / MIB > before / MIB {
                (self.check)(self.done)?;
            }
            Ok(len)
        }
    }
    Box::new(Checked {
        inner,
        done: 0,
        check,
    })
}

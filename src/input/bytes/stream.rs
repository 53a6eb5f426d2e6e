//! An input's bytes, decompressed, with its beginning at hand for telling its format.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use super::ahead::ReadAhead;
use super::compression::{self, Reader};
use super::guard::Guard;
use crate::escape::shown_path;
use crate::event::{Listener, Phase};
use crate::stop::Brake;
use crate::sys::memory::MIB;
use crate::{Error, Result};

pub const HEAD_BYTES: usize = 1 << 16;
pub const COMPRESSED: [&str; 8] = ["gz", "bgz", "rz", "bz2", "xz", "lzma", "zst", "zstd"];

/// What a build watches while it reads.
#[derive(Clone, Default)]
pub struct Watch {
    pub listener: Listener,
    pub brake: Brake,
    pub memory_cap: Option<u64>,
    /// Whether a second thread may read.
    pub reads_ahead: bool,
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
        let brake = watch.brake.clone();
        let mut done = 0;
        let raw = observed(raw, move |len| {
            let before = done;
            done += len as u64;
            if done / MIB > before / MIB {
                listener.progress(Phase::Reading, done, total);
            }
            brake.check().map_err(io::Error::other)
        });
        let mut stream = Stream::decompressed(label, raw, Guard::new(watch.memory_cap))?;
        if watch.reads_ahead && stream.head.len() == HEAD_BYTES {
            let ahead =
                ReadAhead::new(stream.rest).map_err(|cause| Error::io(&stream.label, cause))?;
            stream.rest = Box::new(ahead);
        }
        Ok(stream)
    }

    fn decompressed(label: String, raw: Reader<'a>, mut guard: Guard) -> Result<Self> {
        let mut stream = Self::exact(label, raw)?;
        // A browser may compress a compressed download once more.
        for _ in 0..4 {
            let Some(compression) = compression::detect(&stream.head) else {
                stream.rest = observed(stream.rest, move |len| guard.advance(len));
                return Ok(stream);
            };
            let (label, raw) = stream.into_reader();
            stream = Self::exact(label, compression.decode(raw, guard))?;
            guard = guard.with_window(compression.window());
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
            .map_err(|cause| Error::io(&label, cause))?;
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

pub fn read_some(reader: &mut Reader, out: &mut [u8], label: &str) -> Result<usize> {
    loop {
        match reader.read(out) {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            read => return read.map_err(|cause| Error::io(label, cause)),
        }
    }
}

/// Tells `observe` the length of each read.
fn observed<'a>(
    inner: Reader<'a>,
    observe: impl FnMut(usize) -> io::Result<()> + Send + 'a,
) -> Reader<'a> {
    Box::new(Observed { inner, observe })
}

struct Observed<'a, F> {
    inner: Reader<'a>,
    observe: F,
}

impl<F: FnMut(usize) -> io::Result<()>> Read for Observed<'_, F> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = self.inner.read(out)?;
        (self.observe)(len)?;
        Ok(len)
    }
}

/// The extension that tells a file's format, in small letters; empty if there is none.
pub fn extension_of(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let extensions = name
        .split_once('.')
        .map_or("", |(_, extensions)| extensions);
    let extension = extensions
        .rsplit('.')
        .find(|part| !COMPRESSED.contains(part));
    extension.unwrap_or_default().to_owned()
}

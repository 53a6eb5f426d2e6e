//! Lines of text, however they were saved: LF, CRLF or CR; with a byte-order mark; in UTF-16.
//!
//! A line can be taken in pieces, so one that holds a whole chromosome needs no memory.

use std::fmt::Display;
use std::io::Read;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::input::bytes::compression::Reader;
use crate::input::bytes::stream::{HEAD_BYTES, Stream, read_some};
use crate::{Error, Result};

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// UTF-16 by its mark or, without one, by the zeros between ASCII characters.
fn utf16(head: &[u8]) -> Option<&'static Encoding> {
    let pairs = &head[..head.len().min(64)].as_chunks::<2>().0;
    let ascii = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let mostly = |holds: &dyn Fn(&[u8; 2]) -> bool| {
        pairs.len() >= 2 && 8 * pairs.iter().filter(|pair| holds(pair)).count() >= 7 * pairs.len()
    };
    match head {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if mostly(&|&[low, high]| high == 0 && ascii(low)) => Some(UTF_16LE),
        _ if mostly(&|&[high, low]| high == 0 && ascii(low)) => Some(UTF_16BE),
        _ => None,
    }
}

fn decoded<'a>(encoding: Option<&'static Encoding>, raw: Reader<'a>) -> Reader<'a> {
    match encoding {
        Some(_) => Box::new(
            DecodeReaderBytesBuilder::new()
                .encoding(encoding)
                .build(raw),
        ),
        None => raw,
    }
}

/// The beginning of a stream as `Lines` would see it.
pub fn decoded_head(stream: &Stream) -> Vec<u8> {
    let mut text = Vec::new();
    decoded(utf16(&stream.head), Box::new(&stream.head[..]))
        .read_to_end(&mut text)
        .expect("reading memory cannot fail");
    text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&text).to_vec()
}

pub fn is_comment(line: &[u8]) -> bool {
    line.starts_with(b"#") || line.starts_with(b";")
}

/// The lines of `head` that are not blank, trimmed. The last may be cut.
pub fn lines_of(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = head.split(|&byte| byte == b'\n' || byte == b'\r');
    lines
        .map(<[u8]>::trim_ascii)
        .filter(|line| !line.is_empty())
}

/// As `lines_of`, without comments.
pub fn content_lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    lines_of(head).filter(|line| !is_comment(line))
}

/// As `decoded_head`, without a last line that is cut.
pub fn whole_lines_of_head(stream: &Stream) -> Vec<u8> {
    let mut head = decoded_head(stream);
    if stream.head.len() == HEAD_BYTES {
        head.truncate(memchr::memrchr2(b'\n', b'\r', &head).unwrap_or(0));
    }
    head
}

pub struct Lines<'a> {
    pub label: String,
    /// The line of the last piece, from 1.
    pub number: u64,
    reader: Reader<'a>,
    buffer: Vec<u8>,
    /// The unread part of the buffer.
    start: usize,
    end: usize,
    exhausted: bool,
    inside_line: bool,
    /// The last line ended with CR, so an LF that follows belongs to it.
    after_return: bool,
    /// Only LF ends a line, and nothing is decoded.
    exact: bool,
}

impl<'a> Lines<'a> {
    pub fn new(stream: Stream<'a>) -> Self {
        let encoding = utf16(&stream.head);
        let lines = Self::exact(stream);
        Self {
            reader: decoded(encoding, lines.reader),
            exact: false,
            ..lines
        }
    }

    pub fn exact(stream: Stream<'a>) -> Self {
        let (label, reader) = stream.into_reader();
        let buffer = vec![0; HEAD_BYTES];
        Self {
            label,
            number: 0,
            reader,
            buffer,
            start: 0,
            end: 0,
            exhausted: false,
            inside_line: false,
            after_return: false,
            exact: true,
        }
    }

    /// An error at the current line.
    pub fn error(&self, message: impl Display) -> Error {
        self.place(Error::input(message))
    }

    pub fn place(&self, error: Error) -> Error {
        error.at(format_args!("{}:{}", self.label, self.number.max(1)))
    }

    /// Moves the unread bytes to the front and reads more, growing the buffer if it is full.
    #[cold]
    fn fill(&mut self) -> Result<()> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            self.end -= self.start;
            self.start = 0;
        }
        if self.end == self.buffer.len() {
            self.buffer.resize(self.end + HEAD_BYTES, 0);
        }
        let len = read_some(&mut self.reader, &mut self.buffer[self.end..], &self.label)?;
        self.end += len;
        self.exhausted = len == 0;
        Ok(())
    }

    /// Makes the beginning of the next line visible, past what is left of a line end or a mark.
    #[inline]
    fn look_ahead(&mut self) -> Result<&[u8]> {
        while self.end - self.start < 1024 && !self.exhausted {
            self.fill()?;
        }
        if std::mem::take(&mut self.after_return)
            && self.buffer[self.start..self.end].starts_with(b"\n")
        {
            self.start += 1;
        }
        // Files joined with `cat` have marks in the middle.
        if !self.exact
            && !self.inside_line
            && self.buffer[self.start..self.end].starts_with(BYTE_ORDER_MARK)
        {
            self.start += BYTE_ORDER_MARK.len();
        }
        Ok(&self.buffer[self.start..self.end])
    }

    /// The first character of the next line that is not a space or tab; `None` at the end.
    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>> {
        let ahead = self.look_ahead()?;
        let first = ahead
            .iter()
            .copied()
            .find(|&byte| byte != b' ' && byte != b'\t');
        Ok(first.or(ahead.first().copied()))
    }

    #[inline]
    fn line_end(&self, from: usize) -> Option<usize> {
        let unread = &self.buffer[from..self.end];
        let found = if self.exact {
            memchr::memchr(b'\n', unread)
        } else {
            memchr::memchr2(b'\n', b'\r', unread)
        };
        found.map(|offset| from + offset)
    }

    /// Takes the buffer up to `line_end`, or all of it.
    #[inline]
    fn take(&mut self, line_end: Option<usize>) -> &[u8] {
        self.number += u64::from(!self.inside_line);
        self.inside_line = line_end.is_none() && !self.exhausted;
        self.after_return = line_end.is_some_and(|at| self.buffer[at] == b'\r');
        let start = std::mem::replace(&mut self.start, line_end.map_or(self.end, |at| at + 1));
        &self.buffer[start..line_end.unwrap_or(self.end)]
    }

    /// Calls `visit` with the pieces of the next line. Its errors get the line's place.
    #[inline]
    pub fn pieces(&mut self, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        loop {
            self.look_ahead()?;
            let visited = visit(self.take(self.line_end(self.start)));
            visited.map_err(|error| self.place(error))?;
            if !self.inside_line {
                return Ok(());
            }
        }
    }

    pub fn skip(&mut self) -> Result<()> {
        self.pieces(|_| Ok(()))
    }

    /// Takes up to `most` of the next lines, for as long as they are equally long and `is_plain`, which
    /// no line end may be. That spares looking for each one's end.
    #[inline]
    pub fn equal_lines(
        &mut self,
        most: usize,
        is_plain: impl Fn(&[u8]) -> bool,
        mut visit: impl FnMut(&[u8]),
    ) -> Result<()> {
        let unread = self.look_ahead()?;
        let Some(last) = memchr::memchr(b'\n', &unread[..unread.len().min(1024)]) else {
            return Ok(());
        };
        let len = last - usize::from(unread[..last].ends_with(b"\r"));
        let mut taken = 0;
        for line in unread.chunks_exact(last + 1).take(most) {
            let ends_alike = line[len] == unread[len] && line[last] == b'\n';
            if len == 0 || !ends_alike || !is_plain(&line[..len]) {
                break;
            }
            visit(&line[..len]);
            taken += 1;
        }
        self.start += taken * (last + 1);
        self.number += taken as u64;
        Ok(())
    }

    /// The next line, whole. It may be `most` bytes long.
    #[inline]
    pub fn next(&mut self, most: usize) -> Result<Option<&[u8]>> {
        if self.look_ahead()?.is_empty() {
            return Ok(None);
        }
        let mut line_end = self.line_end(self.start);
        while line_end.is_none() && !self.exhausted && self.end - self.start <= most {
            let searched = self.end - self.start;
            self.fill()?;
            line_end = self.line_end(searched);
        }
        if line_end.unwrap_or(self.end) - self.start > most {
            self.number += 1;
            return Err(self.place(Error::limit(format_args!(
                "the line is longer than the limit of {most} bytes"
            ))));
        }
        let strips_return = self.exact && line_end.is_some();
        let line = self.take(line_end);
        Ok(Some(
            line.strip_suffix(b"\r")
                .filter(|_| strips_return)
                .unwrap_or(line),
        ))
    }
}

//! Users' bytes as one line of harmless text.

use std::borrow::Cow;
use std::fmt::Write;
use std::path::Path;

use crate::bytewise::all_bytes;

/// Writes a name or pattern as the command line prints it.
///
/// Tab, line ends and backslash become `\t`, `\n`, `\r` and `\\`. Other control characters, and
/// bytes that are not UTF-8, become `\xHH`.
///
/// ```
/// assert_eq!(sufstat::escape(b"caf\xe9\tau lait"), r"caf\xe9\tau lait");
/// ```
#[inline]
pub fn escape(bytes: &[u8]) -> Cow<'_, str> {
    let is_plain = |byte| (b' '..=b'~').contains(&byte) & (byte != b'\\');
    if all_bytes(bytes, is_plain)
        && let Ok(text) = str::from_utf8(bytes)
    {
        return Cow::Borrowed(text);
    }
    Cow::Owned(escaped(bytes))
}

#[cold]
fn escaped(bytes: &[u8]) -> String {
    let mut out = String::with_capacity(bytes.len() + 8);
    let hex = |out: &mut String, bytes: &[u8]| {
        for byte in bytes {
            let _ = write!(out, "\\x{byte:02x}");
        }
    };
    for chunk in bytes.utf8_chunks() {
        for letter in chunk.valid().chars() {
            match letter {
                '\t' | '\n' | '\r' | '\\' => out.extend(letter.escape_default()),
                _ if letter.is_control() => {
                    hex(&mut out, letter.encode_utf8(&mut [0; 4]).as_bytes());
                }
                _ => out.push(letter),
            }
        }
        hex(&mut out, chunk.invalid());
    }
    out
}

/// The bytes that `escape` wrote as `text`; `None` if it did not.
pub fn unescape(mut text: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(text.len());
    while let Some(&first) = text.split_off_first() {
        if first != b'\\' {
            bytes.push(first);
            continue;
        }
        bytes.push(match text.split_off_first()? {
            b't' => b'\t',
            b'n' => b'\n',
            b'r' => b'\r',
            b'\\' => b'\\',
            b'x' => u8::from_str_radix(str::from_utf8(text.split_off(..2)?).ok()?, 16).ok()?,
            _ => return None,
        });
    }
    Some(bytes)
}

/// For messages: escaped, in quotes, and cut if long.
pub fn quoted(bytes: &[u8]) -> String {
    const MOST: usize = 80;
    let more = if bytes.len() > MOST { "..." } else { "" };
    format!("\"{}{more}\"", escape(&bytes[..bytes.len().min(MOST)]))
}

/// The first few of `names`, for messages.
pub fn some_names<N: AsRef<[u8]>>(names: impl IntoIterator<Item = N>) -> String {
    let mut shown: Vec<String> = names
        .into_iter()
        .take(4)
        .map(|name| quoted(name.as_ref()))
        .collect();
    if let Some(fourth) = shown.get_mut(3) {
        *fourth = "...".into();
    }
    if shown.is_empty() {
        "none".into()
    } else {
        shown.join(", ")
    }
}

pub fn shown_path(path: &Path) -> String {
    escape(path.as_os_str().as_encoded_bytes()).into_owned()
}

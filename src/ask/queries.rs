//! Some queries in one buffer, each with the name that the output shows.

use std::ops::Range;

use crate::{Pattern, Region};

/// Plain patterns that are answered together.
pub const BATCH: usize = 1024;

enum Subject {
    /// These bytes of the buffer.
    Letters(Range<usize>),
    Tokens(Box<[u32]>),
    Region(Region),
}

struct Entry {
    name: Range<usize>,
    subject: Subject,
}

#[derive(Default)]
pub struct Queries {
    bytes: Vec<u8>,
    entries: Vec<Entry>,
}

impl Queries {
    pub fn with_room(queries: usize) -> Self {
        Self {
            bytes: Vec::with_capacity(32 * queries),
            entries: Vec::with_capacity(queries),
        }
    }

    #[inline]
    fn keep(&mut self, bytes: &[u8]) -> Range<usize> {
        self.bytes.extend_from_slice(bytes);
        self.bytes.len() - bytes.len()..self.bytes.len()
    }

    /// Without a name, the letters are their own.
    #[inline]
    pub fn push_letters(&mut self, name: Option<&[u8]>, letters: &[u8]) {
        let letters = self.keep(letters);
        let name = name.map_or(letters.clone(), |name| self.keep(name));
        let subject = Subject::Letters(letters);
        self.entries.push(Entry { name, subject });
    }

    pub fn push_region(&mut self, name: &[u8], region: Region) {
        let name = self.keep(name);
        let subject = Subject::Region(region);
        self.entries.push(Entry { name, subject });
    }

    pub fn push_tokens(&mut self, name: &[u8], tokens: &[u32]) {
        let name = self.keep(name);
        let subject = Subject::Tokens(tokens.into());
        self.entries.push(Entry { name, subject });
    }

    pub fn push_from(&mut self, other: &Self, query: usize) {
        let name = other.name(query);
        match &other.entries[query].subject {
            Subject::Letters(range) => self.push_letters(Some(name), &other.bytes[range.clone()]),
            Subject::Tokens(tokens) => self.push_tokens(name, tokens),
            Subject::Region(region) => self.push_region(name, *region),
        }
    }

    /// Whether it is a whole batch of `most`. Long patterns do not go many at a time.
    #[inline]
    pub fn is_full(&self, most: usize) -> bool {
        self.len() >= most || self.bytes.len() >= 1 << 20
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// All letters and names.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn patterns(&self) -> impl Iterator<Item = Pattern<'_>> {
        self.entries.iter().map(|entry| match &entry.subject {
            Subject::Letters(range) => Pattern::Letters(&self.bytes[range.clone()]),
            Subject::Tokens(tokens) => Pattern::Tokens(tokens),
            Subject::Region(region) => Pattern::At(*region),
        })
    }

    /// `None` unless all are spelled out.
    pub fn letters(&self) -> Option<Vec<&[u8]>> {
        let mut all = Vec::with_capacity(self.len());
        for entry in &self.entries {
            let Subject::Letters(range) = &entry.subject else {
                return None;
            };
            all.push(&self.bytes[range.clone()]);
        }
        Some(all)
    }

    #[inline]
    pub fn name(&self, query: usize) -> &[u8] {
        &self.bytes[self.entries[query].name.clone()]
    }
}

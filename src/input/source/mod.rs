//! What a build takes as input.

pub mod file_names;
pub mod folder;
pub mod path_list;

use std::fmt;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::escape::quoted;
use path_list::{Listed, read_list};

/// One input of a build: a file, or a record in memory. Paths convert into it.
///
/// Each is a *file* of the index, named by its base name less the extensions of its format and
/// compression. Neighbouring records in memory form one file, `memory`, unless they are
/// [named](Self::named).
#[derive(Clone)]
pub struct Source {
    pub(crate) content: Content,
    /// Its name as a file of the index, if one was given.
    pub(crate) name: Option<Vec<u8>>,
    /// The list and line that gave it, for messages.
    pub(crate) listed_at: Option<String>,
    pub(crate) list: Option<PathBuf>,
}

#[derive(Clone)]
pub enum Content {
    File(PathBuf),
    Letters { name: Vec<u8>, letters: Vec<u8> },
    Tokens { name: Vec<u8>, tokens: Vec<u32> },
}

impl Source {
    /// One record. Each byte is one position, white space included.
    pub fn record(name: impl Into<Vec<u8>>, letters: impl Into<Vec<u8>>) -> Self {
        Self::of(Content::Letters {
            name: name.into(),
            letters: letters.into(),
        })
    }

    /// One record over [`Alphabet::Tokens`](crate::Alphabet::Tokens). Then all records must be.
    ///
    /// ```
    /// # fn main() -> sufstat::Result<()> {
    /// let words = sufstat::Source::tokens("story", [7, 900_000, 7, 900_000, 7]);
    /// let index = sufstat::Builder::new().build([words])?;
    /// assert_eq!(index.search_tokens(&[7, 900_000, 7]).count()?, 2);
    /// # Ok(()) }
    /// ```
    pub fn tokens(name: impl Into<Vec<u8>>, tokens: impl Into<Vec<u32>>) -> Self {
        Self::of(Content::Tokens {
            name: name.into(),
            tokens: tokens.into(),
        })
    }

    /// The files that `list` names: a path a line, or a name, a tab and a path. A relative path is
    /// looked for in the working directory, then beside the list.
    pub fn list(list: impl AsRef<Path>) -> Result<Vec<Self>> {
        let mut sources = Vec::new();
        for Listed { name, path, place } in read_list(list.as_ref())? {
            sources.push(Self {
                content: Content::File(path),
                name,
                listed_at: Some(place),
                list: Some(list.as_ref().to_owned()),
            });
        }
        Ok(sources)
    }

    /// The names of the files that these inputs make in one index.
    pub fn file_names(inputs: &[Self]) -> Vec<Vec<u8>> {
        let by_file = inputs.chunk_by(file_names::are_one_file);
        file_names::file_names(by_file.map(|sources| &sources[0]))
    }

    /// Gives it this name as a file of the index.
    #[must_use]
    pub fn named(self, name: impl Into<Vec<u8>>) -> Self {
        Self {
            name: Some(name.into()),
            ..self
        }
    }

    fn of(content: Content) -> Self {
        Self {
            content,
            name: None,
            listed_at: None,
            list: None,
        }
    }

    /// `None` for a record in memory.
    pub fn path(&self) -> Option<&Path> {
        if let Content::File(path) = &self.content {
            Some(path)
        } else {
            None
        }
    }
}

/// A sequence file, compressed or not; `-` is standard input.
impl<P: AsRef<Path>> From<P> for Source {
    fn from(path: P) -> Self {
        Self::of(Content::File(path.as_ref().to_owned()))
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.content {
            Content::File(path) => write!(f, "Source({path:?})"),
            Content::Letters { name, .. } | Content::Tokens { name, .. } => {
                write!(f, "Source({})", quoted(name))
            }
        }
    }
}

//! What the benchmarks share: texts, patterns, and the statistics by a plain scan.
#![allow(dead_code, reason = "each benchmark uses a part")]

use std::path::{Path, PathBuf};

/// Stands between the records of a text.
pub const SEPARATOR: u8 = 1;

/// The folder that `datasets/fetch.sh` fills.
pub fn data_folder() -> PathBuf {
    std::env::var_os("SUFSTAT_DATA").map_or_else(
        || Path::new(env!("CARGO_MANIFEST_DIR")).join("../datasets/large"),
        PathBuf::from,
    )
}

pub fn lambda() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../datasets/lambda.fa")
}

/// The arguments, without the one that `cargo bench` adds.
pub fn arguments() -> Vec<String> {
    std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect()
}

pub struct Text {
    /// The records, each followed by `SEPARATOR`. FASTA is in upper case, and DNA's gaps are N.
    pub letters: Vec<u8>,
    pub is_dna: bool,
}

impl Text {
    pub fn read(path: &Path) -> Self {
        let bytes =
            std::fs::read(path).unwrap_or_else(|cause| panic!("{}: {cause}", path.display()));
        if !bytes.starts_with(b">") {
            assert!(
                bytes.iter().all(|&byte| byte > SEPARATOR),
                "the peers reserve bytes 0 and 1"
            );
            return Self {
                letters: [&bytes[..], &[SEPARATOR]].concat(),
                is_dna: false,
            };
        }
        let mut letters = Vec::new();
        let mut reader = needletail::parse_fastx_reader(&bytes[..]).expect("FASTA");
        while let Some(record) = reader.next() {
            letters.extend(
                record
                    .expect("FASTA")
                    .seq()
                    .iter()
                    .map(u8::to_ascii_uppercase)
                    .chain([SEPARATOR]),
            );
        }
        let is_dna = letters
            .iter()
            .filter(|letter| b"ACGTN".contains(letter))
            .count()
            > letters.len() / 10 * 9;
        for letter in letters
            .iter_mut()
            .filter(|letter| is_dna && !b"ACGT\x01".contains(letter))
        {
            *letter = b'N';
        }
        Self { letters, is_dna }
    }

    /// From what another `Text` had as its `letters`.
    pub fn of_letters(letters: Vec<u8>) -> Self {
        let is_dna = letters.iter().all(|letter| b"ACGTN\x01".contains(letter));
        Self { letters, is_dna }
    }

    pub fn records(&self) -> impl Iterator<Item = &[u8]> {
        self.letters[..self.letters.len() - 1].split(|&letter| letter == SEPARATOR)
    }

    /// Where each record starts in `letters`.
    pub fn record_starts(&self) -> Vec<u64> {
        self.records()
            .scan(0, |start, record| {
                Some(std::mem::replace(start, *start + record.len() as u64 + 1))
            })
            .collect()
    }

    /// Whether a pattern may hold this letter.
    pub fn is_letter(&self, letter: u8) -> bool {
        letter != SEPARATOR && !(self.is_dna && letter == b'N')
    }

    /// The letters without gaps and separators.
    pub fn bases(&self) -> impl Iterator<Item = u8> {
        self.letters
            .iter()
            .copied()
            .filter(|&letter| self.is_letter(letter))
    }

    /// `count` pieces of `length` letters from random places.
    pub fn sample(&self, rng: &mut fastrand::Rng, length: usize, count: usize) -> Vec<&[u8]> {
        let pieces = std::iter::repeat_with(|| {
            &self.letters[rng.usize(..self.letters.len() - length)..][..length]
        });
        pieces
            .filter(|piece| piece.iter().all(|&letter| self.is_letter(letter)))
            .take(count)
            .collect()
    }
}

/// count, nonoverlapping, covered, mutual, chained, first and last, of ascending starts.
pub fn scan<T: Copy + Into<u64>>(starts: &[T], length: u64) -> [u64; 7] {
    let (Some(&first), Some(&last)) = (starts.first(), starts.last()) else {
        return [0; 7];
    };
    let mut apart = 0;
    let mut covered = 0;
    let mut mutual = 0;
    let mut chained = 0;
    let mut free_from = 0;
    let mut end = 0;
    let mut chain = 0;
    let mut oldest = 0;
    for (index, start) in starts.iter().map(|&start| start.into()).enumerate() {
        if start >= free_from {
            apart += 1;
            free_from = start + length;
        }
        chain = if start < end { chain + 1 } else { 1 };
        covered += start + length - end.max(start);
        end = start + length;
        while starts[oldest].into() + length <= start {
            oldest += 1;
        }
        mutual = mutual.max(index - oldest + 1);
        chained = chained.max(chain);
    }
    [
        starts.len() as u64,
        apart,
        covered,
        mutual as u64,
        chained,
        first.into(),
        last.into(),
    ]
}

/// A field of `/proc/self/status`, in bytes.
pub fn memory(field: &str) -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status
        .split_once(field)
        .and_then(|(_, rest)| rest.split_whitespace().next()?.parse::<u64>().ok())
        .unwrap_or(0)
        * 1024
}

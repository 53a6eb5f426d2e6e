//! Seeded texts that are hard for an index, and patterns from them.

use fastrand::Rng;

use crate::csa::{Forms, Layout};
use crate::forced::{Force, force};
use crate::repetitive::CellBits;
use crate::{Alphabet, Builder, Index, Source};

#[derive(Clone)]
pub struct Text {
    pub alphabet: Alphabet,
    pub records: Vec<Vec<u8>>,
}

pub fn noise(rng: &mut Rng, letters: &[u8], len: usize) -> Vec<u8> {
    (0..len)
        .map(|_| letters[rng.usize(..letters.len())])
        .collect()
}

pub fn fibonacci(len: usize) -> Vec<u8> {
    let mut word = b"AC".to_vec();
    let mut before = 1;
    while word.len() < len {
        word.extend_from_within(..std::mem::replace(&mut before, word.len()));
    }
    word[..len].to_vec()
}

/// With a substitution, insertion, deletion or tandem repeat about every `spacing` letters.
pub fn mutated(rng: &mut Rng, mut source: &[u8], letters: &[u8], spacing: usize) -> Vec<u8> {
    let mut copy = Vec::new();
    while let Some(kept) = source.split_off(..rng.usize(..2 * spacing)) {
        copy.extend_from_slice(kept);
        let len = rng.usize(1..6);
        let (inserted, deleted) = match rng.u8(..8) {
            0 => (noise(rng, letters, len), 0),
            1 => (Vec::new(), len),
            2 => (noise(rng, letters, len).repeat(rng.usize(2..60)), 0),
            _ => (noise(rng, letters, 1), 1),
        };
        copy.extend(inserted);
        source = source.get(deleted..).unwrap_or_default();
    }
    copy.extend_from_slice(source);
    copy
}

/// Of either kind, and mostly with the stored forms that a build would choose only for a much larger text.
pub fn in_any_kind(
    rng: &mut Rng,
    builder: Builder,
    alphabet: Alphabet,
) -> (Builder, Option<Force>) {
    if alphabet == Alphabet::Dna && rng.bool() {
        let cells = CellBits(rng.choice([7, 7, 9, 16]).unwrap());
        return (builder.repetitive(true), Some(force(cells)));
    }
    in_any_form(rng, builder, alphabet)
}

/// As `in_any_kind`, but never repetitive.
pub fn in_any_form(
    rng: &mut Rng,
    builder: Builder,
    alphabet: Alphabet,
) -> (Builder, Option<Force>) {
    let deepest = if alphabet == Alphabet::Dna { 5 } else { 1 };
    let forms = Forms {
        layout: rng
            .choice([Layout::Bitmap, Layout::Dense, Layout::Dense])
            .unwrap(),
        superblock_bits: rng.u32(8..11),
        prefix_letters: rng.u32(..=deepest),
        lcp_runs: Some(rng.bool()),
    };
    let builder = builder.keep_text(rng.bool());
    (builder, (rng.u8(..5) > 0).then(|| force(forms)))
}

impl Text {
    pub fn dna(letters: impl Into<Vec<u8>>) -> Self {
        Self {
            alphabet: Alphabet::Dna,
            records: vec![letters.into()],
        }
    }

    /// Runs, copies, noise and gaps, in records whose lengths sit on block edges.
    pub fn random(rng: &mut Rng, scale: usize) -> Self {
        let every_byte: Vec<u8> = (0..=255).collect();
        let kinds = [
            (Alphabet::Dna, &b"ACGT"[..]),
            (Alphabet::Dna, b"AT"),
            (Alphabet::Dna, b"ACGTACGTACGTN"),
            (Alphabet::Protein, b"ACDEFGHIKLMNPQRSTVWY"),
            (Alphabet::Bytes, b"\0"),
            (Alphabet::Bytes, b"\0\xffa"),
            (Alphabet::Bytes, &every_byte),
        ];
        let (alphabet, letters) = kinds[rng.usize(..kinds.len())];
        let roots: Vec<Vec<u8>> = [1, 2, 3, 7, 13].map(|len| noise(rng, letters, len)).into();
        let mut all = vec![letters[0]];
        for _ in 0..rng.usize(1..12) {
            let len = rng.usize(1..scale);
            match rng.u8(..8) {
                0..4 => all.extend(
                    roots[rng.usize(..roots.len())]
                        .iter()
                        .cycle()
                        .skip(rng.usize(..5))
                        .take(len),
                ),
                4 => all.extend_from_within(all.len().saturating_sub(2 * len)..),
                5 if alphabet == Alphabet::Dna => {
                    all.extend([&fibonacci(len)[..], b"NNN"].concat());
                }
                _ => all.extend(noise(rng, letters, len)),
            }
        }
        let mut rest = &all[..];
        let mut records = Vec::new();
        while let Some(record) = rng
            .choice([0, 1, 31, 63, 64, 127, 128, 255, 3 * scale])
            .filter(|_| rng.u8(..4) > 0)
            .and_then(|len| rest.split_off(..len))
        {
            records.push(record.to_vec());
        }
        records.push(rest.to_vec());
        Self { alphabet, records }
    }

    /// Near copies, each of an earlier one, with gaps and ragged ends.
    pub fn family(rng: &mut Rng, scale: usize) -> Self {
        let (alphabet, letters) = match rng.u8(..6) {
            0 => (Alphabet::Protein, &b"ACDEFGHIKLMNPQRSTVWY"[..]),
            _ => (Alphabet::Dna, &b"ACGT"[..]),
        };
        Self::family_of(rng, alphabet, letters, scale)
    }

    pub fn family_of(rng: &mut Rng, alphabet: Alphabet, letters: &[u8], scale: usize) -> Self {
        let unit_len = rng.choice([3, 11, 50, scale, scale]).unwrap();
        let array = noise(rng, letters, unit_len).repeat(scale / unit_len + 1);
        let mut records = vec![mutated(rng, &array, letters, scale / 4)];
        let spacing = rng.choice([20, 200, 5000]).unwrap();
        for _ in 0..rng.usize(1..12) {
            let parent = &records[rng.usize(..records.len())];
            let mut copy = mutated(rng, parent, b"ACGTACGTN", spacing);
            if rng.bool() {
                copy.truncate(copy.len().saturating_sub(rng.usize(..9)));
                copy.drain(..rng.usize(..9).min(copy.len()));
            }
            records.push(copy);
        }
        Self { alphabet, records }
    }

    pub fn is_gap(&self, letter: u8) -> bool {
        self.alphabet == Alphabet::Dna && letter == b'N'
    }

    pub fn sources(&self) -> impl Iterator<Item = Source> {
        self.records
            .iter()
            .enumerate()
            .map(|(number, letters)| Source::record(format!("r{number}"), letters.clone()))
    }

    pub fn build(&self, builder: Builder) -> Index {
        builder
            .alphabet(self.alphabet)
            .build(self.sources())
            .unwrap()
    }

    /// Pieces of the records laid end to end, so that some lie across two; some are reversed.
    pub fn patterns(&self, rng: &mut Rng, count: usize) -> Vec<Vec<u8>> {
        let all = self.records.concat();
        let piece = |_| {
            let len = rng
                .choice([1, 2, 3, 4, 6, 9, 16, 23, 24, 25, 40, 90, 300])
                .unwrap();
            let mut piece: Vec<u8> = all[rng.usize(..all.len())..]
                .iter()
                .take(len)
                .copied()
                .collect();
            if rng.u8(..8) == 0 {
                piece.reverse();
            }
            piece
        };
        (0..count).map(piece).collect()
    }

    /// A weight for each position, in one of the forms that are stored differently.
    pub fn weights(&self, rng: &mut Rng) -> Vec<Vec<f64>> {
        let kind = rng.u8(..5);
        let run = rng.choice([1, 1, 50]).unwrap();
        let mut weight = 0.0;
        let mut next = || {
            if rng.usize(..run) == 0 {
                weight = match kind {
                    0 => f64::from(rng.i32(-5..60)),
                    1 => f64::from(rng.i32(..) % 4) / 10.0,
                    2 => rng.f32().into(),
                    3 if rng.u8(..200) == 0 => 1e13,
                    _ => 1000.0 + rng.f64() / 1000.0,
                };
            }
            weight
        };
        self.records
            .iter()
            .map(|record| record.iter().map(|_| next()).collect())
            .collect()
    }

    /// Intervals that overlap, nest and abut, and the same as BED.
    pub fn intervals(&self, rng: &mut Rng) -> (Vec<crate::Region>, String) {
        let mut intervals = Vec::new();
        for (record, letters) in (0..).zip(&self.records) {
            let len = letters.len() as u64;
            // A file of nothing but empty rows is refused.
            let mut end = len.min(1);
            intervals.push(crate::Region {
                record,
                start: 0,
                end,
            });
            for _ in 0..rng.usize(1..12) {
                let start = if rng.bool() { end } else { rng.u64(..=len) };
                let longest = rng.choice([5, 40, 400, len]).unwrap();
                end = len.min(start + rng.u64(..=longest));
                intervals.push(crate::Region { record, start, end });
            }
        }
        rng.shuffle(&mut intervals);
        let bed = intervals
            .iter()
            .map(|interval| {
                format!(
                    "r{}\t{}\t{}\n",
                    interval.record, interval.start, interval.end
                )
            })
            .collect();
        (intervals, bed)
    }
}

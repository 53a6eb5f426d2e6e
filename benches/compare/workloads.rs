//! The patterns. All contenders get the same files, drawn with a fixed seed.

use std::path::{Path, PathBuf};

use sufstat::Index;

use crate::common::Text;
use crate::contender::Operation;

/// Occurrences in a workload that every contender has to locate.
pub const FEW_OCCURRENCES: u64 = 300_000;

#[derive(Clone)]
pub struct Workload {
    /// How the patterns were chosen.
    pub kind: &'static str,
    pub operation: Operation,
    pub mode: &'static str,
    pub length: usize,
    pub patterns: usize,
    pub occurrences: u64,
    pub file: PathBuf,
}

impl Workload {
    /// As the report has it.
    pub fn name(&self) -> String {
        format!(
            "{} {} {} {}",
            self.kind,
            self.operation.name(),
            self.mode,
            self.length
        )
    }
}

struct Maker<'a> {
    index: &'a Index,
    scratch: &'a Path,
    made: Vec<Workload>,
}

impl Maker<'_> {
    /// Adds a workload for each of `uses`, on as many of `patterns` as have `most` occurrences.
    fn add(
        &mut self,
        kind: &'static str,
        patterns: &[&[u8]],
        most: u64,
        uses: &[(Operation, &'static str)],
    ) {
        let totals = self
            .index
            .count_many(patterns)
            .unwrap()
            .into_iter()
            .scan(0, |total, count| {
                Some(*total + count).inspect(|sum| *total = *sum)
            });
        let Some((last, occurrences)) = totals
            .enumerate()
            .take_while(|&(_, total)| total <= most)
            .last()
        else {
            return;
        };
        let file = self.scratch.join(format!("patterns-{}", self.made.len()));
        std::fs::write(
            &file,
            patterns[..=last]
                .iter()
                .flat_map(|pattern| [pattern, &b"\n"[..]])
                .collect::<Vec<_>>()
                .concat(),
        )
        .unwrap();
        let length = patterns[0].len();
        let patterns = last + 1;
        let workload = |&(operation, mode)| Workload {
            kind,
            operation,
            mode,
            length,
            patterns,
            occurrences,
            file: file.clone(),
        };
        self.made.extend(uses.iter().map(workload));
    }

    fn with_counts<'p>(
        &self,
        patterns: &[&'p [u8]],
        counts: std::ops::RangeInclusive<u64>,
    ) -> Vec<&'p [u8]> {
        let counted = patterns
            .iter()
            .zip(self.index.count_many(patterns).unwrap());
        counted
            .filter(|(_, count)| counts.contains(count))
            .map(|(&pattern, _)| pattern)
            .collect()
    }
}

/// `thorough` adds more lengths, and the workloads behind the plot against occurrences.
pub fn make(text: &Text, index: &Index, scratch: &Path, thorough: bool) -> Vec<Workload> {
    use Operation::{All, Count, Locate, Nonoverlapping};
    let mut rng = fastrand::Rng::with_seed(1);
    let mut maker = Maker {
        index,
        scratch,
        made: Vec::new(),
    };
    let tau = index.info().tau;
    let many = (text.letters.len() / 100).clamp(2000, if thorough { 200_000 } else { 50_000 });
    // 11 is where the largest of the peers' tables ends.
    for length in [4, 8, 11, 16, 32, 100, 1000] {
        let patterns = text.sample(&mut rng, length, many.min(many * 30 / length));
        let overlaps = (length >= 16).then_some((Nonoverlapping, "batch"));
        maker.add(
            "sampled",
            &patterns,
            u64::MAX,
            &[(Count, "batch")]
                .into_iter()
                .chain(overlaps)
                .collect::<Vec<_>>(),
        );
        if length == 32 || length == 16 || (thorough && length <= 100) {
            maker.add(
                "sampled",
                &text.sample(&mut rng, length, many / 10),
                u64::MAX,
                &[(Count, "single")],
            );
        }
    }
    let letters = text.sample(&mut rng, 1, 32 * many).concat();
    maker.add(
        "absent",
        &maker.with_counts(&letters.chunks(32).collect::<Vec<_>>(), 0..=0),
        0,
        &[(Count, "batch")],
    );
    for &length in if thorough { &[8, 12, 16][..] } else { &[12] } {
        let single = (length == 12).then_some([(All, "single"), (Locate, "batch")]);
        let uses: Vec<_> = [(All, "batch")]
            .into_iter()
            .chain(single.into_iter().flatten())
            .collect();
        let mut patterns = text.sample(&mut rng, length, many);
        // One run of spaces in English would be the whole workload.
        patterns = maker.with_counts(
            &patterns,
            0..=FEW_OCCURRENCES / if thorough { 1 } else { 5 },
        );
        maker.add("sampled", &patterns, FEW_OCCURRENCES, &uses);
    }
    for length in if thorough { 12..=100 } else { 12..=12 }.step_by(88) {
        let threshold = length as u64 * tau;
        let patterns = maker.with_counts(
            &text.sample(&mut rng, length, 2 * many),
            threshold * 3 / 4..=threshold,
        );
        maker.add(
            "just infrequent",
            &patterns,
            FEW_OCCURRENCES / 2,
            &[(All, "single")],
        );
    }
    if thorough {
        maker.add(
            "million",
            &text.sample(&mut rng, 100, 5 * many),
            u64::MAX,
            &[(Count, "batch")],
        );
        maker.add(
            "million",
            &text.sample(&mut rng, 16, 5 * many),
            u64::MAX,
            &[(Nonoverlapping, "batch")],
        );
        for power in 0..10 {
            // The length at which a random pattern has about this many occurrences.
            let length = (text.letters.len().ilog2() as usize / 2)
                .saturating_sub(power)
                .max(1);
            let patterns = maker.with_counts(
                &text.sample(&mut rng, length, many),
                1 << (2 * power)..=(2 << (2 * power)) - 1,
            );
            maker.add(
                "by occurrences",
                &patterns[..patterns.len().min((100_000 >> (2 * power)).clamp(40, 2000))],
                100 * FEW_OCCURRENCES,
                &[(All, "batch")],
            );
        }
    }
    maker.made
}

//! The positions of a difference cover: for any two positions, some shift below the period lands
//! both in the sample.

/// The sampled positions, numbered by residue and then along the text.
pub struct Sample {
    pub period: u64,
    pub residues: Vec<u64>,
    /// The number of the first position of each residue in `residues`, then the total.
    starts: Vec<u64>,
    /// `starts`, by residue.
    start_of: Vec<u64>,
    /// For each difference, a residue that is sampled along with the one that far after it.
    anchors: Vec<u16>,
}

/// The marks of the Wichmann ruler with parameter `r` that measures every distance up to `length`.
fn ruler(length: u64, r: u64) -> Vec<u64> {
    let s = length
        .saturating_sub(4 * r * (r + 2) + 3)
        .div_ceil(4 * r + 3);
    let runs = [
        (1, r),
        (r + 1, 1),
        (2 * r + 1, r),
        (4 * r + 3, s),
        (2 * r + 2, r + 1),
        (1, r),
    ];
    let mut marks = vec![0];
    for (step, times) in runs {
        for _ in 0..times {
            marks.push(marks[marks.len() - 1] + step);
        }
    }
    marks
}

impl Sample {
    pub fn new(period: u64, span: u64) -> Self {
        let rulers = (0..40).map(|r| ruler(period / 2, r));
        let residues = rulers.min_by_key(Vec::len).expect("some ruler");
        let mut starts = vec![0];
        let mut start_of = vec![0; period as usize];
        let mut anchors = vec![0; period as usize];
        for (index, &residue) in residues.iter().enumerate() {
            start_of[residue as usize] = starts[index];
            starts.push(starts[index] + span.saturating_sub(residue).div_ceil(period));
            for other in &residues {
                anchors[(other.wrapping_sub(residue) % period) as usize] = residue as u16;
            }
        }
        Self {
            period,
            residues,
            starts,
            start_of,
            anchors,
        }
    }

    pub fn len(&self) -> usize {
        self.starts[self.residues.len()] as usize
    }

    #[inline(always)]
    pub fn number(&self, position: u64) -> usize {
        (self.start_of[(position & (self.period - 1)) as usize]
            + (position >> self.period.trailing_zeros())) as usize
    }

    pub fn position(&self, number: usize) -> u64 {
        let class = self.starts.partition_point(|&start| start <= number as u64) - 1;
        self.residues[class] + (number as u64 - self.starts[class]) * self.period
    }

    #[inline(always)]
    pub fn shift(&self, a: u64, b: u64) -> u64 {
        let mask = self.period - 1;
        u64::from(self.anchors[(b.wrapping_sub(a) & mask) as usize]).wrapping_sub(a) & mask
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shift_lands_any_two_positions_in_the_sample() {
        for period in (4..=14).map(|bits| 1 << bits) {
            let sample = Sample::new(period, 1 << 35);
            assert!(sample.residues.iter().all(|&residue| residue < period));
            for (a, b) in (0..period).map(|difference| ((1 << 33) + 7 * difference, 8 * difference))
            {
                let shifted = [a, b].map(|position| position + sample.shift(a, b));
                assert_eq!(
                    shifted.map(|position| sample.position(sample.number(position))),
                    shifted
                );
            }
        }
    }
}

//! Sums of floats whose error stays relative to their own terms.

/// A sum that carries its own rounding error: exact until its terms span about 100 bits.
#[derive(Clone, Copy, Default)]
pub struct PreciseSum {
    pub high: f64,
    pub low: f64,
}

impl PreciseSum {
    #[inline(always)]
    pub fn add(&mut self, term: f64) {
        let sum = self.high + term;
        let absorbed = sum - self.high;
        self.low += (self.high - (sum - absorbed)) + (term - absorbed);
        self.high = sum;
    }

    #[inline(always)]
    pub fn add_sum(&mut self, other: Self) {
        self.add(other.high);
        self.low += other.low;
    }

    #[inline(always)]
    pub(super) fn add_times(&mut self, weight: f64, times: u64) {
        let high = weight * times as f64;
        self.add_sum(Self {
            high,
            low: weight.mul_add(times as f64, -high),
        });
    }

    #[inline(always)]
    pub fn value(self) -> f64 {
        self.high + self.low
    }
}

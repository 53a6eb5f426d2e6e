//! A statistic of your own: how many occurrences start in each of the three reading frames.

use sufstat::{Builder, Operator, Question};

struct Frames;

impl Operator for Frames {
    type Value = [u64; 3];

    fn combine(&self, a: &[u64; 3], b: &[u64; 3]) -> [u64; 3] {
        [0, 1, 2].map(|frame| a[frame] + b[frame])
    }
}

fn main() -> sufstat::Result<()> {
    let index =
        Builder::new().build([concat!(env!("CARGO_MANIFEST_DIR"), "/datasets/lambda.fa")])?;
    let frames = Question::summary(&index, Frames, |found| {
        [0, 1, 2].map(|frame| u64::from(found.start % 3 == frame))
    })?;
    // ATG is frequent, so its answer is looked up rather than counted.
    println!(
        "ATG by frame: {:?}",
        frames.attach()?.answer(&index.search("ATG"))?
    );
    Ok(())
}

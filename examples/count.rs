//! Builds an index of the shipped genome, and asks it about one pattern and then about several.

use sufstat::{Builder, Request, Stat};

fn main() -> sufstat::Result<()> {
    let index = Builder::new()
        .gap(1..=100)
        .build([concat!(env!("CARGO_MANIFEST_DIR"), "/datasets/lambda.fa")])?;

    let poly_a = index.search("AAAA");
    println!(
        "AAAA occurs {} times, {} without overlap",
        poly_a.count()?,
        poly_a.nonoverlapping()?
    );
    println!(
        "EcoRI cuts at {:?}",
        index
            .search("GAATTC")
            .locate()?
            .iter()
            .map(|site| site.start + 1)
            .collect::<Vec<_>>()
    );

    let patterns = ["GATC", "CCGG", "TTTT"];
    let query = index.prepare(&Request::new([Stat::COVERED, Stat::CONSECUTIVE]))?;
    let values = query.answer_many(&index.search_many(&patterns))?;
    for (pattern, values) in patterns.iter().zip(values.chunks(query.stats().len())) {
        println!("{pattern}: covered and close pairs are {values:?}");
    }
    Ok(())
}

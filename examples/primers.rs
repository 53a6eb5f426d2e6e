//! Prints what `sufstat count INDEX -f PRIMERS --both-strands --per-file` does.
//!
//!     cargo run --example primers -- strains.sfs primers.fa

use std::error::Error;

use sufstat::{Breakdown, Index, Matching, NamedRow, Request, Stat, Strands, escape};

fn main() -> Result<(), Box<dyn Error + Send + Sync>> {
    let [_, index, primers] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give an index and a file of primers".into());
    };
    let index = Index::open(index)?;
    let stats = [Stat::COUNT, Stat::NONOVERLAPPING, Stat::COVERED];
    let query = index.prepare(&Request::new(stats))?;
    let mut patterns = query.patterns(&Matching::new().strands(Strands::Both))?;
    patterns.add_file(primers)?;
    println!("query\tfile\tstrand\tcount\tnonoverlapping\tcovered");
    let add_row = |text: &mut String, row: NamedRow| {
        let file = escape(row.file.unwrap_or_default());
        *text += &format!("{}\t{file}\t{}", escape(row.query), row.strand.sign());
        for count in row.values.iter().filter_map(|value| value.as_int()) {
            *text += &format!("\t{count}");
        }
        text.push('\n');
    };
    patterns.count(Breakdown::new().per_file(), add_row, |text| {
        print!("{text}");
        Ok(())
    })
}

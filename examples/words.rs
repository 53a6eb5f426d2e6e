//! Indexes a text by its words, as integer tokens.

use std::collections::HashMap;

use sufstat::{Builder, Source};

fn main() -> sufstat::Result<()> {
    let mut numbers = HashMap::new();
    let mut tokens = |text: &'static str| {
        let number = |word| {
            let next = numbers.len() as u32;
            *numbers.entry(word).or_insert(next)
        };
        text.split(' ').map(number).collect::<Vec<_>>()
    };
    let index =
        Builder::new().build([Source::tokens("line", tokens("a rose is a rose is a rose"))])?;
    let phrase = index.search_tokens(&tokens("a rose is a rose"));
    println!(
        "{} occurrences, {} without overlap",
        phrase.count()?,
        phrase.nonoverlapping()?
    );
    Ok(())
}

//! The flags that say what counts as a match, and the search for a chunk of queries.

use std::sync::Once;

use sufstat::{Alphabet, Index, Matches, Matching, Pattern, Strands, escape};

use crate::console::Console;
use crate::failure::Outcome;
use crate::queries::Chunk;

#[derive(clap::Args)]
#[command(next_help_heading = "Matching")]
pub struct MatchArgs {
    /// Let at most K letters differ; there are no insertions or deletions
    #[arg(long, value_name = "K", default_value_t = 0)]
    mismatches: u32,
    /// Let none of the pattern's last N letters differ: a primer's 3' end, a guide's PAM
    #[arg(long, value_name = "N", default_value_t = 0)]
    exact_end: u64,
    /// Read IUPAC codes, such as N and R, as sets of bases
    #[arg(long)]
    iupac: bool,
    /// Also search for the reverse complement, as strand -
    #[arg(long)]
    pub both_strands: bool,
    /// Take the places of the pattern and of its reverse complement together, each once
    #[arg(long, conflicts_with = "both_strands")]
    merge_strands: bool,
}

impl MatchArgs {
    /// Whether a query may stand for many strings, and so take far longer than a plain one.
    pub fn is_loose(&self) -> bool {
        self.iupac || self.mismatches > 0
    }

    fn strands(&self) -> Strands {
        match (self.both_strands, self.merge_strands) {
            (true, _) => Strands::Both,
            (_, true) => Strands::Merged,
            _ => Strands::Forward,
        }
    }
}

/// Where one result of a search comes from.
pub struct Origin {
    /// Its number in the chunk.
    pub query: usize,
    /// As in BED.
    pub strand: &'static [u8],
}

pub struct Searcher<'a> {
    index: &'a Index,
    args: &'a MatchArgs,
    pub matching: Matching,
    console: &'a Console,
    warned: Once,
}

impl<'a> Searcher<'a> {
    pub fn new(index: &'a Index, args: &'a MatchArgs, console: &'a Console) -> Outcome<Self> {
        let matching = console
            .matching()
            .iupac(args.iupac)
            .mismatches(args.mismatches)
            .exact_end(args.exact_end)
            .strands(args.strands());
        // Flags that do not suit the index are refused even if no pattern comes.
        index.search_with(None::<Pattern>, &matching)?;
        Ok(Self {
            index,
            args,
            matching,
            console,
            warned: Once::new(),
        })
    }

    pub fn origin(&self, result: usize) -> Origin {
        match self.args.strands() {
            Strands::Both => Origin {
                query: result / 2,
                strand: [b"+", b"-"][result % 2],
            },
            Strands::Merged => Origin {
                query: result,
                strand: b".",
            },
            _ => Origin {
                query: result,
                strand: b"+",
            },
        }
    }

    /// The matches of each query, followed by those of its other strand if that is asked for.
    pub fn search(&self, chunk: &Chunk) -> Outcome<Vec<Matches<'a>>> {
        self.warn_of_codes(chunk);
        Ok(self.index.search_with(chunk.patterns(), &self.matching)?)
    }

    pub fn warn_of_codes(&self, chunk: &Chunk) {
        if self.args.iupac || self.index.alphabet() != Alphabet::Dna || self.warned.is_completed() {
            return;
        }
        for pattern in chunk.patterns() {
            if let Pattern::Letters(letters) = pattern
                && !are_bases(letters)
            {
                return self.warned.call_once(|| self.warn_of(letters));
            }
        }
    }

    fn warn_of(&self, letters: &[u8]) {
        self.console.warn(format_args!(
            "the pattern \"{}\" has a letter other than A, C, G, T or U, so it has no occurrence; --iupac reads codes such as N as sets of bases",
            escape(&letters[..letters.len().min(60)])
        ));
    }
}

/// Without branches, so that it takes many letters an instruction.
fn are_bases(letters: &[u8]) -> bool {
    let is_base =
        |upper: u8| (upper == b'A') | (upper == b'C') | (upper == b'G') | (upper | 1 == b'U');
    letters
        .iter()
        .fold(true, |all, byte| all & is_base(byte & !32))
}

//! The flags that say what counts as a match.

use std::ops::RangeInclusive;

use sufstat::{Matching, Strands};

use crate::console::Console;
use crate::options::parse_lengths;

#[derive(clap::Args)]
#[command(next_help_heading = "Matching")]
pub struct MatchArgs {
    /// Let at most K letters differ; there are no insertions or deletions
    #[arg(long, value_name = "K", default_value_t = 0)]
    mismatches: u32,
    /// Let none of the pattern's first N letters differ: the PAM of Cas12a
    #[arg(long, value_name = "N", default_value_t = 0)]
    exact_start: u64,
    /// Let none of the pattern's last N letters differ: a primer's 3' end, a guide's PAM
    #[arg(long, value_name = "N", default_value_t = 0)]
    exact_end: u64,
    /// Read IUPAC codes, such as N and R, as sets of bases
    #[arg(long)]
    iupac: bool,
    /// Also search for the reverse complement, as strand -
    #[arg(long)]
    both_strands: bool,
    /// Take the places of the pattern and of its reverse complement together, each once
    #[arg(long, conflicts_with = "both_strands")]
    merge_strands: bool,
    /// Take every record as a circle, so that an occurrence may run over its origin
    #[arg(long)]
    circular: bool,
    /// Take pairs of primers, as FORWARD,REVERSE, and find their PCR products of A to B letters
    #[arg(long, value_name = "A:B", value_parser = parse_lengths)]
    amplicons: Option<RangeInclusive<u64>>,
}

impl MatchArgs {
    pub fn strands(&self) -> Strands {
        match (self.both_strands, self.merge_strands) {
            (true, _) => Strands::Both,
            (_, true) => Strands::Merged,
            _ => Strands::Forward,
        }
    }

    pub fn matching(&self, console: &Console) -> Matching {
        let matching = console
            .matching()
            .iupac(self.iupac)
            .mismatches(self.mismatches)
            .exact_end(self.exact_end)
            .exact_start(self.exact_start)
            .circular(self.circular)
            .strands(self.strands());
        match &self.amplicons {
            Some(lengths) => matching.amplicons(lengths.clone()),
            None => matching,
        }
    }
}

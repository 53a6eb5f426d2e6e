//! The flags that say what counts as a match.

use sufstat::{Matching, Strands};

use crate::console::Console;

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
    pub fn matching(&self, console: &Console) -> Matching {
        let strands = match (self.both_strands, self.merge_strands) {
            (true, _) => Strands::Both,
            (_, true) => Strands::Merged,
            _ => Strands::Forward,
        };
        console
            .matching()
            .iupac(self.iupac)
            .mismatches(self.mismatches)
            .exact_end(self.exact_end)
            .strands(strands)
    }
}

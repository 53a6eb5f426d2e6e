//! A pair of primers, as a pattern.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::alphabet::BETWEEN_PRIMERS;
use crate::escape::quoted;
use crate::{Error, Matching, Result, Setting, Strands};

/// What the pairs of one search share.
pub struct Reaction {
    /// How each primer is searched for.
    pub matching: Matching,
    /// Of a product.
    pub lengths: RangeInclusive<u64>,
}

impl Reaction {
    /// `None` unless the patterns are pairs.
    pub fn of(matching: &Matching) -> Option<Arc<Self>> {
        let lengths = matching.amplicons.clone()?;
        let mut matching = matching.clone().strands(Strands::Both);
        matching.amplicons = None;
        Some(Arc::new(Self { matching, lengths }))
    }
}

/// Its primers are searched for each answer.
pub struct Pair {
    /// The forward one, then the reverse one.
    pub primers: [Vec<u8>; 2],
    pub reaction: Arc<Reaction>,
}

impl Pair {
    pub fn parse(letters: &[u8], reaction: &Arc<Reaction>) -> Result<Self> {
        let mut primers = letters.split(|&byte| byte == BETWEEN_PRIMERS);
        match [primers.next(), primers.next(), primers.next()] {
            [Some(forward @ [_, ..]), Some(reverse @ [_, ..]), None] => Ok(Self {
                primers: [forward.to_vec(), reverse.to_vec()],
                reaction: reaction.clone(),
            }),
            _ => Err(not_a_pair(&quoted(letters))),
        }
    }
}

pub fn not_a_pair(what: &str) -> Error {
    Error::usage(format_args!(
        "with {}, a query is two primers, as FORWARD,REVERSE; {what} is not",
        Setting::Amplicons.mention()
    ))
}

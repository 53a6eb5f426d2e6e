//! The places of motifs, in the cheapest way that works.
//!
//! Light motifs branch together. One that is heavy, or in a team that proved too much, branches
//! alone, and if that too gives up, the text is read.

use rayon::prelude::*;

use super::sorting::sort_places;
use crate::bwt::Rows;
use crate::motif::{Motif, Places, Scan, Seeker, Team};
use crate::suffixes::Suffixes;
use crate::{Result, limits};

/// As many as `find_motifs` should be given.
pub const MOTIFS_AT_ONCE: usize = 64;
/// The places that wait in memory, at 8 bytes each: of all teams, and of a motif alone.
const PLACES_OF_TEAMS: u64 = 1 << 20;
const PLACES_ALONE: u64 = 5 << 20;
/// Places that are located together, unless one range has more.
const LOCATED_AT_ONCE: usize = 1 << 17;
/// Places that are handed on together.
const CHUNK: usize = 1 << 12;

/// A row and later its position, above its mismatches, so that it sorts by position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place(u64);

impl Place {
    const ONE: u64 = limits::MISMATCHES as u64;

    fn new(at: u64, mismatches: u32) -> Self {
        Self(at * Self::ONE + u64::from(mismatches))
    }

    fn at(self) -> u64 {
        self.0 / Self::ONE
    }

    fn is_just_before(&self, next: &Self) -> bool {
        self.at() + 1 == next.at()
    }

    fn mismatches(self) -> u32 {
        (self.0 % Self::ONE) as u32
    }
}

/// The places of each motif. Drop each finder before the next is used, and memory stays bounded.
pub fn find_motifs<'a>(seeker: Seeker<'a>, motifs: &[&'a Motif]) -> Result<Vec<Finder<'a>>> {
    let teams = seeker.teams(motifs);
    let most_places = PLACES_OF_TEAMS / teams.len().max(1) as u64;
    let finders_of = |team: &Team<'_, 'a>| {
        let mut lists = None;
        if team.branches && motifs.len() > 1 {
            lists = list(seeker, team.motifs, most_places)?;
        }
        let mut lists = lists.into_iter().flatten();
        let finder = |&motif| Finder {
            seeker,
            motif,
            state: lists.next().map_or(State::Alone, State::Listed),
            chunk: Places::default(),
        };
        Ok(team.motifs.iter().map(finder).collect())
    };
    let by_team: Vec<Vec<Finder>> = teams.par_iter().map(finders_of).collect::<Result<_>>()?;
    Ok(by_team.into_iter().flatten().collect())
}

/// The sorted places of each motif; `None` if there are too many, or branching gives up.
fn list(seeker: Seeker, motifs: &[&Motif], most_places: u64) -> Result<Option<Vec<List>>> {
    let mut room = most_places.min(seeker.most_places());
    let mut lists = vec![Vec::new(); motifs.len()];
    let is_done = seeker.branch(motifs, |matched| {
        let Some(left) = room.checked_sub(matched.rows.end - matched.rows.start) else {
            return false;
        };
        room = left;
        // A place for each row, so that its position needs no more memory.
        lists[matched.motif].extend(matched.rows.map(|row| Place::new(row, matched.mismatches)));
        true
    });
    if !is_done {
        return Ok(None);
    }
    let mut waiting = Vec::new();
    let mut places = 0;
    for range in lists
        .iter_mut()
        .flat_map(|list| list.chunk_by_mut(Place::is_just_before))
    {
        places += range.len();
        waiting.push(range);
        if places >= LOCATED_AT_ONCE {
            seeker.brake.check()?;
            locate_in_place(seeker.suffixes, std::mem::take(&mut waiting))?;
            places = 0;
        }
    }
    locate_in_place(seeker.suffixes, waiting)?;
    for (list, motif) in lists.iter_mut().zip(motifs) {
        sort_places(seeker.suffixes.outline(), list, motif.len(), Place::at)?;
    }
    Ok(Some(lists.into_iter().map(Vec::into_iter).collect()))
}

fn locate_in_place(suffixes: &Suffixes, ranges: Vec<&mut [Place]>) -> Result<()> {
    let rows_of = |range: &&mut [Place]| range[0].at()..range[0].at() + range.len() as u64;
    let rows: Vec<Rows> = ranges.iter().map(rows_of).collect();
    let mut positions = Vec::new();
    suffixes.locate_ranges(&rows, &mut positions)?;
    for (place, position) in ranges.into_iter().flatten().zip(positions) {
        *place = Place::new(position, place.mismatches());
    }
    Ok(())
}

type List = std::vec::IntoIter<Place>;

enum State<'a> {
    /// Nothing is known until the first chunk is asked for.
    Alone,
    Listed(List),
    Reading(Scan<'a>),
}

/// The ascending places of one motif, a chunk at a time.
pub struct Finder<'a> {
    seeker: Seeker<'a>,
    motif: &'a Motif,
    state: State<'a>,
    chunk: Places,
}

impl Finder<'_> {
    pub fn next_chunk(&mut self) -> Result<Option<&Places>> {
        match &mut self.state {
            State::Alone => {
                self.start_alone()?;
                self.next_chunk()
            }
            State::Listed(list) => {
                self.chunk.clear();
                for place in list.take(CHUNK) {
                    self.chunk.push(place.at(), place.mismatches());
                }
                Ok((!self.chunk.starts.is_empty()).then_some(&self.chunk))
            }
            State::Reading(scan) => {
                let Some(places) = scan.next() else {
                    return Ok(None);
                };
                self.chunk = places;
                Ok(Some(&self.chunk))
            }
        }
    }

    fn start_alone(&mut self) -> Result<()> {
        let mut lists = None;
        if self.seeker.cost_of_branching(self.motif).is_some() {
            lists = list(self.seeker, &[self.motif], PLACES_ALONE)?;
        }
        self.state = match lists.and_then(|mut lists| lists.pop()) {
            Some(list) => State::Listed(list),
            None => State::Reading(Scan::new(self.seeker.suffixes, self.motif)),
        };
        Ok(())
    }
}

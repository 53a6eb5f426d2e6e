//! Counts or lists the places of motifs, in the cheapest way that works.
//!
//! Light motifs branch together. One that is heavy, or in a group that proved too much, branches
//! alone, and if that too gives up, the text is read.

use rayon::prelude::*;

use super::scan::Scan;
use super::{Motif, Places};
use crate::csa::Csa;
use crate::{Result, limits};

/// As many as `find_motifs` should be given.
pub const MOTIFS_AT_ONCE: usize = 64;
/// A group takes no more motifs once it is expected to take this many steps.
const GROUP_STEPS: u64 = 1 << 13;
/// The places that wait in memory, at 8 bytes each: of all groups, and of a motif alone.
const PLACES_OF_GROUPS: u64 = 1 << 20;
const PLACES_ALONE: u64 = 5 << 20;
/// Places that are located together, and that are handed on together.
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

    fn mismatches(self) -> u32 {
        (self.0 % Self::ONE) as u32
    }
}

/// Neighbouring motifs that branch together.
struct Group<'g, 'm> {
    motifs: &'g [&'m Motif],
    /// False for one motif that is cheaper to find by reading.
    branches: bool,
}

impl Csa {
    fn groups<'g, 'm>(&self, mut motifs: &'g [&'m Motif]) -> Vec<Group<'g, 'm>> {
        let mut groups = Vec::new();
        while let Some(first) = motifs.first() {
            let room = GROUP_STEPS.min(self.most_steps(first) / 8);
            let cost = self.cost_of_branching(first);
            let mut steps = cost.unwrap_or(u64::MAX);
            let mut len = 1;
            while steps < room
                && let Some(next) = motifs.get(len)
                && let Some(more) = self.cost_of_branching(next)
            {
                steps += more;
                len += 1;
            }
            groups.push(Group {
                motifs: motifs.split_off(..len).expect("as counted"),
                branches: cost.is_some(),
            });
        }
        groups
    }

    /// For each motif, its places with 0, 1, ... mismatches. Nothing is located or listed.
    pub fn count_motifs(&self, motifs: &[&Motif]) -> Vec<Vec<u64>> {
        let groups = self.groups(motifs).into_par_iter();
        groups
            .flat_map_iter(|group| self.count_group(group))
            .collect()
    }

    fn count_group(&self, Group { motifs, branches }: Group) -> Vec<Vec<u64>> {
        let zeros = |motif: &&Motif| vec![0u64; motif.mismatches as usize + 1];
        let mut counts: Vec<_> = motifs.iter().map(zeros).collect();
        let is_done = branches
            && self.branch(motifs, |matched| {
                let count = &mut counts[matched.motif][matched.mismatches as usize];
                *count = count.saturating_add(matched.rows.end - matched.rows.start);
                true
            });
        if is_done {
            return counts;
        }
        let [only] = motifs else {
            let alone = |motifs| self.count_group(Group { motifs, branches });
            return motifs.chunks(1).flat_map(alone).collect();
        };
        counts[0].fill(0);
        for places in Scan::new(self, only) {
            for mismatches in places.mismatches {
                counts[0][mismatches as usize] += 1;
            }
        }
        counts
    }

    /// The places of each motif. Drop each finder before the next is used, and memory stays bounded.
    pub fn find_motifs<'a>(&'a self, motifs: &[&'a Motif]) -> Result<Vec<Finder<'a>>> {
        let groups = self.groups(motifs);
        let most_places = PLACES_OF_GROUPS / groups.len().max(1) as u64;
        let finders_of = |group: &Group<'_, 'a>| {
            let mut lists = None;
            if group.branches && motifs.len() > 1 {
                lists = self.list(group.motifs, most_places)?;
            }
            let mut lists = lists.into_iter().flatten();
            let finder = |&motif| Finder {
                csa: self,
                motif,
                state: lists.next().map_or(State::Alone, State::Listed),
                chunk: Places::default(),
            };
            Ok(group.motifs.iter().map(finder).collect())
        };
        let by_group: Vec<Vec<Finder>> =
            groups.par_iter().map(finders_of).collect::<Result<_>>()?;
        Ok(by_group.into_iter().flatten().collect())
    }

    /// The sorted places of each motif; `None` if there are too many, or branching gives up.
    fn list(&self, motifs: &[&Motif], most_places: u64) -> Result<Option<Vec<List>>> {
        let worth_locating = 2 * self.cost_of_reading() / self.sample;
        let mut room = motifs[0]
            .forced
            .map_or(most_places.min(worth_locating), |forced| forced.places);
        let mut lists = vec![Vec::new(); motifs.len()];
        let is_done = self.branch(motifs, |matched| {
            let Some(left) = room.checked_sub(matched.rows.end - matched.rows.start) else {
                return false;
            };
            room = left;
            lists[matched.motif]
                .extend(matched.rows.map(|row| Place::new(row, matched.mismatches)));
            true
        });
        if !is_done {
            return Ok(None);
        }
        if let [only] = &mut lists[..]
            && only.len() > 16 * CHUNK
        {
            only.par_chunks_mut(CHUNK)
                .try_for_each(|places| self.locate_places(places.iter_mut()))?;
        } else {
            self.locate_places(lists.iter_mut().flatten())?;
        }
        for (list, motif) in lists.iter_mut().zip(motifs) {
            list.sort_unstable();
            let fits = list
                .last()
                .is_none_or(|last| last.at() + motif.len() < self.span);
            if !fits || !list.is_sorted_by(|a, b| a.at() < b.at()) {
                return Err(self.damaged());
            }
        }
        Ok(Some(lists.into_iter().map(Vec::into_iter).collect()))
    }

    fn locate_places<'p>(&self, mut places: impl Iterator<Item = &'p mut Place>) -> Result<()> {
        loop {
            let chunk: Vec<&mut Place> = places.by_ref().take(CHUNK).collect();
            if chunk.is_empty() {
                return Ok(());
            }
            let mut rows: Vec<u64> = chunk.iter().map(|place| place.at()).collect();
            self.locate(&mut rows)?;
            for (place, position) in chunk.into_iter().zip(rows) {
                *place = Place::new(position, place.mismatches());
            }
        }
    }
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
    csa: &'a Csa,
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
        if self.csa.cost_of_branching(self.motif).is_some() {
            lists = self.csa.list(&[self.motif], PLACES_ALONE)?;
        }
        self.state = match lists.and_then(|mut lists| lists.pop()) {
            Some(list) => State::Listed(list),
            None => State::Reading(Scan::new(self.csa, self.motif)),
        };
        Ok(())
    }
}

//! Backward search that branches into every string of some motifs that occurs.
//!
//! The ranges wait on a stack, and those on top take a step together, which overlaps their cache
//! misses and keeps few in memory however many strings there are.

use super::stack::{Branch, History, Stack};
use super::steps::{Steps, TOO_MANY};
use super::{ANY_BASE, Motif, Seeker};
use crate::Alphabet;
use crate::bwt::{Rows, Step, StepLoop};
use crate::event::Phase;
use crate::succinct::bits::ones_of;
use crate::suffixes::Suffixes;

/// Ranges that take a step together.
const TOGETHER: usize = 1 << 12;
/// How far the prefetches run ahead of the steps.
const LEAD: usize = 24;
/// Only a very long motif with many mismatches leaves this many waiting.
const MOST_WAITING: usize = 1 << 18;
/// What a letter of a wider alphabet costs, beside a base.
const STEPS_A_LETTER: u64 = 6;
const STEPS_A_REPORT: u64 = 1 << 22;

/// The rows of a string that a motif matches.
pub struct Matched {
    pub motif: usize,
    pub rows: Rows,
    pub mismatches: u32,
}

struct Branching<'a> {
    suffixes: &'a Suffixes,
    steps: &'a Steps,
    waiting: Stack,
    /// Those that have taken their last step.
    complete: Stack,
    /// Room for what one bundle leads to with one base.
    forks: Vec<Branch>,
    taken: u64,
}

impl Seeker<'_> {
    /// Calls `found` with the strings of `motifs`, in any order, as long as it says true.
    /// False if that, the number of steps or the brake stopped the search.
    pub fn branch(&self, motifs: &[&Motif], mut found: impl FnMut(Matched) -> bool) -> bool {
        let steps = Steps::new(self.suffixes, motifs);
        let most_steps = self.most_steps();
        let listener = &motifs[0].listener;
        let mut branching = Branching::new(self.suffixes, &steps);
        let mut top = Stack::default();
        let mut reports = 0;
        let mut goes_on = true;
        while goes_on && !branching.waiting.branches.is_empty() {
            branching.advance(&mut top);
            goes_on = branching.hand_over(&mut found)
                && branching.taken <= most_steps
                && branching.waiting.branches.len() <= MOST_WAITING
                && !self.brake.is_on();
            if branching.taken / STEPS_A_REPORT > reports {
                reports += 1;
                listener.progress(Phase::Searching, branching.taken, most_steps);
            }
        }
        if reports > 0 {
            listener.progress(Phase::Searching, most_steps, most_steps);
        }
        goes_on
    }
}

impl<'a> Branching<'a> {
    fn new(suffixes: &'a Suffixes, steps: &'a Steps) -> Self {
        let mut waiting = Stack::default();
        for search in &steps.searches {
            let history = History {
                step: search.first_step,
                mismatches: 0,
                rival_mismatches: 0,
            };
            waiting.push(
                history,
                &[Branch {
                    low: 0,
                    high: suffixes.outline().rows,
                }],
            );
        }
        Self {
            suffixes,
            steps,
            waiting,
            complete: Stack::default(),
            forks: Vec::new(),
            taken: 0,
        }
    }

    /// Gives `found` the complete strings, but for those that the other strand's search reports.
    fn hand_over(&mut self, found: &mut impl FnMut(Matched) -> bool) -> bool {
        for (history, place) in self.complete.places() {
            let History {
                step,
                mismatches,
                rival_mismatches,
            } = history;
            let search = self.steps.search_of(step - 1);
            if rival_mismatches < mismatches
                || (rival_mismatches == mismatches && !search.wins_ties)
            {
                continue;
            }
            for branch in &self.complete.branches[place] {
                let rows = self.suffixes.outline().checked(branch.low..branch.high);
                if !found(Matched {
                    motif: search.motif,
                    rows,
                    mismatches,
                }) {
                    return false;
                }
            }
        }
        self.complete.bundles.clear();
        self.complete.branches.clear();
        true
    }

    /// Takes one step with some branches, for which `top` is the room.
    fn advance(&mut self, top: &mut Stack) {
        let suffixes = self.suffixes;
        if suffixes.outline().codes.alphabet == Alphabet::Dna {
            self.waiting.move_top(TOGETHER, top);
            self.forks
                .resize(self.forks.len().max(top.branches.len()), Branch::default());
            suffixes.run_steps(ForkByBase {
                branching: self,
                top,
            });
        } else {
            self.waiting.move_top(1, top);
            self.fork_by_letter(top.bundles[0].history, top.branches[0]);
        }
    }

    #[inline(always)]
    fn fork_by_base(&mut self, bwt: impl Step, top: &Stack) {
        for branch in top.branches.iter().take(LEAD) {
            prefetch(bwt, branch);
        }
        for (history, place) in top.places() {
            let step = &self.steps.steps[history.step];
            let mut ahead = top.branches.get(place.start + LEAD..).unwrap_or_default();
            let branches = &top.branches[place];
            // Matches first, so that the mismatches lie next to the bundle that has one more.
            let may_differ = history.mismatches + step.own.penalty <= step.most;
            let others = if may_differ {
                ANY_BASE - step.own.wanted
            } else {
                0
            };
            for bit in ones_of((others << 4 | step.own.wanted).into()) {
                let digit = bit % 4;
                let mut len = extend(
                    bwt,
                    digit,
                    branches,
                    std::mem::take(&mut ahead),
                    &mut self.forks,
                );
                if !step.own.wanted.is_power_of_two() {
                    len = join_neighbours(&mut self.forks[..len]);
                }
                let next = history.after(
                    step,
                    step.own.cost_of_base(digit),
                    step.rival.cost_of_base(digit),
                );
                let stack = if step.is_last {
                    &mut self.complete
                } else {
                    &mut self.waiting
                };
                stack.push(next, &self.forks[..len]);
                self.taken += branches.len() as u64;
            }
        }
    }

    /// For the alphabets whose letters take several levels of the wavelet tree.
    fn fork_by_letter(&mut self, history: History, branch: Branch) {
        let suffixes = self.suffixes;
        let step = &self.steps.steps[history.step];
        let stack = if step.is_last {
            &mut self.complete
        } else {
            &mut self.waiting
        };
        let mut fork = |code: u32, rows: Rows| {
            self.taken += STEPS_A_LETTER;
            if !rows.is_empty() {
                let next = history.after(step, u32::from(code != step.own.wanted), TOO_MANY);
                stack.push(
                    next,
                    &[Branch {
                        low: rows.start,
                        high: rows.end,
                    }],
                );
            }
        };
        let rows = branch.low..branch.high;
        if history.mismatches + step.own.penalty <= step.most {
            suffixes.common_extensions(rows, 0, fork);
        } else if step.own.wanted != 0 {
            fork(
                step.own.wanted,
                suffixes.extend(rows, &[suffixes.outline().codes.symbol(step.own.wanted)]),
            );
        }
    }
}

struct ForkByBase<'f, 'a> {
    branching: &'f mut Branching<'a>,
    top: &'f Stack,
}

impl StepLoop for ForkByBase<'_, '_> {
    fn steps(&self) -> u64 {
        self.top.branches.len() as u64
    }

    #[inline(always)]
    fn run(self, bwt: impl Step) {
        self.branching.fork_by_base(bwt, self.top);
    }
}

#[inline(always)]
fn prefetch(bwt: impl Step, branch: &Branch) {
    bwt.prefetch_step(branch.low);
    bwt.prefetch_step(branch.high);
}

/// Puts a base before each branch, and gives the number of those that occur, which are then in
/// `forks`. The lines of as many branches of `ahead` are fetched meanwhile.
#[inline(always)]
fn extend(
    bwt: impl Step,
    digit: usize,
    branches: &[Branch],
    ahead: &[Branch],
    forks: &mut [Branch],
) -> usize {
    let forks = &mut forks[..branches.len()];
    for (index, (branch, fork)) in branches.iter().zip(&mut *forks).enumerate() {
        if let Some(later) = ahead.get(index) {
            prefetch(bwt, later);
        }
        let rows = bwt.prepend(digit, branch.low..branch.high);
        *fork = Branch {
            low: rows.start,
            high: rows.end,
        };
    }
    // Whether a string occurs cannot be predicted, so this does not jump on it.
    let mut len = 0;
    for index in 0..forks.len() {
        let fork = forks[index];
        forks[len] = fork;
        len += usize::from(fork.low < fork.high);
    }
    len
}

/// Joins the ranges that touch, as those of a run of N do, and gives the number left.
fn join_neighbours(branches: &mut [Branch]) -> usize {
    let mut len = branches.len().min(1);
    for index in 1..branches.len() {
        let branch = branches[index];
        if branches[len - 1].high == branch.low {
            branches[len - 1].high = branch.high;
        } else {
            branches[len] = branch;
            len += 1;
        }
    }
    len
}

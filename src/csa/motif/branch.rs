//! Backward search that branches into every string of some motifs that occurs.
//!
//! The ranges wait on a stack, and the top few hundred take a step together. That overlaps their
//! cache misses, and keeps few in memory however many strings there are.

use super::Motif;
use super::steps::{Step, Steps};
use crate::Alphabet;
use crate::csa::lines::{Line, View, with_view};
use crate::csa::{Csa, Rows};
use crate::event::Phase;

/// Ranges that take a step together.
const TOGETHER: usize = 512;
/// How far the prefetches run ahead of the steps.
const LEAD: usize = 24;
/// Only a very long motif with many mismatches leaves this many waiting.
const MOST_WAITING: usize = 1 << 18;
const STEPS_A_REPORT: u64 = 1 << 24;

/// The rows of one string, or of neighbouring ones.
#[derive(Clone, Copy)]
struct Branch {
    low: u64,
    high: u64,
    /// The one to take next.
    step: usize,
    mismatches: u32,
    /// Those with the other strand.
    rival_mismatches: u32,
}

/// The rows of a string that a motif matches.
pub struct Matched {
    pub motif: usize,
    pub rows: Rows,
    pub mismatches: u32,
}

struct Branching<'a> {
    csa: &'a Csa,
    steps: &'a [Step],
    /// Branches that may fork.
    open: Vec<Branch>,
    /// Most have spent their mismatches. A loop of their own takes them on with no choice to make.
    exact: Vec<Branch>,
    /// Those that have taken their last step.
    complete: Vec<Branch>,
    stepping: Vec<Branch>,
    /// By base, so that they stay in order of row.
    forks: [Vec<Branch>; 4],
    taken: u64,
}

impl Csa {
    /// Calls `found` with the strings of `motifs`, in any order, as long as it says true.
    /// False if that, or the number of steps, stopped the search.
    pub(super) fn branch(&self, motifs: &[&Motif], mut found: impl FnMut(Matched) -> bool) -> bool {
        let steps = Steps::new(self, motifs);
        let most_steps = self.most_steps(motifs[0]);
        let mut branching = Branching::new(self, &steps);
        let mut reports = 0;
        let mut goes_on = true;
        while goes_on && branching.advance() {
            goes_on = branching.taken <= most_steps && branching.open.len() <= MOST_WAITING;
            for branch in branching.complete.drain(..) {
                if let Some(matched) = self.matched(&steps, branch) {
                    goes_on = goes_on && found(matched);
                }
            }
            if branching.taken / STEPS_A_REPORT > reports {
                reports += 1;
                motifs[0]
                    .listener
                    .progress(Phase::Searching, branching.taken, most_steps);
            }
        }
        if reports > 0 {
            motifs[0]
                .listener
                .progress(Phase::Searching, most_steps, most_steps);
        }
        goes_on
    }

    /// `None` for a string that the other strand's search reports.
    fn matched(&self, steps: &Steps, branch: Branch) -> Option<Matched> {
        let search = steps.search_of(branch.step - 1);
        let is_own = branch.mismatches < branch.rival_mismatches
            || (branch.mismatches == branch.rival_mismatches && search.wins_ties);
        is_own.then(|| Matched {
            motif: search.motif,
            rows: self.checked(branch.low..branch.high),
            mismatches: branch.mismatches,
        })
    }
}

#[inline(always)]
fn prefetch(view: View<impl Line>, branch: Option<&Branch>) {
    if let Some(branch) = branch {
        view.prefetch(branch.low);
        view.prefetch(branch.high);
    }
}

impl Branch {
    #[inline(always)]
    fn after_base(&self, view: View<impl Line>, step: &Step, digit: usize) -> Self {
        Self {
            low: view.follow_root(digit, self.low),
            high: view.follow_root(digit, self.high),
            step: self.step + 1,
            mismatches: self.mismatches + step.own.cost_of_base(digit),
            rival_mismatches: self
                .rival_mismatches
                .saturating_add(step.rival.cost_of_base(digit)),
        }
    }

    #[inline(always)]
    fn goes_on_with(&self, next: &Self) -> bool {
        self.high == next.low
            && self.step == next.step
            && self.mismatches == next.mismatches
            && self.rival_mismatches == next.rival_mismatches
    }
}

impl<'a> Branching<'a> {
    fn new(csa: &'a Csa, steps: &'a Steps) -> Self {
        let mut open = Vec::new();
        for search in &steps.searches {
            open.push(Branch {
                low: 0,
                high: csa.rows,
                step: search.first_step,
                mismatches: 0,
                rival_mismatches: 0,
            });
        }
        Self {
            csa,
            steps: &steps.steps,
            open,
            exact: Vec::new(),
            complete: Vec::new(),
            stepping: Vec::new(),
            forks: Default::default(),
            taken: 0,
        }
    }

    /// Takes one step with some branches. False if none was left.
    fn advance(&mut self) -> bool {
        let csa = self.csa;
        if self.open.is_empty() && self.exact.is_empty() {
            return false;
        }
        if self.open.is_empty() || self.exact.len() >= TOGETHER {
            self.taken += self.exact.len() as u64;
            with_view!(csa.lines, view => self.step_exact(view));
            return true;
        }
        self.stepping.clear();
        let first = self.open.len().saturating_sub(TOGETHER);
        self.stepping.extend(self.open.drain(first..));
        if csa.codes.alphabet == Alphabet::Dna {
            self.taken += 2 * self.stepping.len() as u64;
            with_view!(csa.lines, view => self.fork_by_base(view));
        } else {
            self.fork_by_letter();
        }
        self.sort_forks();
        true
    }

    #[inline(always)]
    fn step_exact(&mut self, view: View<impl Line>) {
        let branches = &mut self.exact[..];
        for index in 0..LEAD {
            prefetch(view, branches.get(index));
        }
        let mut kept = 0;
        for index in 0..branches.len() {
            prefetch(view, branches.get(index + LEAD));
            let branch = branches[index];
            let step = &self.steps[branch.step];
            let next = branch.after_base(view, step, step.own.wanted.trailing_zeros() as usize & 3);
            let occurs = next.low < next.high;
            branches[kept] = next;
            kept += usize::from(occurs & !step.is_last);
            if step.is_last && occurs {
                self.complete.push(next);
            }
        }
        self.exact.truncate(kept);
    }

    #[inline(always)]
    fn fork_by_base(&mut self, view: View<impl Line>) {
        for index in 0..LEAD {
            prefetch(view, self.stepping.get(index));
        }
        for (index, branch) in self.stepping.iter().enumerate() {
            prefetch(view, self.stepping.get(index + LEAD));
            let step = &self.steps[branch.step];
            let may_differ = branch.mismatches + step.own.penalty <= step.most;
            let mut bases = if may_differ { 15 } else { step.own.wanted };
            if branch.high - branch.low == 1 {
                bases &= 1 << view.digit(branch.low);
            }
            while bases != 0 {
                let digit = bases.trailing_zeros() as usize & 3;
                bases &= bases - 1;
                let next = branch.after_base(view, step, digit);
                match self.forks[digit].last_mut() {
                    _ if next.low >= next.high => {}
                    Some(last) if last.goes_on_with(&next) => last.high = next.high,
                    _ => self.forks[digit].push(next),
                }
            }
        }
    }

    /// For the alphabets whose letters take several levels of the wavelet tree.
    fn fork_by_letter(&mut self) {
        let csa = self.csa;
        for (index, branch) in self.stepping.iter().enumerate() {
            // A wide alphabet forks thousands of ways.
            if self.forks[0].len() >= 4 * TOGETHER {
                return self.open.extend_from_slice(&self.stepping[index..]);
            }
            let step = &self.steps[branch.step];
            let rows = branch.low..branch.high;
            let mut fork = |code: u32, rows: Rows| {
                self.taken += 1;
                if !rows.is_empty() {
                    self.forks[0].push(Branch {
                        low: rows.start,
                        high: rows.end,
                        step: branch.step + 1,
                        mismatches: branch.mismatches + u32::from(code != step.own.wanted),
                        rival_mismatches: u32::MAX,
                    });
                }
            };
            if branch.mismatches + step.own.penalty <= step.most {
                csa.common_extensions(rows, 0, fork);
            } else if step.own.wanted != 0 {
                fork(
                    step.own.wanted,
                    csa.extend(rows, &[csa.codes.symbol(step.own.wanted)]),
                );
            }
            self.taken += 4;
        }
    }

    fn sort_forks(&mut self) {
        for forks in &mut self.forks {
            for branch in forks.drain(..) {
                if self.steps[branch.step - 1].is_last {
                    self.complete.push(branch);
                } else if branch.mismatches >= self.steps[branch.step].exact_from {
                    self.exact.push(branch);
                } else {
                    self.open.push(branch);
                }
            }
        }
    }
}

//! Packs runs into lines and cells, as they come.

use super::line::{Line, RUNS, Run};
use super::lines::{Cell, CellBits};
use super::vectors::AT_ONCE;
use crate::Result;
use crate::format::Writer;
use crate::sys::spool::Spool;

pub struct LinesWriter {
    cell_bits: u32,
    cells: Spool,
    firsts: Spool,
    lines: u64,
    /// Where a step with each base would lead: from the latest run's start, and from its cell's.
    targets: [u64; 4],
    cell_targets: [u64; 4],
    /// The line that is being filled.
    open: Vec<Run>,
    counts: [u16; 4],
    latest_row: u64,
    latest_base: Option<usize>,
}

impl LinesWriter {
    /// `first_rows` has the first row that starts with each base. No other section may be written
    /// until `finish`.
    pub fn new(out: &mut Writer, cell_bits: CellBits, first_rows: [u64; 4]) -> Result<Self> {
        out.begin(64)?;
        Ok(Self {
            cell_bits: cell_bits.0,
            cells: out.scratch.spool(),
            firsts: out.scratch.spool(),
            lines: 0,
            targets: first_rows,
            cell_targets: first_rows,
            open: Vec::new(),
            counts: [0; 4],
            latest_row: 0,
            latest_base: None,
        })
    }

    /// Starts a run at `row`. One starts at the first row of every cell.
    pub fn push(&mut self, out: &mut Writer, row: u64, base: Option<usize>) -> Result<()> {
        if let Some(latest) = self.latest_base {
            self.targets[latest] += row - self.latest_row;
        }
        let start = (row % (1 << self.cell_bits)) as u16;
        let is_one_more_head = base.is_none() && self.latest_base.is_none() && start > 0;
        self.latest_row = row;
        self.latest_base = base;
        if is_one_more_head {
            return Ok(());
        }
        if start == 0 || self.open.len() == RUNS {
            self.close_line(out)?;
        }
        if start == 0 {
            self.start_cell()?;
        }
        if self.open.is_empty() {
            self.counts =
                [0, 1, 2, 3].map(|base| (self.targets[base] - self.cell_targets[base]) as u16);
        }
        self.open.push(Run { start, base });
        Ok(())
    }

    fn start_cell(&mut self) -> Result<()> {
        self.cell_targets = self.targets;
        let cell = Cell {
            targets: self.targets.map(u64::to_le),
            first_line: self.lines.to_le(),
        };
        self.cells.push(bytemuck::bytes_of(&cell))
    }

    fn close_line(&mut self, out: &mut Writer) -> Result<()> {
        let Some(first) = self.open.first() else {
            return Ok(());
        };
        self.firsts.push(&first.start.to_le_bytes())?;
        out.append(bytemuck::bytes_of(&Line::new(&self.open, self.counts)))?;
        self.lines += 1;
        self.open.clear();
        Ok(())
    }

    pub fn finish(mut self, out: &mut Writer, rows: u64) -> Result<()> {
        // A head past the last row ends the last run, and gives the end of a range a line.
        self.push(out, rows, None)?;
        self.close_line(out)?;
        self.start_cell()?;
        out.end("bwt");
        self.firsts.push(&[0; 2 * AT_ONCE])?;
        out.spooled("bwt.firsts", self.firsts)?;
        out.spooled("bwt.cells", self.cells)
    }
}

#[test]
fn steps_work_past_2_to_the_32_rows() {
    use super::lines::Lines;
    use crate::bwt::Step;
    use crate::format::{Kind, meta::Meta};

    // Each cell has the bases in turn, a quarter each.
    const RUN: u64 = 1 << 14;
    let rows = 5 << 32;
    let first_rows = [0, 1, 2, 3].map(|base| base * rows / 4);
    let mut out = Writer::to_memory(Default::default()).unwrap();
    let mut writer = LinesWriter::new(&mut out, CellBits::USUAL, first_rows).unwrap();
    for run in 0..rows / RUN {
        writer
            .push(&mut out, run * RUN, Some(run as usize % 4))
            .unwrap();
    }
    writer.finish(&mut out, rows).unwrap();
    let meta = Meta {
        rows,
        superblock_bits: CellBits::USUAL.0,
        ..Meta::default()
    };
    let lines = Lines::load(&out.finish(Kind::Index).unwrap(), &meta).unwrap();
    for row in [0, (1 << 32) - 1, 1 << 32, (17 << 30) + 40_000, rows - 1] {
        let base = (row / RUN % 4) as usize;
        let before = first_rows[base] + row / (4 * RUN) * RUN + row % RUN;
        assert_eq!(lines.view().prepend(base, row..row + 1), before..before + 1);
        assert_eq!(lines.view().forward(before), Some(row));
    }
}

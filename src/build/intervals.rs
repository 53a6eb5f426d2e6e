//! Reads a set of intervals from BED, GFF3 or GTF, and writes its sections.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::annotate::Annotator;
use super::placer::Placer;
use crate::annotation::intervals::Intervals;
use crate::format::Writer;
use crate::input::bytes::stream::Stream;
use crate::input::detect::gff::is_gff;
use crate::input::interval::bed::BedReader;
use crate::input::interval::features::read_features;
use crate::sys::stretches::{Stretch, StretchSorter};
use crate::{Error, Region, Result, Setting};

#[derive(Clone)]
pub struct IntervalSet {
    pub name: String,
    pub path: PathBuf,
    pub feature_type: Option<String>,
}

impl IntervalSet {
    /// From `FILE` or `FILE:TYPE`. A path may hold a colon, and so may a type.
    pub fn as_written(name: String, written: &Path) -> Self {
        let text = written.to_str().unwrap_or_default();
        let exists = |file: &str| file == "-" || Path::new(file).exists();
        let mut colons = text.rmatch_indices(':').map(|(at, _)| at);
        let colon = colons.find(|&at| !exists(text) && exists(&text[..at]));
        Self {
            name,
            path: colon
                .map_or(written, |at| Path::new(&text[..at]))
                .to_owned(),
            feature_type: colon.map(|at| text[at + 1..].to_owned()),
        }
    }
}

impl Annotator<'_> {
    /// With `split`, each block of a BED12 row is an interval.
    pub fn write_intervals(
        &self,
        out: &mut Writer,
        number: usize,
        set: &IntervalSet,
        split: bool,
    ) -> Result<()> {
        let stream = Stream::open(&set.path, self.watch)?;
        let label = stream.label.clone();
        let mut placer = Placer::new(self.records);
        let mut rows = StretchSorter::new(&out.scratch, self.records.span(), self.row_memory);
        let mut add = |region: Region| {
            let Range { start, end } = self.records.positions(region);
            rows.push(Stretch {
                start,
                end,
                value: 0,
            })
        };
        if is_gff(&stream) {
            read_features(
                stream,
                set.feature_type.as_deref(),
                &self.watch.listener,
                |row| placer.place(&row)?.map_or(Ok(()), &mut add),
            )?;
        } else if set.feature_type.is_some() {
            return Err(Error::input(format_args!(
                "{label}: {} needs GFF3 or GTF, and this is neither",
                Setting::WithinFeatures.mention()
            )));
        } else {
            self.read_bed(BedReader::new(stream)?, split, &mut placer, add)?;
        }
        placer.finish(&label, &self.watch.listener)?;
        Intervals::write(out, number, rows, self.records.span())
    }

    fn read_bed(
        &self,
        mut reader: BedReader,
        split: bool,
        placer: &mut Placer,
        mut add: impl FnMut(Region) -> Result<()>,
    ) -> Result<()> {
        if let Some(note) = &reader.titles.note {
            self.watch.listener.note(note);
        }
        let mut has_told = false;
        while let Some(row) = reader.next_row()? {
            let placed = placer.place(&row);
            let len = row.end.saturating_sub(row.start);
            let Some(region) = placed.map_err(|error| reader.lines.place(error))? else {
                continue;
            };
            if split && let Some(blocks) = reader.blocks(len)? {
                for block in blocks {
                    let start = region.start.saturating_add(block.start);
                    let end = region.end.min(region.start.saturating_add(block.end));
                    if start < end {
                        add(Region {
                            start,
                            end,
                            ..region
                        })?;
                    }
                }
                continue;
            }
            if !split && !has_told && matches!(reader.blocks(len), Ok(Some(_))) {
                has_told = true;
                self.watch.listener.note(format_args!(
                    "{}:{}: a BED12 row is one interval, introns included; with {}, each of its blocks is one",
                    reader.lines.label,
                    reader.lines.number,
                    Setting::Split.mention()
                ));
            }
            add(region)?;
        }
        Ok(())
    }
}

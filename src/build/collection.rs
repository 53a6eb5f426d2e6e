//! The inputs as the files of the index: their names, and which records each gave.

use super::corpus::Corpus;
use super::files::ReadOptions;
use crate::escape::quoted;
use crate::event::Listener;
use crate::format::Writer;
use crate::input::bytes::stream::Watch;
use crate::input::detect::circular::note_circles;
use crate::input::source::file_names::are_one_file;
use crate::text::records::{FILES, ONLY_FILE, Records, RecordsWriter};
use crate::{Result, Source, limits};

pub struct Collection {
    files: Vec<File>,
}

struct File {
    name: Vec<u8>,
    /// The records of this file and all before it.
    end_record: u64,
}

impl Collection {
    /// Reads the inputs into `corpus`, one at a time.
    pub fn read(
        corpus: &mut Corpus,
        inputs: Vec<Source>,
        options: ReadOptions,
        watch: &Watch,
    ) -> Result<Self> {
        let by_file = inputs.chunk_by(are_one_file);
        let lens: Vec<usize> = by_file.map(<[_]>::len).collect();
        let names = Source::file_names(&inputs);
        let mut inputs = inputs.into_iter();
        let mut files = Vec::new();
        for (name, len) in names.into_iter().zip(lens) {
            if options.qualify_names {
                corpus.name_prefix = [&name, &b"#"[..]].concat();
            }
            let records_before = corpus.records.len();
            for source in inputs.by_ref().take(len) {
                let added = limits::check_name(&name)
                    .and_then(|()| corpus.add(source.content, options, watch));
                match source.listed_at {
                    Some(place) => added.map_err(|error| error.at(place))?,
                    None => added?,
                }
            }
            if corpus.records.len() == records_before {
                continue;
            }
            files.push(File {
                name,
                end_record: corpus.records.len(),
            });
        }
        if let Some(label) = &corpus.circles_in {
            note_circles(label, &watch.listener);
        }
        Ok(Self { files })
    }

    pub fn len(&self) -> usize {
        self.files.len()
    }

    pub fn write(self, out: &mut Writer, records: &Records, listener: &Listener) -> Result<()> {
        if let [only] = &self.files[..] {
            return out.bytes(ONLY_FILE, &only.name);
        }
        let mut names: Vec<&[u8]> = self.files.iter().map(|file| &file.name[..]).collect();
        names.sort_unstable();
        if let Some(pair) = names.windows(2).find(|pair| pair[0] == pair[1]) {
            listener.warn(format_args!(
                "several files are named {}; each still counts as one",
                quoted(pair[0])
            ));
        }
        let mut extents = RecordsWriter::new(&out.scratch);
        let mut start = 0;
        for file in &self.files {
            let end = records.extent(file.end_record - 1).end;
            extents.push(&file.name, end - start)?;
            start = end + 1;
        }
        extents.write(out, FILES)
    }
}

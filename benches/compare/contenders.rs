//! sufstat, genedex and the `suffix_tree` crate as contenders, and the building of all.

use std::path::Path;
use std::sync::LazyLock;
use std::time::Instant;

use genedex::text_with_rank_support::{
    Block64, Block512, CondensedTextWithRankSupport, FlatTextWithRankSupport, TextWithRankSupport,
};
use genedex::{FmIndex, FmIndexConfig, alphabet};
use rayon::prelude::*;
use sufstat::{Builder, Index, Matches, Query, Request, Stat, Value};

use crate::common::{Text, memory};
use crate::contender::{Contender, Operation};
use crate::plain::SuffixArray;
use crate::pointer_tree::PointerTree;

static TWO_THREADS: LazyLock<rayon::ThreadPool> = LazyLock::new(|| {
    rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build()
        .unwrap()
});

/// Its default.
const GENEDEX_SAMPLE: &str = "4";

/// A contender, and what it took to build.
pub struct Built {
    pub contender: Box<dyn Contender>,
    pub seconds: f64,
    pub peak_bytes: u64,
}

impl Built {
    fn now(contender: impl Contender + 'static, started: Instant) -> Self {
        Self {
            contender: Box::new(contender),
            seconds: started.elapsed().as_secs_f64(),
            peak_bytes: memory("VmHWM:"),
        }
    }
}

/// Only sufstat's time includes reading and saving. A peer is handed the letters, a byte each, and its
/// process holds no other copy of them.
pub fn build(name: &str, path: &Path, scratch: &Path) -> Built {
    type Condensed<B> = CondensedTextWithRankSupport<i32, B>;
    type Flat = FlatTextWithRankSupport<i32, Block64>;
    if name.starts_with("sufstat") {
        return Sufstat::build(name, path, scratch);
    }
    let text = Text::of_letters(std::fs::read(scratch.join("text")).unwrap());
    let started = Instant::now();
    let (kind, sample) = name
        .split_once(" sample=")
        .unwrap_or((name, GENEDEX_SAMPLE));
    let sample = sample.parse().unwrap();
    match kind {
        "genedex" => {
            let config = FmIndexConfig::<i32>::new().suffix_array_sampling_rate(sample);
            Built::now(Genedex::new(&text, config), started)
        }
        "genedex flat" => {
            let config = FmIndexConfig::<i32, Flat>::new().suffix_array_sampling_rate(sample);
            Built::now(Genedex::new(&text, config.lookup_table_depth(11)), started)
        }
        "genedex small" => Built::now(
            Genedex::new(&text, small::<Condensed<Block64>>(128)),
            started,
        ),
        "genedex smallest" => Built::now(
            Genedex::new(&text, small::<Condensed<Block512>>(32)),
            started,
        ),
        #[cfg(target_feature = "avx2")]
        "QuadFm" => Built::now(crate::quad_fm::QuadFm::new(&text, 8), started),
        #[cfg(target_feature = "avx2")]
        "QuadFm table=11" => Built::now(crate::quad_fm::QuadFm::new(&text, 11), started),
        "suffix array" => Built::now(SuffixArray::new(text), started),
        "pointer tree" => Built::now(PointerTree::new(text, false), started),
        "pointer tree + answers" => Built::now(PointerTree::new(text, true), started),
        "suffix_tree crate" => Built::now(CrateTree::new(text), started),
        _ => panic!("there is no contender {name}"),
    }
}

/// genedex at about sufstat's size.
fn small<R: TextWithRankSupport<i32>>(sample: usize) -> FmIndexConfig<i32, R> {
    FmIndexConfig::new()
        .suffix_array_sampling_rate(sample)
        .lookup_table_depth(9)
}

struct Sufstat {
    index: &'static Index,
    record_starts: Vec<u64>,
    /// By operation.
    queries: [Query<'static>; 4],
}

impl Sufstat {
    /// The name is `sufstat` and settings, such as `sufstat tau=1 sample=1`. Unless it is `mapped`, the
    /// index is loaded, and so has huge pages as the peers do.
    fn build(name: &str, path: &Path, scratch: &Path) -> Built {
        let mut builder = Builder::new()
            .threads(2)
            .keep_text(name.contains("keep-text"));
        for (setting, value) in name.split(' ').filter_map(|word| word.split_once('=')) {
            builder = match setting {
                "tau" => builder.tau(value.parse().unwrap()),
                _ => builder.sample(value.parse().unwrap()),
            };
        }
        let started = Instant::now();
        let saved = scratch.join(format!("{name}.sfs"));
        let mut index = builder.build_file([path], &saved).unwrap();
        let seconds = started.elapsed().as_secs_f64();
        let peak_bytes = memory("VmHWM:");
        if !name.ends_with("mapped") {
            index = Index::load(saved).unwrap();
        }
        let index = &*Box::leak(Box::new(index));
        let mut record_starts = vec![0];
        for record in 0..index.record_count() {
            record_starts
                .push(record_starts[record as usize] + index.record_len(record).unwrap() + 1);
        }
        let requests = [
            Request::new([Stat::COUNT]),
            Request::new([Stat::NONOVERLAPPING]),
            Request::all(),
            Request::new([]),
        ];
        let queries = requests.map(|request| index.prepare(&request).unwrap());
        Built {
            contender: Box::new(Self {
                index,
                record_starts,
                queries,
            }),
            seconds,
            peak_bytes,
        }
    }

    fn answer(&self, operation: Operation, found: &[Matches], out: &mut Vec<u64>) {
        let query = &self.queries[operation as usize];
        let first = out.len();
        let global =
            |region: sufstat::Region| self.record_starts[region.record as usize] + region.start;
        if operation == Operation::Locate {
            out.resize(first + found.len(), 0);
            return query
                .locate(found)
                .map(Result::unwrap)
                .for_each(|hit| out[first + hit.pattern] += global(hit.region));
        }
        let number = |value: Value| {
            value
                .as_int()
                .or(value.as_region().map(global))
                .unwrap_or(0)
        };
        out.extend(query.answer_many(found).unwrap().into_iter().map(number));
    }
}

impl Contender for Sufstat {
    fn bytes(&self) -> u64 {
        self.index.info().bytes
    }

    fn batch(&self, operation: Operation, patterns: &[&[u8]], out: &mut Vec<u64>) {
        match operation {
            Operation::Count => out.extend(self.index.count_many(patterns).unwrap()),
            _ => patterns.chunks(4096).for_each(|patterns| {
                self.answer(operation, &self.index.search_many(patterns), out);
            }),
        }
    }

    fn single(&self, operation: Operation, pattern: &[u8], out: &mut Vec<u64>) {
        match operation {
            Operation::Count => out.push(self.index.count(pattern).unwrap()),
            _ => self.answer(operation, &[self.index.search(pattern)], out),
        }
    }

    /// Each thread takes whole chunks from search to answer, as the command line does.
    fn parallel(&self, operation: Operation, patterns: &[&[u8]], out: &mut Vec<u64>) {
        let answer = |patterns| {
            let mut answers = Vec::new();
            self.batch(operation, patterns, &mut answers);
            answers
        };
        let chunks: Vec<_> =
            TWO_THREADS.install(|| patterns.par_chunks(4096).map(answer).collect());
        for answers in &chunks {
            out.extend(answers);
        }
    }
}

struct Genedex<R> {
    index: FmIndex<i32, R>,
    record_starts: Vec<u64>,
}

impl<R: TextWithRankSupport<i32> + Send> Genedex<R> {
    fn new(text: &Text, config: FmIndexConfig<i32, R>) -> Self {
        let build = || config.construct_index(text.records(), alphabet::ascii_dna_with_n());
        Self {
            index: TWO_THREADS.install(build),
            record_starts: text.record_starts(),
        }
    }

    fn fold(
        &self,
        operation: Operation,
        hits: impl Iterator<Item = genedex::Hit>,
        length: usize,
        starts: &mut Vec<u32>,
        out: &mut Vec<u64>,
    ) {
        starts.clear();
        starts
            .extend(hits.map(|hit| (self.record_starts[hit.text_id] + hit.position as u64) as u32));
        operation.fold(starts, length, out);
    }
}

impl<R: TextWithRankSupport<i32> + Send> Contender for Genedex<R> {
    fn bytes(&self) -> u64 {
        let mut saved = Vec::new();
        self.index.save_to_writer(&mut saved).unwrap();
        saved.len() as u64
    }

    fn batch(&self, operation: Operation, patterns: &[&[u8]], out: &mut Vec<u64>) {
        if operation == Operation::Count {
            return out.extend(
                self.index
                    .count_many(patterns.iter().copied())
                    .map(|count| count as u64),
            );
        }
        let mut starts = Vec::new();
        for (hits, pattern) in self
            .index
            .locate_many(patterns.iter().copied())
            .zip(patterns)
        {
            self.fold(operation, hits, pattern.len(), &mut starts, out);
        }
    }

    fn single(&self, operation: Operation, pattern: &[u8], out: &mut Vec<u64>) {
        match operation {
            Operation::Count => out.push(self.index.count(pattern) as u64),
            _ => self.fold(
                operation,
                self.index.locate(pattern),
                pattern.len(),
                &mut Vec::new(),
                out,
            ),
        }
    }
}

struct CrateTree {
    tree: suffix_tree::SuffixTree<'static>,
    /// What building it added to the resident memory.
    bytes: u64,
}

impl CrateTree {
    fn new(text: Text) -> Self {
        let before = memory("VmRSS:") - text.letters.len() as u64;
        let tree = suffix_tree::SuffixTree::new(String::from_utf8(text.letters).unwrap());
        Self {
            tree,
            bytes: memory("VmRSS:") - before,
        }
    }

    fn find(&self, mut pattern: &[u8]) -> Option<&suffix_tree::Node> {
        let mut node = self.tree.root();
        while let Some(letter) = pattern.first() {
            node = node
                .children()
                .find(|child| self.tree.label(child).first() == Some(letter))?;
            let label = self.tree.label(node);
            pattern = pattern.strip_prefix(&label[..label.len().min(pattern.len())])?;
        }
        Some(node)
    }
}

impl Contender for CrateTree {
    fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The crate keeps no leaf counts, so even counting visits every occurrence.
    fn batch(&self, operation: Operation, patterns: &[&[u8]], out: &mut Vec<u64>) {
        let mut starts = Vec::new();
        for pattern in patterns {
            starts.clear();
            starts.extend(
                self.find(pattern)
                    .into_iter()
                    .flat_map(|node| node.suffix_indices()),
            );
            match operation {
                Operation::Count => out.push(starts.len() as u64),
                _ => operation.fold(&mut starts, pattern.len(), out),
            }
        }
    }
}

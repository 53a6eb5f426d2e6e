//! sufstat, genedex and the `suffix_tree` crate as contenders, and the building of all.

use std::path::Path;
use std::sync::LazyLock;
use std::time::Instant;

use genedex::text_with_rank_support::{
    Block64, CondensedTextWithRankSupport, FlatTextWithRankSupport, TextWithRankSupport,
};
use genedex::{FmIndex, FmIndexConfig, alphabet};
use rayon::prelude::*;
use sufstat::{Builder, Index, Matches, Query, Request, Stat, Value};

use crate::common::{Text, memory};
use crate::plain::SuffixArray;
use crate::pointer_tree::PointerTree;
use crate::worker::{Contender, Operation};

static TWO_THREADS: LazyLock<rayon::ThreadPool> = LazyLock::new(|| {
    rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build()
        .unwrap()
});

/// The contender, and the seconds it took to build. Only sufstat's include reading and saving.
pub fn build(name: &str, path: &Path, text: Text, scratch: &Path) -> (Box<dyn Contender>, f64) {
    let started = Instant::now();
    let contender: Box<dyn Contender> = match name {
        "genedex" => Box::new(Genedex::<CondensedTextWithRankSupport<i32, Block64>>::new(
            &text, 8,
        )),
        "genedex flat" => Box::new(Genedex::<FlatTextWithRankSupport<i32, Block64>>::new(
            &text, 11,
        )),
        "suffix array" => Box::new(SuffixArray::new(text.letters)),
        "pointer tree" => Box::new(PointerTree::new(text, false)),
        "pointer tree + answers" => Box::new(PointerTree::new(text, true)),
        "suffix_tree crate" => Box::new(CrateTree::new(text)),
        _ => return Sufstat::build(name, path, text, scratch),
    };
    (contender, started.elapsed().as_secs_f64())
}

struct Sufstat {
    index: &'static Index,
    record_starts: Vec<u64>,
    /// By operation.
    queries: [Query<'static>; 4],
}

impl Sufstat {
    /// The name is `sufstat` and settings, such as `sufstat tau=1 sample=1`.
    fn build(name: &str, path: &Path, text: Text, scratch: &Path) -> (Box<dyn Contender>, f64) {
        let record_starts = text.record_starts();
        drop(text);
        let builder = name.split(' ').skip(1).fold(
            Builder::new().threads(2),
            |builder, setting| match setting.split_once('=') {
                Some(("tau", tau)) => builder.tau(tau.parse().unwrap()),
                Some((_, sample)) => builder.sample(sample.parse().unwrap()),
                None => builder.lcp(setting != "no-lcp"),
            },
        );
        let started = Instant::now();
        let saved = scratch.join(format!("{name}.sfs"));
        let mapped = builder.build_file([path], &saved).unwrap();
        let seconds = started.elapsed().as_secs_f64();
        let index = &*Box::leak(Box::new(if name.ends_with("loaded") {
            Index::load(saved).unwrap()
        } else {
            mapped
        }));
        let requests = [
            Request::new([Stat::COUNT]),
            Request::new([Stat::NONOVERLAPPING]),
            Request::all(),
            Request::new([]),
        ];
        (
            Box::new(Self {
                index,
                record_starts,
                queries: requests.map(|request| index.prepare(&request).unwrap()),
            }),
            seconds,
        )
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
            Operation::Count => out.push(self.index.search(pattern).count().unwrap()),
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
    fn new(text: &Text, lookup_depth: usize) -> Self {
        let build = || {
            let config = FmIndexConfig::<i32, R>::new()
                .suffix_array_sampling_rate(32)
                .lookup_table_depth(lookup_depth);
            config.construct_index(text.records(), alphabet::ascii_dna_with_n())
        };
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

//! Starts the contenders on one text, checks that they agree, times them, and writes TSV files.

use std::cell::LazyCell;
use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Instant;

use crate::common::Text;
use crate::contender::Operation;
use crate::worker::digest;
use crate::workloads::{self, FEW_OCCURRENCES, Workload};

/// Everyone gets the fewest rounds, and more for as long as they are quick.
const ROUNDS: RangeInclusive<usize> = 3..=9;
/// These take turns on the workloads of a million patterns.
const COMMAND_LINE: &str = "sufstat command line";
const TWO_THREADS: &str = "sufstat two threads";
const VARIANTS: [&str; 6] = [
    "mapped",
    "keep-text",
    "sample=8",
    "tau=4",
    "tau=64",
    "tau=1 sample=1",
];

/// These only locate, for the plot of that against space.
const LOCATORS: [&str; 9] = [
    "sufstat sample=1",
    "sufstat sample=4",
    "sufstat sample=128",
    "genedex sample=1",
    "genedex sample=16",
    "genedex sample=64",
    "genedex flat sample=1",
    "genedex flat sample=2",
    "genedex flat sample=16",
];

pub struct Programs {
    /// The command line.
    pub sufstat: PathBuf,
    /// This benchmark, compiled for the host CPU.
    pub native: PathBuf,
    pub sdsl: Option<PathBuf>,
}

struct Worker {
    name: String,
    process: Child,
    replies: BufReader<ChildStdout>,
}

impl Worker {
    fn reply(&mut self) -> Vec<String> {
        let mut line = String::new();
        assert!(
            self.replies.read_line(&mut line).unwrap() > 0,
            "{} has stopped",
            self.name
        );
        line.split_whitespace().map(String::from).collect()
    }

    fn ask(
        &mut self,
        Workload {
            operation,
            mode,
            length,
            file,
            ..
        }: &Workload,
    ) -> Vec<String> {
        writeln!(
            self.process.stdin.as_ref().unwrap(),
            "{} {mode} {length} {}",
            operation.name(),
            file.display()
        )
        .unwrap();
        self.reply()
    }

    /// Those without stored answers skip workloads that would take them minutes.
    fn takes(&self, workload: &Workload) -> bool {
        let name = self.name.as_str();
        let locates = workload.operation != Operation::Count;
        match name {
            _ if workload.kind == "million" => name == "sufstat",
            _ if LOCATORS.contains(&name) => workload.operation == Operation::Locate,
            "QuadFm" | "QuadFm table=11" | "genedex small" => !locates,
            "suffix_tree crate" => workload.occurrences <= 10 * FEW_OCCURRENCES,
            "suffix array" | "pointer tree" => {
                !locates || workload.occurrences <= 100 * FEW_OCCURRENCES
            }
            "genedex" | "genedex flat" => !locates || workload.occurrences <= 40 * FEW_OCCURRENCES,
            _ if name.starts_with("sdsl") || name.starts_with("genedex") => {
                !locates || workload.occurrences <= FEW_OCCURRENCES
            }
            _ => true,
        }
    }
}

fn has_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

fn contenders(stem: &str, text: &Text, programs: &Programs, thorough: bool) -> Vec<String> {
    let mut names = vec!["sufstat".to_owned()];
    names.extend(
        VARIANTS
            .iter()
            .filter(|_| thorough)
            .map(|settings| format!("sufstat {settings}")),
    );
    if thorough {
        names.extend(LOCATORS.map(String::from));
    }
    let peers = [
        ("QuadFm", text.is_dna && has_avx2()),
        ("QuadFm table=11", text.is_dna && has_avx2() && thorough),
        ("genedex", text.is_dna),
        ("genedex flat", text.is_dna),
        ("genedex small", text.is_dna && thorough),
        ("genedex smallest", text.is_dna && thorough),
        ("sdsl", programs.sdsl.is_some()),
        (
            "sdsl run-length",
            programs.sdsl.is_some() && stem == "lambda",
        ),
        ("suffix array", true),
        ("pointer tree", thorough),
        ("pointer tree + answers", true),
        ("suffix_tree crate", ["ecoli", "lambda"].contains(&stem)),
    ];
    names.extend(
        peers
            .into_iter()
            .filter(|&(_, runs)| runs)
            .map(|(name, _)| name.to_owned()),
    );
    let only = std::env::var("SUFSTAT_CONTENDERS").ok();
    names.retain(|name| {
        name == "sufstat"
            || only
                .as_ref()
                .is_none_or(|only| only.split(',').any(|wanted| wanted == name))
    });
    names
}

pub fn run(path: &Path, programs: &Programs, out: &Path) {
    let stem = path.file_stem().unwrap().to_str().unwrap();
    let text = Text::read(path);
    let scratch = tempfile::tempdir_in(out).unwrap();
    let scratch = scratch.path();
    let thorough = ["chrX", "lambda"].contains(&stem);
    let letters = text.letters.len() - text.records().count();
    std::fs::write(scratch.join("text"), &text.letters).unwrap();
    let mut sizes = String::new();
    let mut workers = Vec::new();
    for name in contenders(stem, &text, programs, thorough) {
        eprintln!("{stem}: building {name}");
        let program = match (name.as_str(), &programs.sdsl) {
            ("sdsl" | "sdsl run-length", Some(sdsl)) => sdsl.clone(),
            _ if name.starts_with("sufstat") => std::env::current_exe().unwrap(),
            _ => programs.native.clone(),
        };
        let mut command = Command::new(program);
        if !name.starts_with("sufstat") {
            // Has glibc's allocator ask for huge pages, as sufstat does for its own arrays.
            command.env("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1");
        }
        let mut process = command
            .args(["worker", &name])
            .args([path, scratch])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut worker = Worker {
            replies: BufReader::new(process.stdout.take().unwrap()),
            name,
            process,
        };
        let built = worker.reply().join("\t");
        writeln!(sizes, "{stem}\t{letters}\t{}\t{built}", worker.name).unwrap();
        workers.push(worker);
    }
    let saved = scratch.join("sufstat.sfs");
    let mut workloads = workloads::make(
        &text,
        &sufstat::Index::open(&saved).unwrap(),
        scratch,
        thorough,
    );

    if let Ok(wanted) = std::env::var("SUFSTAT_WORK") {
        workloads.retain(|workload| {
            wanted
                .split(',')
                .any(|words| workload.name().contains(words))
        });
    }
    let mut field = Field {
        workers,
        saved,
        sufstat: programs.sufstat.clone(),
    };

    eprintln!("{stem}: checking answers");
    let without_gaps = LazyCell::new(|| {
        let bases = sufstat::Source::record("bases", text.bases().collect::<Vec<_>>());
        sufstat::Builder::new().build([bases]).unwrap()
    });
    for workload in &workloads {
        let is_quad_fm = |name: &String| name.starts_with("QuadFm");
        let (quad_fms, names): (Vec<_>, Vec<_>) =
            field.names(workload).into_iter().partition(is_quad_fm);
        for name in quad_fms {
            let lines = std::fs::read_to_string(&workload.file).unwrap();
            let counts = without_gaps.count_many(&lines.lines().collect::<Vec<_>>());
            assert_eq!(
                field.digest(&name, workload),
                digest(counts.unwrap()).to_string(),
                "{name}"
            );
        }
        let digests: Vec<_> = names
            .iter()
            .map(|name| (field.digest(name, workload), name))
            .collect();
        assert!(
            digests.iter().all(|(digest, _)| *digest == digests[0].0),
            "{stem}: {} differs: {digests:?}",
            workload.operation.name()
        );
    }
    eprintln!("{stem}: timing");
    let mut times = String::new();
    for workload in &workloads {
        let Workload {
            kind,
            operation,
            mode,
            length,
            patterns,
            occurrences,
            ..
        } = workload;
        for (name, [mean, median, p99]) in field.median_rounds(workload) {
            writeln!(
                times,
                "{stem}\t{kind}\t{}\t{mode}\t{length}\t{patterns}\t{occurrences}\t{name}\t{mean}\t{median}\t{p99}",
                operation.name(),
            )
            .unwrap();
        }
    }
    for mut worker in field.workers {
        worker.process.wait().unwrap();
    }
    std::fs::write(out.join(format!("{stem}.sizes.tsv")), sizes).unwrap();
    std::fs::write(out.join(format!("{stem}.times.tsv")), times).unwrap();
}

/// All contenders on one text.
struct Field {
    workers: Vec<Worker>,
    /// sufstat's index, for the command line.
    saved: PathBuf,
    sufstat: PathBuf,
}

/// Nanoseconds a pattern: the mean, the median and the 99th percentile.
type Figures = [f64; 3];

impl Field {
    fn names(&self, workload: &Workload) -> Vec<String> {
        let workers = self.workers.iter().filter(|worker| worker.takes(workload));
        let mut names: Vec<_> = workers.map(|worker| worker.name.clone()).collect();
        if workload.kind == "million" {
            names.insert(1, TWO_THREADS.into());
            names.extend((workload.operation == Operation::Count).then(|| COMMAND_LINE.into()));
        }
        names
    }

    fn ask(&mut self, name: &str, workload: &Workload) -> Vec<String> {
        match name {
            TWO_THREADS => self.ask(
                "sufstat",
                &Workload {
                    mode: "parallel",
                    ..workload.clone()
                },
            ),
            _ => self
                .workers
                .iter_mut()
                .find(|worker| worker.name == name)
                .unwrap()
                .ask(workload),
        }
    }

    fn digest(&mut self, name: &str, workload: &Workload) -> String {
        match name {
            COMMAND_LINE => counts_from_command_line(&self.sufstat, &self.saved, workload),
            _ => self.ask(name, workload).remove(0),
        }
    }

    fn time(&mut self, name: &str, workload: &Workload) -> Figures {
        if name == COMMAND_LINE {
            return [
                time_command_line(&self.sufstat, &self.saved, workload),
                0.0,
                0.0,
            ];
        }
        let reply = self.ask(name, workload);
        [1, 2, 3].map(|column| reply[column].parse().unwrap())
    }

    fn median_rounds(&mut self, workload: &Workload) -> Vec<(String, Figures)> {
        let mut all: Vec<_> = self
            .names(workload)
            .into_iter()
            .map(|name| (name, Vec::new()))
            .collect();
        // A second, and 10 µs a pattern.
        let allowed = 1e9 / workload.patterns as f64 + 1e4;
        for round in 0..*ROUNDS.end() {
            for (name, rounds) in &mut all {
                if round < *ROUNDS.start()
                    || rounds.iter().map(|[mean, ..]: &Figures| mean).sum::<f64>() < allowed
                {
                    rounds.push(self.time(name, workload));
                }
            }
        }
        let median = |(name, mut rounds): (String, Vec<Figures>)| {
            rounds.sort_by(|a, b| a[0].total_cmp(&b[0]));
            (name, rounds[(rounds.len() - 1) / 2])
        };
        all.into_iter().map(median).collect()
    }
}

fn command_line(program: &Path, index: &Path, workload: &Workload) -> Command {
    let mut command = Command::new(program);
    command
        .arg("count")
        .arg(index)
        .arg("-f")
        .arg(&workload.file)
        .args(["--stats", "count", "--threads", "1"]);
    command
}

fn counts_from_command_line(program: &Path, index: &Path, workload: &Workload) -> String {
    let rows = String::from_utf8(
        command_line(program, index, workload)
            .output()
            .unwrap()
            .stdout,
    )
    .unwrap();
    digest(
        rows.lines()
            .skip(1)
            .map(|row| row.rsplit('\t').next().unwrap().parse().unwrap()),
    )
    .to_string()
}

/// The whole process: starting, mapping the index, reading the patterns and printing the rows.
fn time_command_line(program: &Path, index: &Path, workload: &Workload) -> f64 {
    let started = Instant::now();
    assert!(
        command_line(program, index, workload)
            .stdout(Stdio::null())
            .status()
            .unwrap()
            .success()
    );
    started.elapsed().as_nanos() as f64 / workload.patterns as f64
}

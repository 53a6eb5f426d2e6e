//! Starts the contenders on one text, checks that they agree, times them, and writes TSV files.

use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Instant;

use crate::common::Text;
use crate::worker::{Operation, digest};
use crate::workloads::{self, FEW_OCCURRENCES, Workload};

const ROUNDS: usize = 3;
const VARIANTS: [&str; 8] =
    ["loaded", "no-lcp", "tau=1 sample=1", "tau=1", "tau=4", "tau=64", "sample=8", "sample=128"];

pub struct Programs {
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
        assert!(self.replies.read_line(&mut line).unwrap() > 0, "{} has stopped", self.name);
        line.split_whitespace().map(String::from).collect()
    }

    fn ask(&mut self, Workload { operation, mode, length, file, .. }: &Workload) -> Vec<String> {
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
        let (name, locates) = (self.name.as_str(), workload.operation != Operation::Count);
        match name {
            _ if workload.mode == "parallel" => name == "sufstat",
            _ if workload.kind == "million" => name == "sufstat" || (name.starts_with("genedex") && !locates),
            "suffix_tree crate" => workload.occurrences <= 10 * FEW_OCCURRENCES,
            "suffix array" | "pointer tree" => !locates || workload.occurrences <= 100 * FEW_OCCURRENCES,
            "sdsl" | "genedex" | "genedex flat" => !locates || workload.occurrences <= FEW_OCCURRENCES,
            _ => true,
        }
    }
}

fn contenders(stem: &str, text: &Text, programs: &Programs, thorough: bool) -> Vec<String> {
    let mut names = vec!["sufstat".to_owned()];
    names.extend(VARIANTS.iter().filter(|_| thorough).map(|settings| format!("sufstat {settings}")));
    let peers = [
        ("genedex", text.is_dna),
        ("genedex flat", text.is_dna),
        ("sdsl", programs.sdsl.is_some()),
        ("suffix array", true),
        ("pointer tree", true),
        ("pointer tree + answers", true),
        ("suffix_tree crate", ["ecoli", "lambda"].contains(&stem)),
    ];
    names.extend(peers.into_iter().filter(|&(_, runs)| runs).map(|(name, _)| name.to_owned()));
    let only = std::env::var("SUFSTAT_CONTENDERS").ok();
    names.retain(|name| {
        name == "sufstat" || only.as_ref().is_none_or(|only| only.split(',').any(|wanted| wanted == name))
    });
    names
}

pub fn run(path: &Path, programs: &Programs, out: &Path) {
    let (stem, text, scratch) =
        (path.file_stem().unwrap().to_str().unwrap(), Text::read(path), tempfile::tempdir_in(out).unwrap());
    let (scratch, thorough) = (scratch.path(), ["chrX", "lambda"].contains(&stem));
    let letters = text.letters.len() - text.records().count();
    std::fs::write(scratch.join("text"), &text.letters).unwrap();
    let (mut sizes, mut workers) = (String::new(), Vec::new());
    for name in contenders(stem, &text, programs, thorough) {
        eprintln!("{stem}: building {name}");
        let program = match (name.as_str(), &programs.sdsl) {
            ("sdsl", Some(sdsl)) => sdsl.clone(),
            _ if name.starts_with("sufstat") => std::env::current_exe().unwrap(),
            _ => programs.native.clone(),
        };
        let mut process = Command::new(program)
            .args(["worker", &name])
            .args([path, scratch])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut worker = Worker { replies: BufReader::new(process.stdout.take().unwrap()), name, process };
        let built = worker.reply().join("\t");
        writeln!(sizes, "{stem}\t{letters}\t{}\t{built}", worker.name).unwrap();
        workers.push(worker);
    }
    let saved = scratch.join("sufstat.sfs");
    let workloads = workloads::make(&text, &sufstat::Index::open(&saved).unwrap(), scratch, thorough);

    eprintln!("{stem}: checking answers");
    for workload in &workloads {
        let mut digests: Vec<_> = workers
            .iter_mut()
            .filter(|worker| worker.takes(workload))
            .map(|worker| (worker.ask(workload).remove(0), &worker.name))
            .collect();
        let command_line = uses_command_line(workload).then(|| "the command line".to_owned());
        digests.extend(command_line.as_ref().map(|name| (counts_from_command_line(&saved, workload), name)));
        assert!(
            digests.iter().all(|(digest, _)| *digest == digests[0].0),
            "{stem}: {} differs: {digests:?}",
            workload.operation.name()
        );
    }
    eprintln!("{stem}: timing");
    let mut times = String::new();
    for workload in &workloads {
        let Workload { kind, operation, mode, length, patterns, occurrences, .. } = workload;
        let mut rounds: Vec<(String, Vec<String>)> = Vec::new();
        for _ in 0..ROUNDS {
            rounds.extend(
                workers
                    .iter_mut()
                    .filter(|worker| worker.takes(workload))
                    .map(|worker| (worker.name.clone(), worker.ask(workload).split_off(1))),
            );
            rounds.extend(
                uses_command_line(workload)
                    .then(|| ("sufstat command line".into(), time_command_line(&saved, workload))),
            );
        }
        let each_round = rounds.len() / ROUNDS;
        for first in 0..each_round {
            let mut own: Vec<_> = rounds[first..].iter().step_by(each_round).collect();
            own.sort_by(|a, b| a.1[0].parse::<f64>().unwrap().total_cmp(&b.1[0].parse().unwrap()));
            let (name, figures) = own[ROUNDS / 2];
            writeln!(
                times,
                "{stem}\t{kind}\t{}\t{mode}\t{length}\t{patterns}\t{occurrences}\t{name}\t{}",
                operation.name(),
                figures.join("\t")
            )
            .unwrap();
        }
    }
    for mut worker in workers {
        worker.process.wait().unwrap();
    }
    std::fs::write(out.join(format!("{stem}.sizes.tsv")), sizes).unwrap();
    std::fs::write(out.join(format!("{stem}.times.tsv")), times).unwrap();
}

fn uses_command_line(workload: &Workload) -> bool {
    (workload.kind, workload.operation, workload.mode) == ("million", Operation::Count, "batch")
}

fn command_line(index: &Path, workload: &Workload) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sufstat"));
    command.arg("count").arg(index).arg("-f").arg(&workload.file).args([
        "--stats",
        "count",
        "--threads",
        "1",
    ]);
    command
}

fn counts_from_command_line(index: &Path, workload: &Workload) -> String {
    let rows = String::from_utf8(command_line(index, workload).output().unwrap().stdout).unwrap();
    digest(rows.lines().skip(1).map(|row| row.rsplit('\t').next().unwrap().parse().unwrap())).to_string()
}

/// The whole process: starting, mapping the index, reading the patterns and printing the rows.
fn time_command_line(index: &Path, workload: &Workload) -> Vec<String> {
    let started = Instant::now();
    assert!(command_line(index, workload).stdout(Stdio::null()).status().unwrap().success());
    [started.elapsed().as_nanos() as f64 / workload.patterns as f64, 0.0, 0.0]
        .map(|figure| figure.to_string())
        .into()
}

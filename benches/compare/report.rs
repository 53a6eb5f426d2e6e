//! Turns the TSV files of all texts run so far into `results.md` and the plots.

use std::fmt::Write;
use std::path::Path;

use crate::plots;

pub struct Size {
    pub text: String,
    pub contender: String,
    pub bits: f64,
    seconds: f64,
    peak_bytes: f64,
}

pub struct Time {
    pub text: String,
    /// Such as `sampled count batch 16`.
    pub workload: String,
    pub patterns: f64,
    pub occurrences: f64,
    pub contender: String,
    /// Nanoseconds a pattern.
    pub mean: f64,
    median: f64,
    p99: f64,
}

fn rows(folder: &Path, suffix: &str) -> Vec<Vec<String>> {
    let mut files: Vec<_> = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.to_string_lossy().ends_with(suffix))
        .collect();
    files.sort();
    let lines: String = files
        .iter()
        .map(|file| std::fs::read_to_string(file).unwrap())
        .collect();
    lines
        .lines()
        .map(|line| line.split('\t').map(String::from).collect())
        .collect()
}

fn distinct<'a>(items: impl Iterator<Item = &'a String>) -> Vec<&'a String> {
    items.fold(Vec::new(), |mut seen, item| {
        seen.extend((!seen.contains(&item)).then_some(item));
        seen
    })
}

/// Three significant digits, or more before the point.
fn figure(number: f64) -> String {
    format!(
        "{number:.*}",
        (2.0 - number.log10().floor()).clamp(0.0, 5.0) as usize
    )
}

fn table(out: &mut String, header: &[String], rows: impl Iterator<Item = Vec<String>>) {
    writeln!(
        out,
        "| {} |\n|---|{}",
        header.join(" | "),
        "--:|".repeat(header.len() - 1)
    )
    .unwrap();
    rows.for_each(|row| writeln!(out, "| {} |", row.join(" | ")).unwrap());
    out.push('\n');
}

fn time_table(out: &mut String, times: &[&Time], contenders: &[&String]) {
    let header: Vec<String> = ["workload", "patterns", "occurrences"]
        .into_iter()
        .map(String::from)
        .chain(contenders.iter().map(|&name| name.clone()))
        .collect();
    // Workloads of one name differ in their occurrences, and each one's rows are together.
    let rows = times
        .chunk_by(|a, b| (&a.workload, a.occurrences) == (&b.workload, b.occurrences))
        .map(|group| {
            let cell = |name: &&String| match group.iter().find(|time| time.contender == **name) {
                Some(time) if time.workload.contains("single") => {
                    format!("{} / {}", figure(time.median / 1e3), figure(time.p99 / 1e3))
                }
                Some(time) if time.workload.contains("locate") => {
                    figure(time.mean * time.patterns / time.occurrences / 1e3)
                }
                Some(time) => figure(time.mean / 1e3),
                None => String::new(),
            };
            let about = [
                group[0].workload.clone(),
                group[0].patterns.to_string(),
                group[0].occurrences.to_string(),
            ];
            about
                .into_iter()
                .chain(contenders.iter().map(cell))
                .collect()
        });
    table(out, &header, rows);
}

/// What is measured, our workload and contender, the peer's, and the target ratio.
fn targets(text: &str) -> Vec<(String, [String; 2], [String; 2], &'static str)> {
    let mut all = Vec::new();
    let mut add = |what: String, ours: [&str; 2], peer: [&str; 2], target| {
        all.push((what, ours.map(String::from), peer.map(String::from), target));
    };
    if ["proteins", "english"].contains(&text) {
        for workload in [
            "count batch 16",
            "count batch 32",
            "count batch 100",
            "count single 32",
            "locate batch 12",
        ]
        .map(|name| format!("sampled {name}"))
        {
            add(
                workload.clone(),
                [&workload, "sufstat"],
                [&workload, "sdsl"],
                "0.5",
            );
        }
        add("size".into(), ["size", "sufstat"], ["size", "sdsl"], "1");
    }
    if !["chrX", "lambda"].contains(&text) {
        return all;
    }
    for peer in ["genedex", "genedex flat"] {
        for length in [16, 32, 100] {
            let [count, single, apart] = ["count batch", "count single", "nonoverlapping batch"]
                .map(|name| format!("sampled {name} {length}"));
            add(
                format!("batched count, m = {length}"),
                [&count, "sufstat"],
                [&count, peer],
                "0.5",
            );
            add(
                format!("one count, m = {length}"),
                [&single, "sufstat"],
                [&single, peer],
                "1",
            );
            add(
                format!("batched nonoverlapping to the peer's count, m = {length}"),
                [&apart, "sufstat"],
                [&count, peer],
                "1.5",
            );
        }
        let million = "million count batch 100";
        add(
            "batched count through the command line, m = 100".into(),
            [million, "sufstat command line"],
            [million, peer],
            "0.5",
        );
        for length in [8, 10, 12, 14, 16] {
            let workload = format!("sampled all batch {length}");
            add(
                format!("all statistics, m = {length}"),
                [&workload, "sufstat"],
                [&workload, peer],
                "0.04",
            );
        }
        add(
            "locate".into(),
            ["sampled locate batch 12", "sufstat"],
            ["sampled locate batch 12", peer],
            "0.125",
        );
        add(
            "build, two threads".into(),
            ["build", "sufstat"],
            ["build", peer],
            "2.5",
        );
    }
    add(
        "size".into(),
        ["size", "sufstat"],
        ["size", "pointer tree + answers"],
        "0.0667",
    );
    for length in [16, 32, 100] {
        let workload = format!("sampled nonoverlapping batch {length}");
        add(
            format!("batched nonoverlapping, m = {length}"),
            [&workload, "sufstat"],
            [&workload, "pointer tree + answers"],
            "2",
        );
    }
    for (operation, length) in [("count", 100), ("nonoverlapping", 16)] {
        let workload = format!("million {operation} batch {length}");
        add(
            format!("{operation} on two threads to one, m = {length}"),
            [&workload, "sufstat two threads"],
            [&workload, "sufstat"],
            "0.588",
        );
    }
    all
}

fn target_table(out: &mut String, sizes: &[Size], times: &[Time]) {
    let mut rows = Vec::new();
    for text in distinct(sizes.iter().map(|size| &size.text)) {
        let value = |[workload, contender]: &[String; 2]| match (
            workload.as_str(),
            sizes
                .iter()
                .find(|size| size.text == *text && size.contender == *contender),
        ) {
            ("size", size) => Some(size?.bits),
            ("build", size) => Some(size?.seconds),
            _ => times
                .iter()
                .find(|time| {
                    time.text == *text && time.workload == *workload && time.contender == *contender
                })
                .map(|time| time.mean),
        };
        for (what, ours, peer, target) in targets(text) {
            let Some(ratio) = value(&ours)
                .zip(value(&peer))
                .map(|(ours, peer)| ours / peer)
            else {
                continue;
            };
            let verdict = if ratio <= target.parse().unwrap() {
                "met"
            } else {
                "**missed**"
            };
            rows.push(vec![
                format!("{text}: {what}"),
                peer[1].clone(),
                figure(ratio),
                target.into(),
                verdict.into(),
            ]);
        }
    }
    table(
        out,
        &["work", "peer", "sufstat / peer", "at most", ""].map(String::from),
        rows.into_iter(),
    );
}

pub fn write(folder: &Path) {
    let number = |cell: &String| cell.parse::<f64>().unwrap();
    let sizes = rows(folder, ".sizes.tsv").into_iter().map(|row| {
        let letters = number(&row[1]);
        Size {
            text: row[0].clone(),
            contender: row[2].clone(),
            bits: 8.0 * number(&row[3]) / letters,
            seconds: number(&row[4]),
            peak_bytes: number(&row[5]) / letters,
        }
    });
    let times = rows(folder, ".times.tsv").into_iter().map(|row| {
        let [patterns, occurrences, mean, median, p99] =
            [5, 6, 8, 9, 10].map(|column| number(&row[column]));
        Time {
            text: row[0].clone(),
            workload: row[1..5].join(" "),
            patterns,
            occurrences,
            contender: row[7].clone(),
            mean,
            median,
            p99,
        }
    });
    let (sizes, times): (Vec<_>, Vec<_>) = (sizes.collect(), times.collect());
    let mut out = String::from(
        "# Results of the comparison\n\nWritten by `benches/compare.sh`; [benchmarks.md](benchmarks.md) gives the method and the machine.\n\
         Times are in µs a pattern. `single` rows give the median / 99th percentile, and `locate` rows are for one occurrence.\n\
         A workload's name ends with the patterns' length. An empty cell was not run.\n\n## Targets\n\n",
    );
    target_table(&mut out, &sizes, &times);
    for text in distinct(sizes.iter().map(|size| &size.text)) {
        writeln!(out, "## {text}\n").unwrap();
        let own: Vec<&Size> = sizes.iter().filter(|size| size.text == *text).collect();
        let row = |size: &&Size| {
            vec![
                size.contender.clone(),
                figure(size.bits),
                figure(size.seconds),
                figure(size.peak_bytes),
            ]
        };
        table(
            &mut out,
            &[
                "contender",
                "bits a letter",
                "build, s",
                "peak bytes a letter",
            ]
            .map(String::from),
            own.iter().map(row),
        );
        let timed: Vec<&Time> = times.iter().filter(|time| time.text == *text).collect();
        let (variants, others): (Vec<_>, Vec<_>) =
            distinct(timed.iter().map(|time| &time.contender))
                .into_iter()
                .partition(|name| name.starts_with("sufstat "));
        for contenders in [others, variants]
            .iter()
            .filter(|contenders| !contenders.is_empty())
        {
            time_table(&mut out, &timed, contenders);
        }
        if timed
            .iter()
            .any(|time| time.workload.starts_with("by occurrences"))
        {
            plots::draw(folder, text, &own, &timed);
        }
    }
    std::fs::write(folder.join("results.md"), out.trim_end().to_owned() + "\n").unwrap();
}

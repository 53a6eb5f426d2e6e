//! Turns the TSV files of all texts run so far into `results.md` and the plots.

use std::fmt::Write;
use std::path::Path;

use crate::plots;
use crate::results::{Size, Time};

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
        "# Results of the comparison\n\nWritten by `benches/compare.sh`; docs/benchmarks.md gives the method and the machine.\n\
         Times are in µs a pattern. `single` rows give the median / 99th percentile, and `locate` rows are for one occurrence.\n\
         A workload's name ends with the patterns' length. An empty cell was not run.\n\n",
    );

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

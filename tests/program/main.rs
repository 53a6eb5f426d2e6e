//! The `sufstat` program as users run it.

mod assays;
mod collections;
mod commands;
mod docs;
mod durability;
mod foreign_files;
mod genome_sets;
mod interval_files;
mod memory;
mod mismatches;
mod order_sheets;
mod other_tools;
mod pattern_files;
mod reference_files;
mod repetitive;
mod sequence_files;
mod shards;
mod table_files;
mod track_files;
mod variant_files;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

const PROGRAM: &str = env!("CARGO_BIN_EXE_sufstat");

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A folder to run the program in. Command lines are split at spaces.
struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, content) in files {
            folder.write(name, content);
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = self
            .0
            .path()
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(line.split(' ')).current_dir(self.0.path());
        command
    }

    /// Runs a shell script in which `sufstat` is the program.
    fn shell(&self, script: &str) -> Output {
        let path = format!(
            "{}:{}",
            Path::new(PROGRAM).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        Command::new("bash")
            .args(["-c", script])
            .env("PATH", path)
            .current_dir(self.0.path())
            .output()
            .unwrap()
    }

    fn piped(&self, line: &str, input: &[u8]) -> String {
        let mut child = self
            .command(line)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        succeeded(line, child.wait_with_output().unwrap()).0
    }

    /// Standard output and standard error of a command that must succeed.
    #[track_caller]
    fn both(&self, line: &str) -> (String, String) {
        succeeded(line, self.command(line).output().unwrap())
    }

    #[track_caller]
    fn run(&self, line: &str) -> String {
        self.both(line).0
    }

    /// The rows of a table, with spaces for tabs, joined by "; ".
    #[track_caller]
    fn rows(&self, line: &str) -> String {
        self.run(line)
            .lines()
            .skip(1)
            .collect::<Vec<_>>()
            .join("; ")
            .replace('\t', " ")
    }

    /// Checks that a command fails with `status`, prints no result, and says all of `words`.
    #[track_caller]
    fn refuses(&self, line: &str, status: i32, words: &[&str]) -> String {
        let output = self.command(line).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(
            (output.status.code(), &output.stdout[..]),
            (Some(status), &b""[..]),
            "{line}: {message}"
        );
        assert!(
            words.iter().all(|word| message.contains(word)),
            "{line}: {message}"
        );
        message
    }
}

#[track_caller]
fn succeeded(line: &str, output: Output) -> (String, String) {
    let [out, messages] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "{line}: {messages}");
    (out, messages)
}

fn random_dna(seed: u64, len: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..len)
        .map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)])
        .collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The ways in which one text file gets saved.
fn saved_forms(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{clean}");
    let windows = clean.replace('\n', "\r\n");
    vec![
        ("CRLF", windows.clone().into()),
        ("CR", clean.replace('\n', "\r").into()),
        ("a byte-order mark", marked.clone().into()),
        (
            "UTF-16",
            utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes),
        ),
        ("UTF-16 big-endian", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(clean, u16::to_le_bytes)),
        (
            "blank lines",
            format!("\n \n{}", clean.replace('\n', "\n\n")).into(),
        ),
        ("trailing spaces", clean.replace('\n', " \t\n").into()),
        ("no last line end", clean.trim_end().into()),
        ("a comment", format!("# made by hand\n{clean}").into()),
        ("spaces for tabs", clean.replace('\t', "  ").into()),
        ("gzip", gzip(clean.as_bytes())),
    ]
}

//! Imports go one way, and only the command line knows a flag's name.

use std::collections::HashMap;
use std::fs::read_to_string;
use std::path::{Path, PathBuf};

use regex::Regex;

/// From the bottom up. A module may use those in earlier rows only.
const LAYERS: &[&[&str]] = &[
    &["escape", "region", "setting"],
    &["alphabet", "error", "event"],
    &["limits", "sys"],
    &["format", "input"],
    &["succinct"],
    &["text"],
    &["annotation", "sort"],
    &["csa", "stats"],
    &["table"],
    &["index"],
    &["build", "custom", "partial"],
];

/// The modules that read users' files.
const MAY_USE_INPUT: [&str; 4] = ["input", "index", "build", "partial"];

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn layer_of(module: &str) -> usize {
    let layer = LAYERS.iter().position(|layer| layer.contains(&module));
    layer.unwrap_or_else(|| panic!("give {module} a place in LAYERS and in docs/architecture.md"))
}

fn files_under(path: PathBuf) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries
            .flat_map(|entry| files_under(entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path],
    }
}

struct SourceFile {
    path: PathBuf,
    module: String,
    /// Without its comments.
    code: String,
}

fn library_files() -> Vec<SourceFile> {
    let comment = Regex::new(r"(?m)^\s*//.*").unwrap();
    let mut files = Vec::new();
    for path in files_under(source()) {
        let top = path.strip_prefix(source()).unwrap().iter().next().unwrap();
        let module = top.to_str().unwrap().trim_end_matches(".rs").to_owned();
        if !["bin", "lib", "tests"].contains(&module.as_str()) {
            let code = comment
                .replace_all(&read_to_string(&path).unwrap(), "")
                .into_owned();
            files.push(SourceFile { path, module, code });
        }
    }
    assert!(files.len() > 50);
    files
}

/// The module behind each name that the crate's root exports.
fn homes() -> HashMap<String, String> {
    let root = read_to_string(source().join("lib.rs")).unwrap();
    let export = Regex::new(r"pub use (\w+)(?:::\w+)*::\{?([\w,\s]+)\}?;").unwrap();
    let mut homes = HashMap::new();
    for found in export.captures_iter(&root) {
        for name in found[2].split(',') {
            homes.insert(name.trim().to_owned(), found[1].to_owned());
        }
    }
    homes
}

/// The names that follow `crate::`, also in `crate::{a::{b, c}, d}`.
fn first_names(code: &str) -> Vec<String> {
    let path = Regex::new(r"\bcrate::(\{[^;]*\}|\w+)").unwrap();
    let rest_of_path = Regex::new(r"::(\{[^{}]*\}|\w+)| as \w+").unwrap();
    let mut names = Vec::new();
    for found in path.captures_iter(code) {
        let firsts = rest_of_path.replace_all(&found[1], "");
        let firsts = firsts.split(['{', '}', ',']).map(str::trim);
        names.extend(firsts.filter(|name| !name.is_empty()).map(String::from));
    }
    names
}

fn may_use(module: &str, used: &str) -> bool {
    let is_below = used == module || layer_of(used) < layer_of(module);
    is_below && (used != "input" || MAY_USE_INPUT.contains(&module))
}

#[test]
fn no_import_points_up() {
    let homes = homes();
    for file in library_files() {
        for name in first_names(&file.code) {
            let used = homes.get(&name).unwrap_or(&name);
            assert!(
                may_use(&file.module, used),
                "{} may not use {used}",
                file.path.display()
            );
        }
        assert!(
            !file.code.contains("super::super"),
            "{}: write crate::",
            file.path.display()
        );
    }
}

#[test]
fn an_import_that_points_up_is_seen() {
    let names = first_names("use crate::{text::{a, b}, Index}; crate::table::Rule::x()");
    assert_eq!(names, ["text", "Index", "table"]);
    assert_eq!(homes()["Index"], "index");
    assert!(!may_use("stats", "table") && !may_use("input", "format") && !may_use("csa", "input"));
}

#[test]
fn the_library_names_no_flag() {
    let flag = Regex::new(r#"[ "(]--[a-z]|`sufstat [a-z]"#).unwrap();
    // Those of other programs, as in "convert it with `tool --flag`".
    let foreign = Regex::new(r"with `[^`]*`").unwrap();
    for file in library_files() {
        let code = foreign.replace_all(&file.code, "");
        assert_eq!(flag.find(&code), None, "{}", file.path.display());
    }
}

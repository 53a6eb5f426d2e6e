//! Imports go one way, and only the command line knows a flag's name.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use regex::Regex;

use super::imports::{Crate, paths_in};

/// From the bottom up. A module may use those in earlier rows only.
const LAYERS: &[&[&str]] = &[
    &["bytewise"],
    &["escape", "forced", "region", "setting"],
    &["error", "event"],
    &["alphabet", "limits", "stop"],
    &["sys"],
    &["format", "input"],
    &["succinct"],
    &["text"],
    &["annotation", "bwt", "sort"],
    &["csa", "repetitive", "stats"],
    &["suffixes", "table"],
    &["motif", "shard"],
    &["index"],
    &["search"],
    &["build", "locate", "tree"],
    &["assay"],
    &["answer"],
    &["custom", "partial"],
    &["ask"],
];

/// The modules that read users' files, or make a `Source`.
const MAY_USE_INPUT: [&str; 5] = ["input", "ask", "assay", "build", "partial"];

fn crate_in(folder: &str) -> Crate {
    Crate::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder))
}

fn library() -> Crate {
    let mut library = crate_in("src");
    let is_left_out = |top: &String| top == "bin" || top == "tests";
    library
        .files
        .retain(|module, _| !module.first().is_some_and(is_left_out));
    assert!(library.files.len() > 50);
    library
}

fn layer_of(module: &str) -> usize {
    let layer = LAYERS.iter().position(|layer| layer.contains(&module));
    layer.unwrap_or_else(|| panic!("give {module} a place in LAYERS and in docs/architecture.md"))
}

fn may_use(module: &str, used: &str) -> bool {
    let is_below = used == module || layer_of(used) < layer_of(module);
    is_below && (used != "input" || MAY_USE_INPUT.contains(&module))
}

#[test]
fn no_import_points_up() {
    for (user, used) in library().imports() {
        if let (Some(top), Some(used_top)) = (user.first(), used.first()) {
            assert!(may_use(top, used_top), "{user:?} may not use {used:?}");
        }
    }
}

/// The files and folders that lie on a circle with their neighbours, or use one that does. What a
/// folder's `mod.rs` itself defines is open to all in it.
fn on_circles(source: &Crate) -> Vec<String> {
    let mut uses = BTreeMap::<String, BTreeSet<String>>::new();
    for (user, used) in source.imports() {
        let shared = user.iter().zip(&used).take_while(|(a, b)| a == b).count();
        if shared < user.len().min(used.len()) {
            let neighbours = uses.entry(user[..=shared].join("/")).or_default();
            neighbours.insert(used[..=shared].join("/"));
        }
    }
    loop {
        let left: BTreeSet<String> = uses.keys().cloned().collect();
        uses.retain(|_, used| !used.is_disjoint(&left));
        if uses.len() == left.len() {
            return left.into_iter().collect();
        }
    }
}

#[test]
fn inside_a_folder_too_imports_go_one_way() {
    for source in [
        library(),
        crate_in("src/bin/sufstat"),
        crate_in("benches/compare"),
    ] {
        assert_eq!(on_circles(&source), [""; 0]);
    }
}

#[test]
fn a_wrong_import_is_seen() {
    let paths = paths_in("use crate::{text::{a, b as c}, Index}; super::Rule::x(1)");
    assert_eq!(
        paths,
        [
            "crate::text::a",
            "crate::text::b",
            "crate::Index",
            "super::Rule::x"
        ]
    );
    assert!(!may_use("stats", "table") && !may_use("input", "format") && !may_use("csa", "input"));

    let mut source = library();
    let module = ["sort", "cuts"].map(String::from).to_vec();
    // `Parse` is known only through the folder's `mod.rs`.
    source
        .files
        .get_mut(&module)
        .unwrap()
        .push_str("use super::Parse;");
    assert!(on_circles(&source).contains(&"sort/cuts".into()));
}

#[test]
fn the_library_names_no_flag() {
    let flag = Regex::new(r#"[ "(]--[a-z]|`sufstat [a-z]"#).unwrap();
    // Those of other programs, as in "convert it with `tool --flag`".
    let foreign = Regex::new(r"with `[^`]*`").unwrap();
    for (module, code) in library().files {
        let code = foreign.replace_all(&code, "");
        assert_eq!(flag.find(&code), None, "{module:?}");
    }
}

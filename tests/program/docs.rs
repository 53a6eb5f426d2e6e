//! Runs the `console` blocks of the docs, and compares what they print with what the page shows.
#![cfg(unix)]

use std::os::unix::fs::symlink;

use crate::{Folder, project};

fn check_page(page: &str) {
    let folder = Folder::with(&[]);
    let text = std::fs::read_to_string(project(page)).unwrap();
    std::fs::create_dir(folder.path("datasets")).unwrap();
    symlink(
        project("datasets/lambda.fa"),
        folder.path("datasets/lambda.fa"),
    )
    .unwrap();
    symlink(
        std::env::var_os("SUFSTAT_DATA").map_or(project("datasets/large"), Into::into),
        folder.path("datasets/large"),
    )
    .unwrap();
    let blocks = text
        .split("```console")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    let steps: Vec<&str> = blocks
        .flat_map(|block| block.split("\n$ ").skip(1))
        .collect();
    assert!(!steps.is_empty(), "{page} shows no command");
    let words = |text: &str| {
        text.lines()
            .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
            .collect::<Vec<_>>()
    };
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let (printed, _) = crate::succeeded(
            command,
            folder.shell(&command.replace("cargo run --release --", "sufstat")),
        );
        assert_eq!(words(&printed), words(shown), "{page}: {command}");
    }
}

#[test]
fn the_examples_print_what_the_docs_show() {
    for page in [
        "README.md",
        "docs/commands.md",
        "docs/assays.md",
        "docs/weights.md",
        "docs/internal-queries.md",
        "docs/weighted-sequences.md",
        "docs/shards.md",
    ] {
        check_page(page);
    }
}

#[test]
#[ignore = "needs the genomes that datasets/fetch.sh brings"]
fn the_tutorial_prints_what_it_shows() {
    check_page("docs/tutorial.md");
}

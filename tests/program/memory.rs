//! `--max-memory` holds at the least size that is accepted, on the texts that strain it.
#![cfg(target_os = "linux")]

use crate::{Folder, random_dna};

fn number_after(message: &str, words: &str) -> f64 {
    let rest = message
        .split_once(words)
        .unwrap_or_else(|| panic!("{message}"))
        .1;
    rest[..rest.find(['M', ' ']).unwrap()].parse().unwrap()
}

/// Builds at the least cap that the program names, and returns that in MiB.
fn check_least_cap(fasta: &str, options: &str) -> f64 {
    let folder = Folder::with(&[("g.fa", fasta), ("s.bed", "r\t5\t900000\n")]);
    let least = number_after(
        &folder.refuses(
            &format!("build g.fa -o x.sfs --max-memory 20M{options}"),
            1,
            &["memory"],
        ),
        "needs --max-memory ",
    );
    folder.refuses(
        &format!("build g.fa -o x.sfs --max-memory {}M{options}", least - 1.0),
        1,
        &["memory"],
    );
    let peak = number_after(
        &folder
            .both(&format!(
                "build g.fa -o x.sfs --max-memory {least}M --threads 8{options}"
            ))
            .1,
        "peak memory ",
    );
    assert!(peak <= least, "{peak} MiB under a cap of {least}");
    folder.run(&format!("build g.fa -o free.sfs --threads 1{options}"));
    assert!(folder.read("x.sfs") == folder.read("free.sfs"));
    least
}

#[test]
fn copies_runs_and_gaps_build_in_0_65_bytes_a_letter_plus_24_mib() {
    let letters = [
        random_dna(1, 700_000).repeat(3),
        "N".repeat(500_000),
        "A".repeat(1_200_000),
        "ACG".repeat(100_000),
    ]
    .concat();
    assert_eq!(check_least_cap(&format!(">r\n{letters}\n"), ""), 27.0);
}

#[test]
fn a_record_costs_its_name_and_20_bytes() {
    let letters = random_dna(2, 2_000_000);
    let reads: String = (0..200_000)
        .map(|read| format!(">{read:06}\n{}\n", &letters[10 * read..][..10]))
        .collect();
    assert_eq!(
        check_least_cap(&reads, ""),
        (24.0 + 200_000.0 * 26.0 / 1_048_576.0f64).ceil()
    );
}

#[test]
fn the_densest_settings_keep_their_cap() {
    assert!(
        check_least_cap(
            &format!(">r\n{}\n", random_dna(3, 1_500_000)),
            " --tau 1 --sample 1 --gap 1:50 --within s=s.bed"
        ) < 32.0
    );
}

#[test]
fn without_a_cap_the_build_fits_a_limit_that_the_system_sets() {
    let folder = Folder::with(&[("g.fa", &format!(">r\n{}\n", "ACGTTGCA".repeat(700_000)))]);
    let output = folder.shell("ulimit -v 160000; sufstat build g.fa -o x.sfs --threads 1");
    assert!(
        crate::succeeded("build", output)
            .1
            .contains("going by the address-space limit")
    );
    assert_eq!(folder.rows("count x.sfs GCAA --stats count"), "GCAA 699999");
}

#[test]
fn the_build_fits_a_limit_on_data_and_has_as_many_threads_as_fit() {
    let folder = Folder::with(&[("g.fa", &format!(">r\n{}\n", random_dna(4, 6_000_000)))]);
    folder.run("build g.fa -o free.sfs");
    for (limit, words) in [
        ("-d 42000", "going by the data-size limit"),
        ("-v 1000000", "no room for 64"),
    ] {
        let output = folder.shell(&format!(
            "ulimit {limit}; sufstat build g.fa -o x.sfs --threads 64"
        ));
        let messages = crate::succeeded(limit, output).1;
        assert!(messages.contains(words), "{messages}");
        assert!(folder.read("x.sfs") == folder.read("free.sfs"));
    }
}

//! Files and their names, and parts of answers.

use crate::{Folder, gzip, project, saved_forms};

fn file_names(folder: &Folder, index: &str) -> String {
    let info: serde_json::Value =
        serde_json::from_str(&folder.run(&format!("info {index} --json"))).unwrap();
    let files = info["files"].as_array().unwrap().iter();
    files
        .map(|file| file["name"].as_str().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_file_is_named_by_as_little_of_its_path_as_tells_it_apart() {
    let folder = Folder::with(&[]);
    for (paths, names) in [
        ("a/K12.fna.gz GCF_5.2_v2.FA b.c", "K12 GCF_5.2_v2 b.c"),
        (
            "x/s1/contigs.fa x/s2/contigs.fasta other.fa",
            "s1/contigs s2/contigs other",
        ),
        ("p/out/c.fa q/out/c.fa r/c.fa c.fa", "p/out/c q/out/c r/c c"),
        ("d/k.fa d/k.fna", "k.fa k.fna"),
        ("a/K12.fna.gz ./a/K12.fna.gz", "K12 K12"),
    ] {
        for path in paths.split(' ') {
            std::fs::create_dir_all(folder.path(path).parent().unwrap()).unwrap();
            folder.write(path, ">r\nACGT\n");
        }
        let (_, messages) = folder.both(&format!("build {paths} -o x.sfs"));
        assert_eq!(file_names(&folder, "x.sfs"), names);
        assert!(messages.contains("--qualify-names"));
        assert_eq!(messages.contains("several files"), names == "K12 K12");
    }
}

fn with_strains() -> Folder {
    Folder::with(&[
        ("a.fa", ">1\nACAC\n>2\nGGAC\n"),
        ("b.fa", ">1\nGGGG\n"),
        ("c.txt", "ACG\nTAC\n"),
    ])
}

#[test]
fn a_list_names_its_files_however_it_was_saved() {
    let folder = with_strains();
    let forms = saved_forms("track\ta.fa\nb.fa\nthird one\tc.txt\n");
    for (form, bytes) in forms
        .into_iter()
        .filter(|(form, _)| *form != "spaces for tabs")
    {
        folder.write("list", bytes);
        folder.run("build --input-list list --qualify-names -o x.sfs");
        assert_eq!(
            folder.rows("count x.sfs AC --per-file --stats count,records,last"),
            "AC track 3 2 track#2:3-4; AC third one 2 1 third one#c.txt:5-6",
            "{form}"
        );
    }
    assert_eq!(
        folder.rows("count x.sfs AC GG --stats records,files"),
        "AC 3 2; GG 2 2"
    );
    assert!(folder.run("info x.sfs").ends_with("6  third one\n"));
}

#[test]
fn a_faulty_input_is_named_with_its_line_of_the_list() {
    let folder = with_strains();
    folder.write("cut.fq", "@r\nACGT\n+\nII");
    for (list, words) in [
        ("a.fa\n\ncut.fq\n", ["list:3", "cut.fq:"]),
        (
            "a.fa\nx\ta.fa\tb.fa\n",
            ["list:2", "a name, a tab and a path"],
        ),
    ] {
        folder.write("list", list);
        folder.refuses("build --input-list list -o x.sfs", 1, &words);
    }
}

#[test]
fn an_index_of_format_1_is_one_file_and_locates_its_records() {
    let folder = Folder::with(&[]);
    std::fs::copy(project("tests/golden/v1/dna.sfs"), folder.path("old.sfs")).unwrap();
    let (table, messages) = folder.both("count old.sfs A --stats records,files");
    let records = folder.run("count old.sfs A --per-record").lines().count() - 1;
    assert!(table.ends_with(&format!("A\t{records}\t1\n")) && records > 1);
    assert!(messages.contains("does not store records as"));
    assert_eq!(
        folder.rows("count old.sfs A --per-file --stats files"),
        "A old 1"
    );
}

const ASKED: &str = "AC GG\tX --both-strands --stats count,first,files";

fn with_parts() -> Folder {
    let folder = with_strains();
    for name in ["a", "b"] {
        folder.run(&format!("build {name}.fa -o {name}.sfs --qualify-names"));
        folder.write(
            &format!("{name}.part"),
            folder.run(&format!("count {name}.sfs {ASKED} --partial")),
        );
    }
    folder.run("join a.sfs b.sfs -o all.sfs");
    folder
}

#[test]
fn a_part_merges_however_it_was_saved() {
    let folder = with_parts();
    let expected = folder.run(&format!("count all.sfs {ASKED} --format jsonl"));
    let part = String::from_utf8(folder.read("b.part")).unwrap();
    assert_eq!(
        folder.piped("merge a.part - --format jsonl", &gzip(part.as_bytes())),
        expected
    );
    for (form, bytes) in saved_forms(&part) {
        folder.write("saved.part", bytes);
        if ["a comment", "spaces for tabs"].contains(&form) {
            folder.refuses(
                "merge a.part saved.part",
                1,
                &["saved.part:1", "not a part"],
            );
        } else {
            assert_eq!(
                folder.run("merge a.part saved.part --format jsonl"),
                expected,
                "{form}"
            );
        }
    }
}

#[test]
fn parts_that_do_not_belong_together_are_refused_before_any_row() {
    let folder = with_parts();
    let whole = folder.read("b.part");
    for len in (0..whole.len() - 1).step_by(7) {
        folder.write("cut.part", &whole[..len]);
        folder.refuses("merge a.part cut.part", 1, &["cut.part"]);
    }
    folder.write("two.part", [folder.read("a.part"), whole].concat());
    folder.refuses("merge two.part", 1, &["two.part:", "more follows"]);
    for (asked, words) in [
        (
            format!("b.sfs {}", ASKED.replace("AC", "CA")),
            "other queries",
        ),
        (
            format!("b.sfs {ASKED} --mismatches 1"),
            "mismatches is 1 here, and 0 there",
        ),
        (format!("all.sfs {ASKED}"), "same shard as a.part"),
    ] {
        folder.write(
            "other.part",
            folder.run(&format!("count {asked} --partial")),
        );
        folder.refuses("merge a.part other.part", 1, &["other.part", words]);
    }
    folder.refuses("merge a.sfs", 1, &["a.sfs", "--partial"]);
    folder.refuses("count a.sfs --at a#1 --partial", 2, &["--at", "extract"]);
}

#[test]
fn the_parts_of_weighted_sequences_merge() {
    let folder = Folder::with(&[
        ("a.matrix", "2\nAC\n0.75 0.25\n0.25 0.75\n"),
        ("b.matrix", "1\nAC\n0.5 0.5\n"),
    ]);
    for name in ["a", "b"] {
        folder.run(&format!("build {name}.matrix -o {name}.sfs --z 4"));
        folder.write(
            &format!("{name}.part"),
            folder.run(&format!("count {name}.sfs A CA --partial")),
        );
    }
    assert_eq!(
        folder.rows("merge a.part b.part"),
        "A 3 0.75 0.5; CA 0 NA NA"
    );
}

#[cfg(unix)]
#[test]
fn many_inputs_and_many_parts_need_few_open_files() {
    use sufstat::{Breakdown, Builder, Matching, PartWriter, Request, Source, Stat};

    let folder = Folder::with(&[]);
    for number in 0..450 {
        let letters = crate::random_dna(number, 12);
        folder.write(
            &format!("{number:03}.fa"),
            format!(">r{number}\n{letters}\n"),
        );
        let source = Source::record(format!("r{number}"), letters);
        let shard = Builder::new().threads(1).build([source]).unwrap();
        let query = shard
            .prepare(&Request::new([Stat::FILES, Stat::FIRST, Stat::LAST]))
            .unwrap();
        let mut part =
            PartWriter::new(&query, &Matching::new(), Breakdown::new(), Vec::new()).unwrap();
        part.answer([("ACGT", "ACGT"), ("A", "A")]).unwrap();
        folder.write(&format!("{number:03}.part"), part.finish().unwrap());
    }
    let script = "ulimit -n 256 && ls *.fa > list && sufstat build --input-list list -o x.sfs &&
        sufstat count x.sfs ACGT A --stats files,first,last > joined && sufstat merge *.part | cmp - joined";
    crate::succeeded(script, folder.shell(script));
}

#[test]
fn two_samples_with_one_sequence_both_count() {
    let folder = Folder::with(&[("contigs.fa", ">c\nGATTACA\n")]);
    for sample in ["s1", "s2"] {
        folder.run(&format!("build contigs.fa -o {sample}.sfs"));
        let part = folder.run(&format!("count {sample}.sfs TTA --partial"));
        folder.write(&format!("{sample}.part"), part);
    }
    let (_, join_said) = folder.both("join s1.sfs s2.sfs -o all.sfs");
    let (merged, merge_said) = folder.both("merge s1.part s2.part");
    assert_eq!(
        merged,
        "query\tcount\tnonoverlapping\tcovered\nTTA\t2\t2\t6\n"
    );
    assert_eq!(merged, folder.run("count all.sfs TTA"));
    assert!(join_said.contains("same bytes") && merge_said.contains("same bytes"));
    folder.write("again.part", folder.run("count ./s1.sfs TTA --partial"));
    folder.refuses("merge s1.part again.part", 1, &["same shard as s1.part"]);
    folder.refuses("join s1.sfs ./s1.sfs -o x.sfs", 2, &["listed twice"]);
}

#[test]
fn too_many_distances_are_refused_before_a_part_begins() {
    let folder = Folder::with(&[("g.fa", ">c\nGATTACA\n")]);
    let line = "count g.fa TTA --mismatches 70000 --per-distance --partial";
    let output = folder.command(line).output().unwrap();
    assert_eq!((output.status.code(), output.stdout), (Some(1), Vec::new()));
}

#[test]
fn names_are_those_that_a_build_would_give() {
    let folder = Folder::with(&[
        ("k12.fna", ">c\nA\n"),
        ("k12.fa", ">c\nA\n"),
        ("b.fa", ">c\nA\n"),
    ]);
    folder.write("list.txt", "k12.fna\nb.fa\nk12.fa\nmine\tb.fa\n");
    assert_eq!(folder.run("names list.txt"), "k12.fna\nb\nk12.fa\nmine\n");
}

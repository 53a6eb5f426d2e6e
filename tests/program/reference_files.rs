//! 2bit, GenBank and EMBL give the index that their FASTA gives.

use crate::{Folder, gzip, random_dna, saved_forms};

fn assert_same_index(folder: &Folder, content: impl AsRef<[u8]>, why: &str) {
    // The index holds the name of its file.
    folder.write("clean", content);
    folder.run("build clean -o x.sfs");
    assert!(folder.read("x.sfs") == folder.read("clean.sfs"), "{why}");
}

fn with_clean(records: &[(&str, &str)]) -> Folder {
    let fasta: String = records
        .iter()
        .map(|(name, letters)| format!(">{name}\n{letters}\n"))
        .collect();
    let folder = Folder::with(&[("clean.fa", &fasta)]);
    folder.run("build clean.fa -o clean.sfs");
    folder
}

fn two_bit(records: &[(&str, &str)], version: usize, big_endian: bool) -> Vec<u8> {
    let number = |value: usize, len: usize| {
        let mut bytes = value.to_le_bytes()[..len].to_vec();
        if big_endian {
            bytes.reverse();
        }
        bytes
    };
    let words = |values: &[usize]| -> Vec<u8> {
        values.iter().flat_map(|&value| number(value, 4)).collect()
    };
    let offset_bytes = 4 + 4 * version;
    let mut list = words(&[0x1a41_2743, version, records.len(), 0]);
    let list_len = 16
        + records
            .iter()
            .map(|(name, _)| 1 + name.len() + offset_bytes)
            .sum::<usize>();
    let mut bodies = Vec::new();
    let gaps = regex::Regex::new("N+").unwrap();
    for (name, letters) in records {
        list.push(name.len() as u8);
        list.extend(name.bytes());
        list.extend(number(list_len + bodies.len(), offset_bytes));

        let (starts, sizes): (Vec<_>, Vec<_>) = gaps
            .find_iter(letters)
            .map(|gap| (gap.start(), gap.len()))
            .unzip();
        bodies.extend(words(&[letters.len(), starts.len()]));
        bodies.extend(words(&[starts, sizes].concat()));
        // One mask over the whole record, and the reserved word.
        bodies.extend(words(&[1, 0, letters.len(), 0]));
        for four in letters.as_bytes().chunks(4) {
            let code = |at: usize| {
                four.get(at)
                    .and_then(|letter| b"TCAG".iter().position(|base| base == letter))
                    .unwrap_or(0)
            };
            bodies.push((0..4).fold(0, |byte, at| byte << 2 | code(at) as u8));
        }
    }
    [list, bodies].concat()
}

#[test]
fn two_bit_in_both_versions_and_byte_orders() {
    // The second gap lies across the edge of a block.
    let long = format!(
        "N{}NNNNNNNNN{}N",
        random_dna(1, 65_530),
        random_dna(2, 70_001)
    );
    let records = [("long", &*long), ("empty", ""), ("short", "ACGTA")];
    let folder = with_clean(&records);
    for (version, big_endian) in [(0, false), (0, true), (1, false), (1, true)] {
        assert_same_index(
            &folder,
            two_bit(&records, version, big_endian),
            &format!("{version} {big_endian}"),
        );
    }
    assert_same_index(&folder, gzip(&two_bit(&records, 0, false)), "gzip");
}

#[test]
fn no_cut_two_bit_file_is_read() {
    let whole = two_bit(&[("a", "ACNNGTA"), ("b", "GG")], 0, false);
    let folder = Folder::with(&[]);
    for len in 4..whole.len() {
        folder.write("f", &whole[..len]);
        let error = sufstat::Builder::new()
            .build([folder.path("f")])
            .unwrap_err();
        assert!(
            error.to_string().contains("2bit file is cut short"),
            "{len}: {error}"
        );
    }
}

const GENBANK: &str = "\
LOCUS       AB000001                  12 bp    DNA     linear   SYN 01-JAN-2020
ACCESSION   AB000001 AB000009
VERSION     AB000001.2  GI:5
FEATURES             Location/Qualifiers
     CDS             1..12
                     /translation=\"DYKV
                     ORIGIN\"
ORIGIN      Chromosome 1
        1 gattacannr gt
//
LOCUS       pMine        4 bp ds-DNA     circular     01-JAN-2020
ACCESSION   .
VERSION     .
ORIGIN
        1 ACgt
//
LOCUS       NODE_1_cov_2.53 bp   DNA linear
ACCESSION
ORIGIN
        1 ccc
//
LOCUS       NC_1     2 bp    DNA
ACCESSION   NC_1 REGION: 10..11
VERSION     NC_1.3
ORIGIN
        1 tt
//
";

const EMBL: &str = "\
ID   AB000001; SV 2; linear; genomic DNA; STD; SYN; 12 BP.
XX
AC   AB000001; AB000009;
SQ   Sequence 12 BP; 3 A; 1 C; 2 G; 3 T; 3 other;
     gattacannr gt                                                            12
//
ID   XXX; XXX; circular; DNA; STD; SYN; 4 BP.
AC   XXX;
AC * _pMine
SQ   Sequence 4 BP;
     acgt        4
//
ID   OLDNAME    standard; DNA; SYN; 3 BP.
AC   NODE_1_cov_2;
SV   NODE_1_cov_2.5
SQ   Sequence 3 BP;
     ccc         3
//
ID   NC_1.3:10-11 ; ; linear; DNA; ; UNC; 2 BP.
SQ
     tt          2
//
";

#[test]
fn genbank_and_embl_however_saved() {
    let folder = with_clean(&[
        ("AB000001.2", "GATTACANNRGT"),
        ("pMine", "ACGT"),
        ("NODE_1_cov_2.5", "CCC"),
        ("NC_1.3:10-11", "TT"),
    ]);
    let release = format!("GBSYN1.SEQ          Genetic Sequence Data Bank\n   4 loci\n{GENBANK}");
    for clean in [GENBANK, EMBL, &release] {
        assert_same_index(&folder, clean.replace(' ', "\u{a0}"), "no-break spaces");
        for (form, content) in saved_forms(clean) {
            assert_same_index(&folder, content, &format!("{} with {form}", &clean[..5]));
        }
    }
}

#[test]
fn a_flat_file_that_lacks_letters_is_refused() {
    let folder = Folder::with(&[]);
    for (content, words) in [
        (
            &GENBANK[..GENBANK.find(" gt\n").unwrap()],
            "f:9: \"AB000001.2\" has 10 letters, but its first line says 12",
        ),
        (
            &GENBANK.replacen("//\n", "", 1),
            "f:10: an entry starts before",
        ),
        (
            "LOCUS       X  9 bp DNA\nCONTIG      join(A.1:1..9)\n//\n",
            "has no letters",
        ),
        (
            &format!("{GENBANK}>a\nACGT\n"),
            "expected a LOCUS or ID line",
        ),
        ("ID   A_HUMAN   Reviewed;   2 AA.\n", "UniProt"),
    ] {
        folder.write("f", content);
        folder.refuses("build f -o x.sfs", 1, &[words]);
    }
}

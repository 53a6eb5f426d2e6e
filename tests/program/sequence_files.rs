//! Sequence and pattern files, however they were saved.

use std::io::{Read, Write};

use crate::{Folder, gzip, project, random_dna, saved_forms};

const FASTA: &str = ">one first\nACGTNNac\ngtAC\n>empty\n>two\nTTGA\n";
const FASTQ: &str =
    "@one first\nACGTNNacgtAC\n+\n@IIIIIIIII#I\n@empty\n\n+\n\n@two\nTTGA\n+two\n#+@!\n";
const EXTRACTED: &str = ">one\nACGTNNACGTAC\n>empty\n>two\nTTGA\n";

fn extracted(content: &[u8]) -> String {
    Folder::with(&[]).piped("extract - one empty two", content)
}

#[test]
fn fasta_and_fastq_read_the_same_however_saved() {
    for (form, content) in saved_forms(FASTA).into_iter().chain(saved_forms(FASTQ)) {
        assert_eq!(extracted(&content), EXTRACTED, "{form}");
    }
    for other in [
        &b"> one \xe9\n  1 acgtnnacgt\n 11 ac\n;old comment\n>empty\n\xef\xbb\xbf>two\nTTGA"[..],
        b"@one\nACGTNN\nacgtAC\n+\n@IIIII\n+IIIII\n@empty\n+\n@two\nTT\nGA\n+\nIIII\n",
    ] {
        assert_eq!(extracted(other), EXTRACTED);
    }
}

#[test]
fn lines_longer_than_any_buffer_agree_with_another_parser() {
    let folder = Folder::with(&[]);
    let letters = random_dna(1, 300_000);
    let fasta = format!(
        ">a {letters}\r\n{letters}\r\n>b\r\n{}\r\n",
        &letters[..65_533]
    );
    let fastq = format!("@a\n{letters}\n+\n{letters}\n@b\nA\n+\nI\n");
    for content in [
        fasta.into_bytes(),
        fastq.into_bytes(),
        std::fs::read(project("datasets/lambda.fa")).unwrap(),
    ] {
        folder.write("g", &content);
        let index = sufstat::Builder::new().build([folder.path("g")]).unwrap();
        let mut records = needletail::parse_fastx_reader(&content[..]).unwrap();
        while let Some(record) = records.next().transpose().unwrap() {
            let name = record.id().split(|&byte| byte == b' ').next().unwrap();
            assert_eq!(
                index.extract(index.region(name).unwrap()).unwrap(),
                *record.seq()
            );
        }
    }
}

#[test]
fn a_pasted_sequence_is_dna_and_other_text_is_bytes() {
    let folder = Folder::with(&[]);
    let numbered = saved_forms("        1 acgtacgtac gtnnacguac\n       21 ttga\n//\n");
    for (form, content) in saved_forms("ACGTACGTAC\nGTNNACGUAC\nTTGA\n")
        .into_iter()
        .chain(numbered)
    {
        folder.write("pasted.txt", content);
        assert_eq!(
            folder.run("extract pasted.txt pasted.txt"),
            ">pasted.txt\nACGTACGTACGTNNACGUACTTGA\n",
            "{form}"
        );
    }
    for text in [
        "a cat\r\nand a dog\n",
        "12 13 14\n",
        "ACGT1ACGT",
        "@me said\nhello there!\n",
    ] {
        folder.write("text", text);
        let (bytes, messages) = folder.both("extract text text");
        assert!(
            bytes == text && messages.contains("alphabet: bytes"),
            "{messages}"
        );
    }
}

fn bgzip_block(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::GzBuilder::new()
        .extra(*b"BC\x02\0\0\0")
        .write(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_stream_is_read_and_every_cut_is_an_error() {
    fn all(mut reader: impl Read) -> Vec<u8> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).unwrap();
        bytes
    }
    type Compressor = fn(&[u8]) -> Vec<u8>;
    let compressors: [Compressor; 5] = [
        gzip,
        |bytes| [bgzip_block(bytes), bgzip_block(b"")].concat(),
        |bytes| all(bzip2::read::BzEncoder::new(bytes, Default::default())),
        |bytes| all(liblzma::read::XzEncoder::new(bytes, 1)),
        |bytes| zstd::encode_all(bytes, 3).unwrap(),
    ];
    let folder = Folder::with(&[]);
    let (front, back) = FASTA.as_bytes().split_at(20);
    for compress in compressors {
        let first = compress(front).len();
        let both = [compress(front), compress(back)].concat();
        assert_eq!(extracted(&both), EXTRACTED);
        // Only a cut exactly between two whole files cannot be seen.
        for len in (6..both.len()).filter(|&len| len != first) {
            folder.write("cut", &both[..len]);
            let error = sufstat::Builder::new()
                .build([folder.path("cut")])
                .expect_err(&format!("{len} bytes of {both:?}"));
            assert!(
                error.to_string().contains("cut short or damaged"),
                "{error}"
            );
        }
    }
}

#[test]
fn zstd_is_read_with_a_long_window_and_skipped_frames_and_held_to_its_checksum() {
    let mut encoder = zstd::Encoder::new(Vec::new(), 3).unwrap();
    encoder.window_log(31).unwrap();
    encoder.long_distance_matching(true).unwrap();
    encoder.include_checksum(true).unwrap();
    encoder.write_all(FASTA.as_bytes()).unwrap();
    let mut frame = encoder.finish().unwrap();
    let skipped = b"\x50\x2a\x4d\x18\x02\0\0\0hi";
    assert_eq!(
        extracted(&[skipped, &frame[..], skipped].concat()),
        EXTRACTED
    );
    *frame.last_mut().unwrap() ^= 1;
    let folder = Folder::with(&[]);
    folder.write("f", frame);
    folder.refuses("build f -o x.sfs", 1, &["checksum"]);
}

#[test]
fn other_formats_and_faulty_files_are_refused_by_name_and_line() {
    let long_name = format!(">{}\nA\n", "x".repeat(70_000));
    let folder = Folder::with(&[]);
    for (content, words) in [
        (&gzip(b"BAM\x01\0\0\0\0")[..], "f: this is a BAM file"),
        (b"\x43\x27\x41\x1a\0\0\0\0", "2bit"),
        (b"LOCUS       X 4 bp\nORIGIN\n 1 acgt\n//\n", "GenBank"),
        (b"PK\x03\x04\x14\0", "spreadsheet"),
        (b"@HD\tVN:1.6\n", "SAM"),
        (
            b"My genes\n>a\nACGTACGTACGTACGTACGTACGT\n",
            "f:1: text stands before",
        ),
        (b">a\nACGT>b\nAC\n", "f:2: a header starts inside"),
        (b">a\r\nAC\r\nA\0C\r\n", "f:3: \"\\x00\" is not a letter"),
        (
            b"@a\nACGT\n+\nIII\n@b\nA\n+\nI\n",
            "f:5: \"a\" has 4 letters but 5 qualities",
        ),
        (b"@a\nACGT\n", "f:2: the file ends"),
        (b"@a\nA\n+\nI\nACGT\n", "f:5: expected a FASTQ header"),
        (b">a\n>b\n", "no letters"),
        (long_name.as_bytes(), "limit of 65535"),
    ] {
        folder.write("f", content);
        folder.refuses("build f -o x.sfs", 1, &[words]);
    }
    folder.write("f", "LOCUS   amoenus\n");
    assert_eq!(
        folder.run("build f -o x.sfs --input-format plain")
            + &folder.rows("count x.sfs us --stats count"),
        "us 1"
    );
}

#[test]
fn pattern_files_read_the_same_however_saved() {
    let folder = Folder::with(&[("g.fa", FASTA), ("two.txt", "AC\nname\tACGT\n")]);
    for clean in [
        "AC\nTTGA\n",
        "pattern\nAC\nTTGA\n",
        ">AC\nA\nc\n>TTGA\nUUGA\n",
        "@AC\nAC\n+\nII\n@TTGA\nTTGA\n+\nIIII\n",
    ] {
        for (form, content) in saved_forms(clean) {
            folder.write("p", content);
            assert_eq!(
                folder.rows("count g.fa -f p --stats count"),
                "AC 3; TTGA 1",
                "{form}"
            );
        }
    }
    folder.write("p", "");
    assert!(
        folder
            .both("count g.fa -f p")
            .1
            .contains("p: the file holds no pattern")
    );
    folder.refuses(
        "count g.fa -f two.txt",
        1,
        &["two.txt:2: expected one pattern a line"],
    );
}

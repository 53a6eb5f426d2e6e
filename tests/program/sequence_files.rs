//! Sequence files, however they were saved.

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
        for padding in [&[0; 511][..], b"\n", b"\r\n\0"] {
            assert_eq!(extracted(&[&both, padding].concat()), EXTRACTED);
        }
        folder.write("more", [&both[..], b"\0\0>three\nACGT\n"].concat());
        folder.refuses("build more -o x.sfs", 1, &["cut short or damaged"]);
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
fn razip_and_the_older_lzma_are_read_and_no_cut_one_is() {
    let mut encoder = flate2::GzBuilder::new()
        .extra(*b"RAZF\x01\x80\0")
        .write(Vec::new(), Default::default());
    encoder.write_all(FASTA.as_bytes()).unwrap();
    let member = encoder.finish().unwrap();
    // Two blocks: their count, one bin's offset, their offsets, and two sizes.
    let razip = [&member[..], &[0, 0, 0, 2], &[7; 8 + 8 + 16]].concat();

    let options = liblzma::stream::LzmaOptions::new_preset(1).unwrap();
    let stream = liblzma::stream::Stream::new_lzma_encoder(&options).unwrap();
    let mut lzma = Vec::new();
    liblzma::read::XzEncoder::new_stream(FASTA.as_bytes(), stream)
        .read_to_end(&mut lzma)
        .unwrap();

    let folder = Folder::with(&[]);
    for whole in [razip, lzma] {
        assert_eq!(extracted(&whole), EXTRACTED);
        assert_eq!(extracted(&[&whole[..], &[0; 9]].concat()), EXTRACTED);
        for len in (6..whole.len()).filter(|&len| whole[..len] != member) {
            folder.write("cut", &whole[..len]);
            let error = sufstat::Builder::new()
                .build([folder.path("cut")])
                .unwrap_err();
            assert!(
                error.to_string().contains("cut short or damaged"),
                "{len}: {error}"
            );
        }
    }
}

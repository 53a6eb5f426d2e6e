//! Tells a file's format from its beginning, and names the formats that are not read.

use super::lines::decoded_head;
use super::source::InputFormat;
use super::stream::Stream;
use crate::{Error, Result, Setting};
use Remedy::{Do, GoesWith};

pub const BIGWIG_MAGIC: u32 = 0x888f_fc26;
pub const VCF: &str = "a VCF file";

/// What to do with a file that is not what was expected.
#[derive(Clone, Copy)]
enum Remedy {
    Do(&'static str),
    GoesWith(Setting),
}

const TO_FASTA: Remedy = Do("convert it to FASTA first");
const TO_TEXT: Remedy = Do("save it as plain text first");
const TO_FASTQ: Remedy = Do("convert it with `samtools fastq`");

/// Magic bytes, the format's name, and the way out.
const BINARY_FORMATS: &[(&[u8], &str, Remedy)] = &[
    (b"BAM\x01", "a BAM file", TO_FASTQ),
    (b"CRAM\x02", "a CRAM file", TO_FASTQ),
    (b"CRAM\x03", "a CRAM file", TO_FASTQ),
    (
        b"BCF\x02",
        "a BCF file",
        Do("convert it with `bcftools view`"),
    ),
    (
        b"\x43\x27\x41\x1a",
        "a 2bit file",
        Do("convert it with `twoBitToFa`"),
    ),
    (
        b"\x1a\x41\x27\x43",
        "a 2bit file",
        Do("convert it with `twoBitToFa`"),
    ),
    (
        &BIGWIG_MAGIC.to_le_bytes(),
        "a bigWig file",
        GoesWith(Setting::Weights),
    ),
    (
        &BIGWIG_MAGIC.to_be_bytes(),
        "a bigWig file",
        GoesWith(Setting::Weights),
    ),
    (
        b"\xeb\xf2\x89\x87",
        "a bigBed file",
        Do("convert it with `bigBedToBed`"),
    ),
    (
        b"NCBI.sra",
        "an SRA archive",
        Do("convert it with `fasterq-dump`"),
    ),
    (b"ABIF\0", "an ABI trace", TO_FASTA),
    (b"\x89HDF\r\n", "an HDF5 file", TO_FASTA),
    (
        b"PK\x03\x04",
        "a zip archive or a spreadsheet (xlsx, ods)",
        Do("unpack it or save it as plain text"),
    ),
    (
        b"\xd0\xcf\x11\xe0",
        "a spreadsheet or Word file (xls, doc)",
        TO_TEXT,
    ),
    (b"7z\xbc\xaf", "a 7-Zip archive", Do("unpack it first")),
    (b"Rar!\x1a", "a RAR archive", Do("unpack it first")),
    (
        b"\x04\x22\x4d\x18",
        "an LZ4 file",
        Do("decompress it first"),
    ),
    (
        b"\x1f\x9d",
        "a file packed with `compress`",
        Do("decompress it first"),
    ),
    (b"%PDF-", "a PDF file", TO_TEXT),
    (b"{\\rtf", "an RTF file", TO_TEXT),
    (b"\xff\xfe\0\0", "text in UTF-32", Do("save it as UTF-8")),
    (b"\0\0\xfe\xff", "text in UTF-32", Do("save it as UTF-8")),
    (
        b"\x89SFS\r\n\x1a\n",
        "a sufstat index",
        GoesWith(Setting::Open),
    ),
];

/// How the first line begins.
const TEXT_FORMATS: &[(&[u8], &str, Remedy)] = &[
    (b"LOCUS  ", "a GenBank file", TO_FASTA),
    (b"ID   ", "an EMBL or UniProt flat file", TO_FASTA),
    (b"@HD\t", "a SAM file", TO_FASTQ),
    (b"@SQ\t", "a SAM file", TO_FASTQ),
    (b"@PG\t", "a SAM file", TO_FASTQ),
    (b"@RG\t", "a SAM file", TO_FASTQ),
    (b"##fileformat=VCF", VCF, GoesWith(Setting::Variants)),
    (
        b"##gff-version",
        "a GFF file",
        Do("convert it to FASTA or BED first"),
    ),
    (b"# STOCKHOLM", "a Stockholm alignment", TO_FASTA),
    (b"CLUSTAL ", "a Clustal alignment", TO_FASTA),
    (b"#NEXUS", "a NEXUS file", TO_FASTA),
    (b"H\tVN:Z:", "a GFA graph", TO_FASTA),
    (
        b"version https://git-lfs",
        "a Git LFS pointer",
        Do("fetch the file with `git lfs pull`"),
    ),
];

/// Fails if the stream is plainly in a format other than `expected`.
pub fn refuse_foreign(stream: &Stream, expected: &str) -> Result<()> {
    let text = decoded_head(stream);
    let starting = |formats: &[(&[u8], &'static str, Remedy)], head: &[u8]| {
        formats
            .iter()
            .find(|format| head.starts_with(format.0))
            .map(|&(_, name, remedy)| (name, remedy))
    };
    let tar =
        matches!(stream.head.get(257..263), Some(b"ustar\0" | b"ustar ")) && stream.head[99] == 0;
    let found = starting(BINARY_FORMATS, &stream.head)
        .or_else(|| starting(TEXT_FORMATS, text.trim_ascii_start()))
        .or(tar.then_some(("a tar archive", Do("unpack it first"))));
    let Some((name, remedy)) = found.filter(|&(name, _)| name != expected) else {
        return Ok(());
    };
    let remedy = match remedy {
        Do(step) => step.to_owned(),
        GoesWith(setting) => format!("it goes with {}", setting.mention()),
    };
    Err(Error::input(format_args!(
        "{}: this is {name}, not {expected}; {remedy}",
        stream.label
    )))
}

pub fn is_comment(line: &[u8]) -> bool {
    line.starts_with(b"#") || line.starts_with(b";")
}

/// The lines of `head` that are neither blank nor comments, trimmed. The last may be cut.
pub fn content_lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = head
        .split(|&byte| byte == b'\n' || byte == b'\r')
        .map(<[u8]>::trim_ascii);
    lines.filter(|line| !line.is_empty() && !is_comment(line))
}

pub fn sequence_format(stream: &Stream) -> InputFormat {
    let head = decoded_head(stream);
    let mut lines = content_lines(&head);
    let [first, second, third] = [(); 3].map(|()| lines.next().unwrap_or_default());
    let is_bases = |line: &[u8]| {
        line.iter()
            .all(|&byte| byte.is_ascii_alphabetic() || b".-*".contains(&byte))
    };
    let is_letter_list = |line: &[u8]| {
        let mut seen = [false; 256];
        line.iter()
            .filter(|byte| !byte.is_ascii_whitespace())
            .all(|&byte| !std::mem::replace(&mut seen[usize::from(byte)], true))
    };
    let is_numbers = |line: &[u8]| {
        line.iter()
            .all(|byte| b"0123456789.,;eE+- \t".contains(byte))
    };
    let is_integer = |line: &[u8]| !line.is_empty() && line.iter().all(u8::is_ascii_digit);
    let is_row = is_numbers(third)
        && !third.is_empty()
        && (!is_numbers(second) || third.contains(&b' ') && is_integer(second));
    match first {
        [b'>', ..] => InputFormat::Fasta,
        [b'@', ..] if is_bases(second) || second.starts_with(b"+") || third.starts_with(b"+") => {
            InputFormat::Fastq
        }
        _ if is_integer(first) && is_letter_list(second) && is_row => InputFormat::Matrix,
        _ => InputFormat::Plain,
    }
}

/// Whether plain text has a FASTA header after some other first lines, such as a title.
pub fn hides_fasta(stream: &Stream) -> bool {
    let head = decoded_head(stream);
    let lines: Vec<_> = content_lines(&head).take(12).collect();
    lines.windows(2).any(|pair| {
        pair[0].starts_with(b">")
            && pair[1].len() >= 20
            && pair[1].iter().all(u8::is_ascii_alphabetic)
    })
}

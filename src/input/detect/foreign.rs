//! Names a file that is not of the kind expected, with the way out.

use super::gff;
use super::shapes;
use crate::input::bytes::stream::Stream;
use crate::input::table::lines::{content_lines, decoded_head};
use crate::{Error, Result, Setting};
use Remedy::{Do, GoesWith};

pub const VCF: &str = "a VCF file";

/// What to do with a file that is not what was expected.
#[derive(Clone, Copy)]
enum Remedy {
    Do(&'static str),
    GoesWith(Setting),
}

const TO_FASTA: Remedy = Do("convert it to FASTA first");
const TO_TEXT: Remedy = Do("save it as plain text first");
const UNALIGN: Remedy = Do("convert it to FASTA first, as with `seqret` or `esl-reformat fasta`");
const NO_LETTERS: Remedy = Do("index the sequences that it describes instead");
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
    (b"\x43\x27\x41\x1a", "a 2bit file", GoesWith(Setting::Build)),
    (b"\x1a\x41\x27\x43", "a 2bit file", GoesWith(Setting::Build)),
    (
        b"\x26\xfc\x8f\x88",
        "a bigWig file",
        GoesWith(Setting::Weights),
    ),
    (
        b"\x88\x8f\xfc\x26",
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
    (
        b"\x3a\x3d\xe9\x6b",
        "a nib file",
        Do("convert it with `nibFrag`"),
    ),
    (
        b"\x09\0\0\0\x0eSnapGene",
        "a SnapGene file",
        Do("export it as GenBank or FASTA"),
    ),
    (
        b"\x8bPOD\r\n",
        "a POD5 file of signals",
        Do("call its bases first"),
    ),
    (b".sff\0", "an SFF file", TO_FASTA),
    (b".scf\0", "an SCF trace", TO_FASTA),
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
    (b"LOCUS  ", "a GenBank file", GoesWith(Setting::Build)),
    (b"ID   ", "an EMBL or UniProt flat file", TO_FASTA),
    (b"@HD\t", "a SAM file", TO_FASTQ),
    (b"@SQ\t", "a SAM file", TO_FASTQ),
    (b"@PG\t", "a SAM file", TO_FASTQ),
    (b"@RG\t", "a SAM file", TO_FASTQ),
    (b"##fileformat=VCF", VCF, GoesWith(Setting::Variants)),
    (
        b"##gff-version",
        "a GFF file",
        GoesWith(Setting::WithinFeatures),
    ),
    (b"# STOCKHOLM", "a Stockholm alignment", UNALIGN),
    (b"CLUSTAL ", "a Clustal alignment", UNALIGN),
    (b"#NEXUS", "a NEXUS file", UNALIGN),
    (b"#nexus", "a NEXUS file", UNALIGN),
    (b"MUSCLE (", "a Clustal alignment", UNALIGN),
    (b"##maf", "a MAF alignment", UNALIGN),
    (b"#MEGA", "a MEGA alignment", UNALIGN),
    (b"#mega", "a MEGA alignment", UNALIGN),
    (b"#FormatVersion Mauve", "an XMFA alignment", TO_FASTA),
    (b"!!AA_MULTIPLE_ALIGNMENT", "an MSF alignment", UNALIGN),
    (b"!!NA_MULTIPLE_ALIGNMENT", "an MSF alignment", UNALIGN),
    (b"psLayout version", "a PSL alignment", NO_LETTERS),
    (b"HMMER3/", "a HMMER profile", NO_LETTERS),
    (b"Seq-entry ::=", "an ASN.1 file", TO_FASTA),
    (b"Bioseq-set ::=", "an ASN.1 file", TO_FASTA),
    (b"@CO\t", "a SAM file", TO_FASTQ),
    (b"#CHROM\tPOS\tID\tREF", VCF, GoesWith(Setting::Variants)),
    (b"H\tVN:Z:", "a GFA graph", TO_FASTA),
    (
        b"version https://git-lfs",
        "a Git LFS pointer",
        Do("fetch the file with `git lfs pull`"),
    ),
];

/// Whether a file's first lines, without blank ones and comments, have a format's shape.
type Shape = fn(&[&[u8]]) -> bool;

/// Formats with no signature.
const SHAPES: &[(Shape, &str, Remedy)] = &[
    (shapes::is_phylip, "a PHYLIP alignment", UNALIGN),
    (shapes::is_msf, "an MSF alignment", UNALIGN),
    (shapes::is_maf, "a MAF alignment", UNALIGN),
    (shapes::is_pir, "a PIR alignment", UNALIGN),
    (shapes::is_axt, "an AXT alignment", TO_FASTA),
    (shapes::is_sam, "a SAM file", TO_FASTQ),
    (shapes::is_gfa, "a GFA graph", TO_FASTA),
    (shapes::is_chain, "a chain alignment", NO_LETTERS),
    (shapes::is_paf, "a PAF alignment", NO_LETTERS),
    (shapes::is_psl, "a PSL alignment", NO_LETTERS),
    (shapes::is_blast, "BLAST output", NO_LETTERS),
    (shapes::is_fasta_index, "a FASTA index (.fai)", NO_LETTERS),
    (
        |lines| gff::is_feature(lines[0]),
        "a GFF or GTF file",
        GoesWith(Setting::WithinFeatures),
    ),
    (
        shapes::is_wiggle,
        "a wiggle track",
        GoesWith(Setting::Weights),
    ),
    (
        shapes::is_bed,
        "a BED file or a track",
        GoesWith(Setting::Within),
    ),
];

/// Fails if the stream has the shape of a format that holds no sequences, or none that are read.
pub fn refuse_by_shape(stream: &Stream, expected: &str) -> Result<()> {
    let head = decoded_head(stream);
    let lines: Vec<&[u8]> = content_lines(&head).take(20).collect();
    match SHAPES
        .iter()
        .find(|(has_shape, ..)| !lines.is_empty() && has_shape(&lines))
    {
        Some(&(_, name, remedy)) => Err(refusal(stream, name, expected, remedy)),
        None => Ok(()),
    }
}

/// Its rows would pass for a table of patterns.
pub fn refuse_off_target_input(stream: &Stream) -> Result<()> {
    let head = decoded_head(stream);
    let lines: Vec<&[u8]> = content_lines(&head).take(3).collect();
    if !shapes::is_cas_offinder_input(&lines) {
        return Ok(());
    }
    Err(Error::input(format_args!(
        "{}: this is Cas-OFFinder's input, not a file of patterns. List each guide with its PAM, such as NGG, and ask with {}, {}, {} and {}. Bulges are not searched.",
        stream.label,
        Setting::Iupac.mention(),
        Setting::Mismatches.mention(),
        Setting::ExactEnd.mention(),
        Setting::BothStrands.mention()
    )))
}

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
    match found {
        Some((name, remedy)) if name != expected => Err(refusal(stream, name, expected, remedy)),
        _ => Ok(()),
    }
}

fn refusal(stream: &Stream, name: &str, expected: &str, remedy: Remedy) -> Error {
    let remedy = match remedy {
        Do(step) => step.to_owned(),
        GoesWith(setting) => format!("it goes with {}", setting.mention()),
    };
    Error::input(format_args!(
        "{}: this is {name}, not {expected}; {remedy}",
        stream.label
    ))
}

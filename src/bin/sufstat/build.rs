use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Instant;

use clap::builder::PossibleValuesParser;
use indicatif::{HumanBytes, HumanCount};
use sufstat::{Builder, InputFormat, Source, parse_size};

use crate::console::Console;
use crate::failure::Outcome;
use crate::options::{output_path, parse_gap, parse_threads, shown};

const EXAMPLES: &str = "\
Examples:
  sufstat build hg38.fa.gz -o hg38.sfs --max-memory 2G
  sufstat build fly.fa -o fly.sfs --weights coverage.bw --within exons=exons.bed --gap 10:100
  sufstat build haplotypes/*.fa.gz --repetitive -o pangenome.sfs
  sufstat build --input-list assemblies.txt --qualify-names -o strains.sfs
  sufstat build virus.fa -o virus.sfs --variants samples.vcf.gz --z 64";

/// Index sequence files into one index file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// FASTA, FASTQ, 2bit, GenBank, EMBL, GFF3, plain or matrix files, compressed or not, or folders of them; - is standard input
    #[arg(required_unless_present = "input_list", value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// A file that lists more inputs: a path a line, or a name, a tab or comma, and a path
    #[arg(long, value_name = "FILE")]
    input_list: Option<PathBuf>,
    /// Name each record FILE#name, for assemblies whose contigs share names
    #[arg(long)]
    qualify_names: bool,
    /// Drop the - and . of an alignment; positions then count the letters that are left
    #[arg(long)]
    ungap: bool,
    /// The index to write, .sfs by habit
    #[arg(short, long, value_name = "INDEX", value_parser = output_path())]
    output: PathBuf,
    /// How letters match
    #[arg(long, value_parser = ["auto", "dna", "protein", "bytes"], default_value = "auto", ignore_case = true)]
    alphabet: String,
    /// The inputs' format [default: told from content]
    #[arg(long, value_parser = PossibleValuesParser::new(InputFormat::names()), value_name = "FORMAT", ignore_case = true)]
    input_format: Option<String>,

    /// Store consecutive and gapped for these distances; may be repeated
    #[arg(long, value_name = "A:B", value_parser = parse_gap, help_heading = "What to store")]
    gap: Vec<RangeInclusive<u64>>,
    /// Weigh the positions by bedGraph, wiggle, bigWig, a depth table or plain numbers
    #[arg(long, value_name = "FILE", help_heading = "What to store")]
    weights: Option<PathBuf>,
    /// Weigh the positions by their Phred scores
    #[arg(long, conflicts_with = "weights", help_heading = "What to store")]
    weights_from_quality: bool,
    /// The character that stands for quality 0; old Illumina files have 64 [default: 33]
    #[arg(long, value_name = "33|64", help_heading = "What to store")]
    quality_offset: Option<u8>,
    /// Store the moments of the weights up to this power [default: 2]
    #[arg(long, value_name = "R", help_heading = "What to store")]
    moments: Option<u32>,
    /// Store a set of intervals, and every statistic within it; may be repeated. For GFF3 or GTF,
    /// name the features' type: exons=genes.gff3:exon
    #[arg(long, value_name = "NAME=FILE.bed", value_parser = parse_set, help_heading = "What to store")]
    within: Vec<IntervalSet>,
    /// Take each block of a BED12 row as an interval of its own
    #[arg(long, help_heading = "What to store")]
    split: bool,
    /// Index a weighted sequence, where an occurrence has probability at least 1/Z
    #[arg(long, help_heading = "What to store")]
    z: Option<f64>,
    /// Make a weighted sequence of the input and these allele frequencies
    #[arg(long, value_name = "FILE.vcf", help_heading = "What to store")]
    variants: Option<PathBuf>,

    /// Store the answers of substrings with more than N occurrences a letter [default: log of the
    /// text's length to the base of the alphabet's size; with --repetitive, more the more the text repeats]
    #[arg(long, value_name = "N", help_heading = "Size and speed")]
    tau: Option<u64>,
    /// Sample every N-th position; smaller is faster to locate, and larger on disk
    #[arg(
        long,
        value_name = "N",
        default_value_t = 32,
        help_heading = "Size and speed"
    )]
    sample: u64,
    /// For many near copies of DNA, such as haplotypes: an index whose size follows what is new in
    /// them instead of their letters
    #[arg(long, help_heading = "Size and speed")]
    repetitive: bool,
    /// Store the letters too: 2 bits more a DNA letter, and much faster long patterns and extract
    #[arg(long, help_heading = "Size and speed")]
    keep_text: bool,
    /// Leave out the LCP array, which is small unless the text is very repetitive; `count --at` then
    /// reads each region's letters
    #[arg(long, help_heading = "Size and speed")]
    no_lcp: bool,

    /// The most resident memory, such as 96M or 3G; DNA needs 0.65 bytes a letter plus 24M
    /// [default: what is free]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Resources")]
    max_memory: Option<u64>,
    /// The most threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = parse_threads, help_heading = "Resources")]
    threads: Option<usize>,
    /// Where temporary files go [default: beside the index]
    #[arg(long, value_name = "DIR", help_heading = "Resources")]
    temp_dir: Option<PathBuf>,
}

#[derive(Clone)]
struct IntervalSet {
    name: String,
    file: PathBuf,
}

fn parse_set(text: &str) -> Result<IntervalSet, &'static str> {
    match text.split_once('=') {
        Some((name, file)) if !name.is_empty() && !file.is_empty() => Ok(IntervalSet {
            name: name.into(),
            file: file.into(),
        }),
        _ => Err("expected NAME=FILE.bed or NAME=FILE.gff3:TYPE, such as exons=exons.bed"),
    }
}

fn builder(args: Args, console: &Console) -> Outcome<Builder> {
    let mut builder = console
        .builder()
        .sample(args.sample)
        .lcp(!args.no_lcp)
        .repetitive(args.repetitive)
        .keep_text(args.keep_text)
        .qualify_names(args.qualify_names)
        .ungap(args.ungap)
        .split(args.split);
    if !args.alphabet.eq_ignore_ascii_case("auto") {
        builder = builder.alphabet(args.alphabet.parse()?);
    }
    if let Some(format) = args.input_format {
        builder = builder.input_format(format.parse()?);
    }
    for gap in args.gap {
        builder = builder.gap(gap);
    }
    if let Some(weights) = args.weights {
        builder = builder.weights_file(weights);
    }
    if let Some(moments) = args.moments {
        builder = builder.moments(moments);
    }
    for set in args.within {
        builder = builder.within(set.name, set.file);
    }
    if let Some(offset) = args.quality_offset {
        builder = builder.quality_offset(offset);
    }
    if let Some(z) = args.z {
        builder = builder.z(z);
    }
    if let Some(variants) = args.variants {
        builder = builder.variants(variants);
    }
    if let Some(tau) = args.tau {
        builder = builder.tau(tau);
    }
    if let Some(max_memory) = args.max_memory {
        builder = builder.max_memory(max_memory);
    }
    if let Some(threads) = args.threads {
        builder = builder.threads(threads);
    }
    if let Some(temp_dir) = args.temp_dir {
        builder = builder.temp_dir(temp_dir);
    }
    if args.weights_from_quality {
        builder = builder.weights_from_quality();
    }
    Ok(builder)
}

pub fn run(args: Args, console: &Console) -> Outcome {
    let started = Instant::now();
    let mut inputs: Vec<Source> = args.inputs.iter().map(Source::from).collect();
    if let Some(list) = &args.input_list {
        inputs.extend(Source::list(list)?);
    }
    let output = args.output.clone();
    let info = builder(args, console)?.build_file(inputs, &output)?.info();
    console.note(format_args!(
        "wrote {}: {} letters in {} record(s), {} ({:.2} bits a letter), {:.1} s{}",
        shown(&output),
        HumanCount(info.letters),
        HumanCount(info.records),
        HumanBytes(info.bytes),
        8.0 * info.bytes as f64 / info.letters as f64,
        started.elapsed().as_secs_f64(),
        peak_memory().map_or(String::new(), |bytes| format!(
            ", peak memory {}",
            HumanBytes(bytes)
        )),
    ));
    Ok(())
}

fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(
        status
            .split_once("VmHWM:")?
            .1
            .split_whitespace()
            .next()?
            .parse::<u64>()
            .ok()?
            * 1024,
    )
}

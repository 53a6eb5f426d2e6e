use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Instant;

use clap::ValueEnum;
use indicatif::{HumanBytes, HumanCount};
use sufstat::{Alphabet, Builder, InputFormat};

use crate::console::Console;
use crate::failure::Outcome;
use crate::options::{parse_gap, parse_threads, shown};

const EXAMPLES: &str = "\
Examples:
  sufstat build hg38.fa.gz -o hg38.sfs --max-memory 2G
  sufstat build fly.fa -o fly.sfs --weights coverage.bw --within exons=exons.bed --gap 10:100
  sufstat build virus.fa -o virus.sfs --variants samples.vcf.gz --z 64";

/// Index sequence files into one index file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// FASTA, FASTQ, plain or matrix files, compressed or not; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The index to write, .sfs by habit
    #[arg(short, long, value_name = "INDEX")]
    output: PathBuf,
    /// How letters match
    #[arg(long, value_enum, default_value_t = AlphabetName::Auto, ignore_case = true)]
    alphabet: AlphabetName,
    /// The inputs' format [default: told from content]
    #[arg(long, value_enum, value_name = "FORMAT", ignore_case = true)]
    input_format: Option<FormatName>,

    /// Store consecutive and gapped for these distances; may be repeated
    #[arg(long, value_name = "A:B", value_parser = parse_gap, help_heading = "What to store")]
    gap: Vec<RangeInclusive<u64>>,
    /// Weigh the positions by bedGraph, wiggle, bigWig or plain numbers
    #[arg(long, value_name = "FILE", help_heading = "What to store")]
    weights: Option<PathBuf>,
    /// Weigh the positions by their Phred+33 scores
    #[arg(long, conflicts_with = "weights", help_heading = "What to store")]
    weights_from_quality: bool,
    /// Store the moments of the weights up to this power [default: 2]
    #[arg(long, value_name = "R", help_heading = "What to store")]
    moments: Option<u32>,
    /// Store a set of intervals, and every statistic within it; may be repeated
    #[arg(long, value_name = "NAME=FILE.bed", value_parser = parse_set, help_heading = "What to store")]
    within: Vec<(String, PathBuf)>,
    /// Index a weighted sequence, where an occurrence has probability at least 1/Z
    #[arg(long, help_heading = "What to store")]
    z: Option<f64>,
    /// Make a weighted sequence of the input and these allele frequencies
    #[arg(long, value_name = "FILE.vcf", help_heading = "What to store")]
    variants: Option<PathBuf>,

    /// Store the answers of substrings with more than N occurrences a letter [default: log of the
    /// text's length to the base of the alphabet's size]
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

#[derive(Clone, Copy, ValueEnum)]
enum AlphabetName {
    Auto,
    Dna,
    Protein,
    Bytes,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    Fasta,
    Fastq,
    Plain,
    Matrix,
}

fn parse_set(text: &str) -> Result<(String, PathBuf), String> {
    let split = text
        .split_once('=')
        .filter(|(name, file)| !name.is_empty() && !file.is_empty());
    split
        .map(|(name, file)| (name.into(), file.into()))
        .ok_or_else(|| "expected NAME=FILE.bed, such as exons=exons.bed".into())
}

fn parse_size(text: &str) -> Result<u64, String> {
    let upper = text.trim().to_ascii_uppercase();
    let (number, unit) = upper.split_at(
        upper
            .find(|letter: char| letter.is_ascii_alphabetic())
            .unwrap_or(upper.len()),
    );
    let unit = unit
        .strip_suffix("IB")
        .or(unit.strip_suffix('B'))
        .unwrap_or(unit);
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|&known| known == unit);
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number >= 0.0 => {
            Ok((number * (1u64 << (10 * power)) as f64) as u64)
        }
        _ => Err("expected a size such as 96M or 3G, in powers of 1024".into()),
    }
}

fn builder(args: Args, console: &Console) -> Builder {
    let alphabet = match args.alphabet {
        AlphabetName::Auto => None,
        AlphabetName::Dna => Some(Alphabet::Dna),
        AlphabetName::Protein => Some(Alphabet::Protein),
        AlphabetName::Bytes => Some(Alphabet::Bytes),
    };
    let format = args.input_format.map(|format| match format {
        FormatName::Fasta => InputFormat::Fasta,
        FormatName::Fastq => InputFormat::Fastq,
        FormatName::Plain => InputFormat::Plain,
        FormatName::Matrix => InputFormat::Matrix,
    });
    let mut builder = console
        .builder()
        .sample(args.sample)
        .lcp(!args.no_lcp)
        .keep_text(args.keep_text);
    if let Some(alphabet) = alphabet {
        builder = builder.alphabet(alphabet);
    }
    if let Some(format) = format {
        builder = builder.input_format(format);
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
    for (name, bed) in args.within {
        builder = builder.within(name, bed);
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
        builder.weights_from_quality()
    } else {
        builder
    }
}

pub fn run(args: Args, console: &Console) -> Outcome {
    let started = Instant::now();
    let inputs = args.inputs.clone();
    let output = args.output.clone();
    let info = builder(args, console).build_file(inputs, &output)?.info();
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

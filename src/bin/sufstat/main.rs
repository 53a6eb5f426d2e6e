//! The `sufstat` command line: a file a command, over the library.

mod build;
mod console;
mod count;
mod extract;
mod failure;
mod flags;
mod frequent;
mod info;
mod join;
mod locate;
mod manual;
mod matching;
mod merge;
mod names;
mod options;
mod queries;
mod table;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use console::Console;
use failure::{Failure, Outcome};

const EXAMPLES: &str = "\
Examples:
  sufstat count genome.fa GATC TTAGGG        ask a small file directly
  sufstat build genome.fa.gz -o genome.sfs   index a large one once
  sufstat count genome.sfs -f patterns.txt --stats all

Results go to standard output, all else to standard error.
Exit status: 0 done, with or without matches; 1 failed; 2 wrong usage.";

/// Says how a pattern occurs in a genome or any text, in a time that does not grow with the
/// number of its occurrences
#[derive(Parser)]
#[command(name = "sufstat", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print no notes, warnings or progress; only errors
    #[arg(short, long, global = true, display_order = 900)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Build(build::Args),
    Count(count::Args),
    Locate(locate::Args),
    Extract(extract::Args),
    Frequent(frequent::Args),
    Join(join::Args),
    Merge(merge::Args),
    Names(names::Args),
    Info(info::Args),
    Verify(verify::Args),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

fn run(cli: Cli, words: &clap::ArgMatches, console: &Console) -> Outcome {
    match cli.command {
        Command::Build(args) => build::run(args, console),
        Command::Count(args) => count::run(args, words, console),
        Command::Locate(args) => locate::run(args, words, console),
        Command::Extract(args) => extract::run(args, console),
        Command::Frequent(args) => frequent::run(args, console),
        Command::Join(args) => join::run(args, console),
        Command::Merge(args) => merge::run(args, console),
        Command::Names(args) => names::run(args),
        Command::Info(args) => info::run(args, console),
        Command::Verify(args) => verify::run(args, console),
        Command::Completions(args) => manual::completions(args, Cli::command()),
        Command::Man(args) => manual::man(args, Cli::command()),
    }
}

fn main() -> ExitCode {
    let words = match Cli::command().try_get_matches() {
        Ok(words) => words,
        Err(help) if !help.use_stderr() => {
            return finish(help.print().map_err(Failure::Output), &Console::new(true));
        }
        Err(wrong) => wrong.exit(),
    };
    let cli = Cli::from_arg_matches(&words).unwrap_or_else(|wrong| wrong.exit());
    let console = Console::new(cli.quiet);
    finish(
        run(
            cli,
            words.subcommand().map_or(&words, |(_, words)| words),
            &console,
        ),
        &console,
    )
}

fn finish(outcome: Outcome, console: &Console) -> ExitCode {
    console.end_progress();
    match outcome {
        Err(failure) if !failure.is_closed_pipe() => {
            console.error(&failure);
            ExitCode::from(failure.exit_status())
        }
        _ => ExitCode::SUCCESS,
    }
}

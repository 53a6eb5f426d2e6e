//! The options that messages name.
//!
//! A message holds a *mention* of an option rather than its name, so that a Rust caller reads a
//! method, and a program over the library can show its own word for it.

use std::fmt;

/// Stands around a mention. Users' text cannot hold it, since `escape` rewrites control characters.
const MARK: char = '\u{1}';

macro_rules! settings {
    ($($variant:ident => $name:literal,)*) => {
        /// An option or a call that a message names. It prints as its name in this library.
        ///
        /// A program with other words for them gives those to
        /// [`Error::message_naming`](crate::Error::message_naming) and
        /// [`Builder::setting_names`](crate::Builder::setting_names).
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Setting {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Setting {
            /// Every setting, so that a program can check that it has a word for each.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

settings! {
    Alphabet => "Builder::alphabet",
    BytesAlphabet => "Builder::alphabet(Alphabet::Bytes)",
    PlainFormat => "Builder::input_format(InputFormat::Plain)",
    Tau => "Builder::tau",
    Sample => "Builder::sample",
    NoLcp => "Builder::lcp(false)",
    Gap => "Builder::gap",
    Weights => "Builder::weights_file",
    WeightsFromQuality => "Builder::weights_from_quality",
    Moments => "Builder::moments",
    Within => "Builder::within",
    WithinFeatures => "Builder::within_features",
    Split => "Builder::split",
    QualityOffset => "Builder::quality_offset",
    InputList => "Source::list",
    QualifyNames => "Builder::qualify_names",
    Z => "Builder::z",
    Variants => "Builder::variants",
    MaxMemory => "Builder::max_memory",
    Threads => "Builder::threads",
    TempDir => "Builder::temp_dir",
    Build => "Builder::build_file",
    Open => "Index::open",
    Verify => "Index::verify",
    RequestGap => "Request::gap",
    Iupac => "Matching::iupac",
    Mismatches => "Matching::mismatches",
    BothStrands => "Strands::Both",
    MergedStrands => "Strands::Merged",
    Partial => "PartWriter",
    PerDistance => "Breakdown::per_distance",
    Repetitive => "Builder::repetitive",
    KeepText => "Builder::keep_text",
    Circular => "Matching::circular",
    Amplicons => "Matching::amplicons",
    RequestWithin => "Request::within",
    Nonoverlapping => "Occurrences::nonoverlapping",
    PatternColumns => "Patterns::pattern_columns",
    ExactEnd => "Matching::exact_end",
    Ungap => "Builder::ungap",
    NameColumn => "Patterns::name_column",
    PatternFile => "Patterns::add_file",
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.name())
    }
}

impl Setting {
    /// What stands for this setting in a message, until `spell_out` names it.
    pub(crate) fn mention(self) -> String {
        format!("{MARK}{}{MARK}", self.name())
    }
}

/// `message` with a name in the place of each mention.
pub fn spell_out(message: &str, name_of: impl Fn(Setting) -> String) -> String {
    let mut spelled = String::new();
    for (index, piece) in message.split(MARK).enumerate() {
        let is_mention = index % 2 == 1;
        match Setting::ALL.iter().find(|known| known.name() == piece) {
            Some(&setting) if is_mention => spelled.push_str(&name_of(setting)),
            _ => spelled.push_str(piece),
        }
    }
    spelled
}

//! The flag for each option that the library's messages name.

use sufstat::Setting;

pub fn flag_of(setting: Setting) -> String {
    let flag = match setting {
        Setting::Alphabet => "--alphabet",
        Setting::BytesAlphabet => "--alphabet bytes",
        Setting::PlainFormat => "--input-format plain",
        Setting::Tau => "--tau",
        Setting::Sample => "--sample",
        Setting::NoLcp => "--no-lcp",
        Setting::Gap => "--gap",
        Setting::Weights => "--weights",
        Setting::WeightsFromQuality => "--weights-from-quality",
        Setting::Moments => "--moments",
        Setting::Within | Setting::RequestWithin => "--within",
        Setting::WithinFeatures => "--within NAME=FILE:TYPE",
        Setting::Split => "--split",
        Setting::QualityOffset => "--quality-offset",
        Setting::InputList => "--input-list",
        Setting::QualifyNames => "--qualify-names",
        Setting::Partial => "--partial",
        Setting::Z => "--z",
        Setting::Variants => "--variants",
        Setting::MaxMemory => "--max-memory",
        Setting::Threads => "--threads",
        Setting::TempDir => "--temp-dir",
        Setting::Build => "`sufstat build`",
        Setting::Open => "the commands that take INDEX",
        Setting::Verify => "`sufstat verify`",
        Setting::RequestGap => "--gap A:B",
        Setting::Iupac => "--iupac",
        Setting::Mismatches => "--mismatches",
        Setting::BothStrands => "--both-strands",
        Setting::MergedStrands => "--merge-strands",
        Setting::PerDistance => "--per-distance",
        Setting::Repetitive => "--repetitive",
        Setting::KeepText => "--keep-text",
        Setting::ExactEnd => "--exact-end",
        Setting::Ungap => "--ungap",
        Setting::Circular => "--circular",
        Setting::Amplicons => "--amplicons",
        Setting::Nonoverlapping => "--nonoverlapping",
        Setting::PatternColumns => "--pattern-column",
        Setting::NameColumn => "--name-column",
        Setting::PatternFile => "-f",
        _ => return setting.to_string(),
    };
    flag.into()
}

#[test]
fn every_setting_has_a_flag() {
    for &setting in Setting::ALL {
        assert_ne!(flag_of(setting), setting.to_string());
    }
}

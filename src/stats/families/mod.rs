//! The list of all families.

use super::Family;

/// Declares each file as a module, and lists its summary. `cargo fmt` does not follow a macro to
/// the files, so format them with `rustfmt --edition 2024 src/stats/families/*.rs`.
macro_rules! families {
    ($($file:ident::$summary:ident,)*) => {
        $(pub mod $file;)*

        /// In the order in which `Request::all` gives them.
        pub const FAMILIES: &[&Family] = &[$(Family::of::<$file::$summary>(),)*];
    };
}

families! {
    count::Count,
    overlap::Overlap,
    ends::Ends,
    records::InRecords,
    files::InFiles,
    spacing::Spacing,
    utility::Utility,
    spread::Spread,
    moment::Moment,
    probability::Probability,
}

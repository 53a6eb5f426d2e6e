//! The reader of variants.

mod frequency;
pub mod vcf;

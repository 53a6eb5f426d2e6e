//! The processor, memory and temporary files. All `unsafe` code is in `cpu` and `map`.

pub mod atomic;
pub mod cpu;
pub mod earned;
pub mod heap;
pub mod map;
pub mod memory;
pub mod spool;
pub mod stretches;

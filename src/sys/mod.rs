//! The processor and the operating system. All `unsafe` code is in `cpu` and `map`.

pub mod cpu;
pub mod map;
pub mod memory;

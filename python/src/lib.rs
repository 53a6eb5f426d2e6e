//! The native half of the Python package: it turns Python's values into the library's, and back.
//!
//! `sufstat/_native.pyi` has its types, and the modules beside that are what users call.

mod ask;
mod build;
mod column;
mod errors;
mod index;
mod job;
mod names;
mod options;
mod pools;
mod rows;
mod supply;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::ask::{Batches, frequent, locate, stats};
    #[pymodule_export]
    use crate::build::{build, join};
    #[pymodule_export]
    use crate::column::{Column, stream};
    #[pymodule_export]
    use crate::index::Index;
    #[pymodule_export]
    use crate::supply::Supply;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

//! A finished column, and tables as Arrow's C interface gives them.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{
    Array, ArrayIterator, ArrayRef, Float64Array, Int64Array, LargeStringArray, StructArray,
};
use arrow_schema::{DataType, Field};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyList, PyTuple};
use pyo3_arrow::ffi::{to_array_pycapsules, to_stream_pycapsule};

#[pyclass(frozen, module = "sufstat._native")]
pub struct Column {
    #[pyo3(get)]
    name: String,
    cells: ArrayRef,
}

impl Column {
    pub fn of(name: &str, cells: ArrayRef) -> Self {
        let name = name.to_owned();
        Self { name, cells }
    }

    fn field(&self) -> Field {
        Field::new(&self.name, self.cells.data_type().clone(), true)
    }
}

#[pymethods]
impl Column {
    /// For unpickling.
    #[new]
    fn new(name: &str, kind: &str, values: Bound<'_, PyList>) -> PyResult<Self> {
        let cells: ArrayRef = match kind {
            "int" => Arc::new(Int64Array::from(values.extract::<Vec<Option<i64>>>()?)),
            "float" => Arc::new(Float64Array::from(values.extract::<Vec<Option<f64>>>()?)),
            _ => Arc::new(LargeStringArray::from(
                values.extract::<Vec<Option<String>>>()?,
            )),
        };
        Ok(Self::of(name, cells))
    }

    #[getter]
    fn kind(&self) -> &'static str {
        match self.cells.data_type() {
            DataType::Int64 => "int",
            DataType::Float64 => "float",
            _ => "str",
        }
    }

    fn __len__(&self) -> usize {
        self.cells.len()
    }

    fn values<'py>(
        &self,
        py: Python<'py>,
        start: usize,
        end: usize,
    ) -> PyResult<Bound<'py, PyList>> {
        let end = end.min(self.cells.len());
        let start = start.min(end);
        let cells = self.cells.slice(start, end - start);
        match cells.data_type() {
            DataType::Int64 => PyList::new(py, cells.as_primitive::<Int64Type>()),
            DataType::Float64 => PyList::new(py, cells.as_primitive::<Float64Type>()),
            _ => PyList::new(py, cells.as_string::<i64>()),
        }
    }

    fn array<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyCapsule>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let field = self.field().into();
        Ok(to_array_pycapsules(
            py,
            field,
            &self.cells,
            requested_schema,
        )?)
    }
}

#[pyfunction]
pub fn stream<'py>(
    py: Python<'py>,
    columns: Vec<PyRef<'py, Column>>,
    requested_schema: Option<Bound<'py, PyCapsule>>,
) -> PyResult<Bound<'py, PyCapsule>> {
    let fields = columns.iter().map(|column| column.field()).collect();
    let cells = columns.iter().map(|column| column.cells.clone()).collect();
    let table = StructArray::try_new(fields, cells, None);
    let table = table.map_err(|cause| PyValueError::new_err(cause.to_string()))?;
    let field = Field::new("", table.data_type().clone(), false);
    let reader = ArrayIterator::new([Ok(Arc::new(table) as ArrayRef)], field.into());
    Ok(to_stream_pycapsule(py, Box::new(reader), requested_schema)?)
}

//! Tables of times, from and to arrays and files.

use std::path::PathBuf;

use edgeskip::files::{self, ReadOptions};
use numpy::{
    PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods,
};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyDict;

use crate::call::{exception, issue_warnings, run};
use crate::keywords::{Keywords, parse};

#[pyclass(frozen, module = "edgeskip._core")]
pub struct Table(pub edgeskip::Table);

#[pymethods]
impl Table {
    /// A row a job. Without names, jobs are `j1`, `j2`, … and machines `m1`, `m2`, …
    #[new]
    #[pyo3(signature = (source, times, names = None, unit = None))]
    fn new(
        py: Python<'_>,
        source: &str,
        times: PyReadonlyArray2<'_, f64>,
        names: Option<(Vec<PyBackedStr>, Vec<PyBackedStr>)>,
        unit: Option<&str>,
    ) -> PyResult<Self> {
        let (rows, columns, times) = (times.shape()[0], times.shape()[1], cells(&times)?);
        let table = run(py, || match &names {
            Some((jobs, machines)) => edgeskip::Table::called(source, jobs, machines, times),
            None => {
                edgeskip::Table::called(source, numbered('j', rows), numbered('m', columns), times)
            }
        });
        Self::in_unit(py, table?, unit)
    }

    #[staticmethod]
    fn from_long(
        py: Python<'_>,
        source: &str,
        long: Long<'_>,
        unit: Option<&str>,
    ) -> PyResult<Self> {
        let rows = long.rows();
        Self::in_unit(py, run(py, || edgeskip::Table::from_long(source, rows))?, unit)
    }

    #[staticmethod]
    fn read(py: Python<'_>, paths: Vec<PathBuf>, options: Bound<'_, PyDict>) -> PyResult<Self> {
        let keywords = Keywords::new(&options)?;
        let mut reading = ReadOptions::default();
        reading.transpose = keywords.take("transpose", "True or False")?.unwrap_or_default();
        reading.shape = keywords.take("shape", "a tuple of jobs and machines")?;
        reading.decimal = keywords.choice("decimal")?;
        reading.encoding = keywords.take("encoding", "a name")?;
        reading.clock = keywords.choice("clock")?;
        reading.unit = keywords.choice("unit")?;
        reading.sheet = keywords.take("sheet", "a name")?;
        issue_warnings(py, run(py, || files::read_tables(&paths, &reading))?).map(Self)
    }

    #[staticmethod]
    fn generate(py: Python<'_>, options: Bound<'_, PyDict>) -> PyResult<Self> {
        let keywords = Keywords::new(&options)?;
        let jobs = keywords.count("jobs")?.unwrap_or_default();
        let machines = keywords.count("machines")?.unwrap_or_default();
        let (family, seed) = (keywords.choice("family")?.unwrap_or_default(), keywords.seed()?);
        run(py, || edgeskip::generate(jobs, machines, family, seed)).map(Self)
    }

    fn perturb(&self, py: Python<'_>, options: Bound<'_, PyDict>) -> PyResult<Self> {
        let keywords = Keywords::new(&options)?;
        let noise = keywords.choice("noise")?.unwrap_or(edgeskip::Noise::Iid);
        let (eta, seed) = (keywords.number("eta")?.unwrap_or(1.0), keywords.seed()?);
        let prediction = run(py, || edgeskip::perturb(&self.0, noise, eta, seed))?;
        Ok(Self::of(&prediction))
    }

    fn jobs(&self) -> Vec<&str> {
        self.0.jobs().collect()
    }

    fn machines(&self) -> Vec<&str> {
        self.0.machines().collect()
    }

    fn unit(&self) -> Option<String> {
        self.0.unit().map(|unit| unit.to_string())
    }

    fn warn_of_doubts(&self, py: Python<'_>) -> PyResult<()> {
        crate::call::warn(py, &self.0.doubts())
    }

    /// An empty cell is infinite.
    fn times<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<f64>>> {
        array(py, &self.0)
    }

    /// Whether its names are just those that an array gets.
    fn is_numbered(&self) -> bool {
        let is = |prefix| {
            move |(name, number): (&str, usize)| {
                name.strip_prefix(prefix).is_some_and(|digits| digits.parse() == Ok(number))
            }
        };
        self.0.jobs().zip(1..).all(is('j')) && self.0.machines().zip(1..).all(is('m'))
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let arguments = ("the table", self.times(py)?, (self.jobs(), self.machines()), self.unit());
        Ok(arguments.into_pyobject(py)?.into_any())
    }
}

impl Table {
    pub fn of(table: &edgeskip::Table) -> Self {
        Self(table.clone())
    }

    fn in_unit(py: Python<'_>, table: edgeskip::Table, unit: Option<&str>) -> PyResult<Self> {
        let Some(unit) = unit else { return Ok(Self(table)) };
        table.in_unit(parse(py, unit)?).map(Self).map_err(|error| exception(py, &error))
    }

    /// As a prediction or as bids.
    pub fn to<T: From<edgeskip::Table>>(&self) -> T {
        self.0.clone().into()
    }
}

#[pyfunction]
pub fn seconds_in(py: Python<'_>, unit: &str) -> PyResult<f64> {
    parse(py, unit).map(edgeskip::TimeUnit::seconds)
}

/// Each table of a folder, with its name.
#[pyfunction]
pub fn read_folder(py: Python<'_>, folder: PathBuf) -> PyResult<Vec<(String, Table)>> {
    let tables =
        issue_warnings(py, run(py, || files::read_folder(folder, &ReadOptions::default()))?)?;
    Ok(tables.into_iter().map(|(name, table)| (name, Table(table))).collect())
}

/// Columns of jobs, machines and times.
#[derive(FromPyObject)]
pub struct Long<'py>(Coded<'py>, Coded<'py>, PyReadonlyArray1<'py, f64>);

/// A column of names, as the distinct ones and an index into them for each row.
type Coded<'py> = (Vec<String>, PyReadonlyArray1<'py, isize>);

impl Long<'_> {
    /// The rows, copied so that Python may change its arrays meanwhile.
    pub fn rows(&self) -> impl Iterator<Item = (&str, &str, f64)> + Send {
        fn decoded<'a>((names, codes): &'a Coded<'_>) -> impl Iterator<Item = &'a str> + Send {
            let name = |code: isize| names.get(code as usize).map_or("", String::as_str);
            codes.as_array().to_vec().into_iter().map(name)
        }
        let times = self.2.as_array().to_vec().into_iter().map(time_of);
        let names = decoded(&self.0).zip(decoded(&self.1));
        names.zip(times).map(|((job, machine), time)| (job, machine, time))
    }
}

pub fn array<'py>(py: Python<'py>, table: &edgeskip::Table) -> PyResult<Bound<'py, PyArray2<f64>>> {
    PyArray1::from_vec(py, table.to_vec()).reshape([table.jobs().len(), table.machines().len()])
}

/// The cells row by row, whatever their order in memory.
pub fn cells(array: &PyReadonlyArray2<'_, f64>) -> PyResult<Vec<f64>> {
    // Dask unpickles arrays in place, at any offset of a message.
    if !array.is_aligned() {
        return cells(&array.call_method0("copy")?.extract()?);
    }
    let (array, mut cells) = (array.as_array(), Vec::new());
    cells.try_reserve_exact(array.len()).map_err(|_| PyMemoryError::new_err(()))?;
    match array.as_slice() {
        Some(contiguous) => cells.extend(contiguous.iter().copied().map(time_of)),
        None => array.iter().for_each(|&cell| cells.push(time_of(cell))),
    }
    Ok(cells)
}

/// An empty cell is NaN to pandas, and infinite to the library.
fn time_of(cell: f64) -> f64 {
    if cell.is_nan() { f64::INFINITY } else { cell }
}

fn numbered(prefix: char, count: usize) -> impl Iterator<Item = String> {
    (1..=count).map(move |number| format!("{prefix}{number}"))
}

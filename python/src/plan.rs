//! A plan, and all that is done with one.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use edgeskip::files::{Format, ReadOptions, read_withdrawals};
use edgeskip::{Monitor, Withdrawal};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyDict;
use serde_json::json;

use crate::call::{Call, issue_warnings, run, warn};
use crate::forms::{self, Forms, columns, forms, written};
use crate::keywords::Keywords;
use crate::outcome::Outcome;
use crate::spelling::KEYWORDS;
use crate::table::Table;

/// A job or all of them, and a machine.
type Withdrawn = (Option<String>, String);

#[pyclass(frozen, module = "edgeskip._core")]
pub struct Plan(edgeskip::Plan);

#[pymethods]
impl Plan {
    /// From the text of a plan file.
    #[new]
    fn new(py: Python<'_>, text: &str) -> PyResult<Self> {
        run(py, || edgeskip::Plan::from_json(text)).map(Self)
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        run(py, || edgeskip::Plan::load(path)).map(Self)
    }

    #[staticmethod]
    fn make(py: Python<'_>, prediction: &Table, options: Bound<'_, PyDict>) -> PyResult<Self> {
        let call = Call::new();
        let options = Keywords::new(&options)?.into_plan_options(&call)?;
        let plan = call.run(py, || edgeskip::Plan::new(&prediction.to(), &options))?;
        warn(py, &plan.warnings()).map(|()| Self(plan))
    }

    /// The small plan whose prices all the parts of a batch share.
    #[staticmethod]
    fn make_model(py: Python<'_>, sample: &Table, options: Bound<'_, PyDict>) -> PyResult<Self> {
        let call = Call::new();
        let options =
            Keywords::new(&options)?.into_plan_options(&call)?.monitor(Monitor::default());
        call.run(py, || edgeskip::Plan::for_parts(&sample.to(), &options)).map(Self)
    }

    fn part_targets(&self, py: Python<'_>, prediction: &Table) -> PyResult<Vec<usize>> {
        run(py, || self.0.part_targets(&prediction.to()))
    }

    fn restore_part(
        &self,
        py: Python<'_>,
        prediction: &Table,
        targets: Vec<usize>,
    ) -> PyResult<Self> {
        run(py, || self.0.part(&prediction.to(), &targets)).map(Self)
    }

    fn __getnewargs__(&self, py: Python<'_>) -> PyResult<(String,)> {
        Ok((self.__getitem__(py, "file")?,))
    }

    fn __getitem__(&self, py: Python<'_>, form: &str) -> PyResult<String> {
        let Self(plan) = self;
        run(py, || match form {
            "text" => Ok(KEYWORDS.apply(plan)),
            "json" => Ok(written(|out| plan.write_full_json(out))),
            "file" => Ok(written(|out| plan.write_json(out))),
            "outlook" => Ok(forms::json(&plan.outlook())),
            "head" => Ok(forms::json(&json!({
                "mechanism": plan.mechanism(),
                "reason": plan.reason(),
                "digest": plan.digest(),
                "guarantee": plan.guarantee(),
                "conditions": plan.conditions(),
                "lower_bound": plan.lower_bound(),
                "unit": plan.unit(),
                "currency": plan.currency(),
                "owners": plan.owners().collect::<Vec<_>>(),
            }))),
            _ => Err(forms::unknown(form)),
        })
    }

    fn prediction(&self) -> Table {
        Table::of(self.0.prediction())
    }

    fn targets(&self) -> Vec<Option<&str>> {
        self.0.targets().collect()
    }

    fn weights(&self, py: Python<'_>) -> PyResult<Option<Table>> {
        run(py, || match self.0.weights() {
            Err(edgeskip::Error::Request(_)) => Ok(None),
            weights => weights.map(|it| Some(Table(it))),
        })
    }

    fn write_bid_sheets(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        as_workbooks: bool,
    ) -> PyResult<()> {
        run(py, || {
            self.0
                .write_bid_sheets_as(folder, if as_workbooks { Format::Xlsx } else { Format::Csv })
        })
    }

    fn award(&self, py: Python<'_>, bids: &Table, withdrawn: Vec<Withdrawn>) -> PyResult<Outcome> {
        let withdrawal = |(job, machine): Withdrawn| match job {
            Some(job) => Withdrawal::of_bid(job, machine),
            None => Withdrawal::of_machine(machine),
        };
        let withdrawals: Vec<Withdrawal> = withdrawn.into_iter().map(withdrawal).collect();
        run(py, || self.0.award_without(&bids.to(), &withdrawals)).map(Outcome)
    }

    #[staticmethod]
    fn read_withdrawals(py: Python<'_>, path: PathBuf) -> PyResult<Vec<Withdrawn>> {
        let read =
            issue_warnings(py, run(py, || read_withdrawals(path, &ReadOptions::default()))?)?;
        Ok(read.into_iter().map(|it| (it.job, it.machine)).collect())
    }

    /// The columns of the awarded jobs among those that `bids` has rows for.
    fn award_part<'py>(&self, py: Python<'py>, bids: &Table) -> PyResult<Bound<'py, PyDict>> {
        let jobs = run(py, || self.0.award_part(&bids.to()))?;
        columns!(py, jobs.into_iter().flatten(), [job, machine, time, payment, target])
    }

    fn job_keys(&self, py: Python<'_>, jobs: Vec<String>) -> PyResult<Vec<usize>> {
        run(py, || self.0.job_keys(&jobs))
    }

    fn audit(&self, py: Python<'_>, bids: &Table, options: Bound<'_, PyDict>) -> PyResult<Forms> {
        let (call, seed) = (Call::new(), Keywords::new(&options)?.seed()?);
        let monitor = call.monitor.clone();
        call.run(py, || Ok(forms(&self.0.audit(&bids.to(), seed, &monitor)?)))
    }

    fn worst_case(&self, py: Python<'_>) -> PyResult<(Forms, Table)> {
        run(py, || self.0.worst_case().map(|worst| (forms(&worst), Table::of(&worst.bids))))
    }
}

#[pyfunction]
pub fn parts_of(jobs: Vec<PyBackedStr>, parts: NonZeroUsize) -> Vec<usize> {
    jobs.iter().map(|job| edgeskip::Plan::part_of(job, parts)).collect()
}

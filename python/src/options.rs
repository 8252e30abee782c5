//! Keyword arguments as the options of a plan.

use std::path::PathBuf;

use edgeskip::files::{ReadOptions, read_schedule};
use edgeskip::{PlanOptions, Reference, Schedule};
use pyo3::prelude::*;

use crate::call::{Call, issue_warnings, run};
use crate::keywords::{Keywords, parse};
use crate::mechanism::design;

#[derive(FromPyObject)]
enum GivenReference {
    NameOrPath(PathBuf),
    Pairs(Vec<(String, String)>),
}

impl Keywords<'_> {
    /// The options of a plan, which must be all that is left.
    pub fn into_plan_options(self, call: &Call) -> PyResult<PlanOptions> {
        let mut options = PlanOptions::default();
        if let Some(mechanism) = self.take("mechanism", "a name or a function")? {
            options.mechanism = design(&mechanism, call)?;
        }
        options.reference = self.reference()?;
        for name in PlanOptions::parameter_names() {
            if let Some(value) = self.number(name)? {
                options = options.parameter(name, value);
            }
        }
        options.reserve = self.number("reserve")?;
        options.rate = self.number("rate")?;
        options.effort = self.count("effort")?;
        options.seed = self.seed()?;
        options.monitor = call.monitor.clone();
        self.finish().map(|()| options)
    }

    fn reference(&self) -> PyResult<Option<Reference>> {
        let py = self.py();
        let path = match self.take("reference", "a name, a path or a schedule")? {
            None => return Ok(None),
            Some(GivenReference::NameOrPath(path)) => path,
            Some(GivenReference::Pairs(pairs)) => {
                return Ok(Some(Reference::Given(Schedule::new(pairs))));
            }
        };
        match parse(py, &path.to_string_lossy()) {
            Err(_) if path.exists() || path.extension().is_some() => {
                let schedule = run(py, || read_schedule(path, &ReadOptions::default()))?;
                Ok(Some(Reference::Given(issue_warnings(py, schedule)?)))
            }
            named => named.map(Some),
        }
    }
}

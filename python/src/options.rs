//! Keyword arguments as the options of a plan.

use std::path::PathBuf;

use edgeskip::files::{ReadOptions, parse_fleet, read_fleet, read_schedule};
use edgeskip::{Fleet, PlanOptions, Rate, Reference, Schedule};
use pyo3::prelude::*;

use crate::call::{Call, issue_warnings, run};
use crate::keywords::{Keywords, parse};
use crate::mechanism::design;

#[derive(FromPyObject)]
enum GivenReference {
    NameOrPath(PathBuf),
    Pairs(Vec<(String, String)>),
}

#[derive(FromPyObject)]
enum GivenFleet {
    File(PathBuf),
    /// What messages call it, and its CSV.
    Text(String, String),
}

#[derive(FromPyObject)]
enum GivenRate {
    Text(String),
    Number(f64),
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
        options = match self.take("rate", "a number, or text such as \"$45/h\"")? {
            Some(GivenRate::Text(text)) => options.rate(parse::<Rate>(self.py(), &text)?),
            Some(GivenRate::Number(rate)) => options.rate(rate),
            None => options,
        };
        options.unit = self.choice("unit")?;
        options.fleet = self.fleet()?;
        options.effort = self.count("effort")?;
        options.seed = self.seed()?;
        options.monitor = call.monitor.clone();
        self.finish().map(|()| options)
    }

    pub fn fleet(&self) -> PyResult<Option<Fleet>> {
        let Some(given) = self.take("fleet", "a path or a table")? else { return Ok(None) };
        let fleet = run(self.py(), || match given {
            GivenFleet::File(path) => read_fleet(path, &ReadOptions::default()),
            GivenFleet::Text(source, text) => parse_fleet(&source, &text),
        });
        issue_warnings(self.py(), fleet?).map(Some)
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

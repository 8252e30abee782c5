//! Opening a plan file, which may be damaged or forged.

use std::borrow::Cow;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use serde::Deserialize;

use super::{FORMAT, File, Job, Kind};
use crate::files::Document;
use crate::plan::{Certified, Contents};
use crate::rule::{Rule, Scoring, Tiers};
use crate::solver::{Assignment, PricedBound};
use crate::table::{EMPTY, Matrix, Names};
use crate::text::quoted;
use crate::{Error, Plan, Result, Table};

impl Plan {
    /// Opens a plan file; `-` is standard input. One that does not match its own digest is refused.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Unchecked::parse(&Document::read(path)?)?.checked()
    }

    /// As [`Plan::load`], from the text of a plan file.
    pub fn from_json(text: &str) -> Result<Self> {
        Unchecked::parse(&Document::new("the plan", text))?.checked()
    }
}

/// A plan file that is well formed, but may have been altered.
pub(crate) struct Unchecked {
    pub plan: Plan,
    pub stated_digest: String,
}

impl Unchecked {
    pub fn parse(Document { source, text }: &Document) -> Result<Self> {
        #[derive(Deserialize)]
        struct Version {
            format: u64,
        }
        let file = serde_json::from_str::<File<'_>>(text);
        let format = file
            .as_ref()
            .map(|file| file.format)
            .or_else(|_| serde_json::from_str::<Version>(text).map(|version| version.format));
        let cause = match (file, format) {
            (Ok(file), Ok(FORMAT)) => return file.into_plan(source),
            (_, Ok(format)) if format > FORMAT => {
                format!(
                    "the plan has format {format}, and this edgeskip reads up to format {FORMAT}; \
                     a newer one will open it"
                )
            }
            (Err(error), _) => format!("this is not a plan file, or it is damaged: {error}"),
            _ => "the plan is damaged: there is no format 0".to_owned(),
        };
        Err(Error::input(source, cause))
    }

    fn checked(self) -> Result<Plan> {
        if self.plan.digest() != self.stated_digest {
            let cause = "the plan does not match its digest: it is damaged, or was changed \
                         after it was made";
            return Err(Error::input(&self.plan.0.prediction.source, cause));
        }
        Ok(self.plan)
    }
}

impl File<'_> {
    fn into_plan(self, source: &str) -> Result<Unchecked> {
        let damaged = |cause: String| Error::input(source, format!("the plan is damaged: {cause}"));
        self.check_numbers().map_err(damaged)?;
        let times = self
            .jobs
            .iter()
            .flat_map(|job| &job.predicted)
            .map(|time| time.unwrap_or(EMPTY))
            .collect();
        let table =
            Table::called(source, self.jobs.iter().map(|job| &job.job), &self.machines, times)?;
        let Table { jobs, machines, .. } = &table;
        let by_name = |numbers: &[f64]| {
            machines.positions().iter().map(|&position| numbers[position as usize]).collect()
        };

        let reference = self.schedule(&table, |job| &job.reference, false).map_err(damaged)?;
        let deals = !matches!(self.rule, Kind::Fixed);
        let targets = self.schedule(&table, |job| &job.target, deals).map_err(damaged)?;
        let scoring = match &self.rule {
            Kind::Weighted { .. } => {
                let par = self.jobs.iter().flat_map(|job| job.par.iter().copied()).collect();
                Scoring::Weighted(Matrix::new(machines.len(), par).in_name_order(jobs, machines))
            }
            Kind::Tiered { bound, prices } => {
                Scoring::Tiered(Tiers { bound: *bound, prices: by_name(prices) })
            }
            Kind::Fixed => Scoring::Fixed,
        };
        let prices = if let Kind::Weighted { prices } = &self.rule {
            prices.as_deref().map(by_name)
        } else {
            None
        };
        let rule =
            Rule { prices, reserve: self.reserve, ..Rule::new(&table.times, targets, scoring) };
        let Self { mechanism, reason, settings, guarantee, .. } = self;
        let contents = Contents {
            certificate: PricedBound {
                value: self.certificate.bound,
                prices: by_name(&self.certificate.prices),
            },
            prediction: table.into(),
            certified: Certified { mechanism, reason, settings, rule, guarantee },
            rate: self.rate,
            reference,
            lower_bound: self.lower_bound,
            by_search: self.certificate.by_search,
            origin: None,
            digest: OnceLock::new(),
            outlook: OnceLock::new(),
        };
        Ok(Unchecked { plan: Plan(Arc::new(contents)), stated_digest: self.digest })
    }

    /// Every list has the right length, and no number can break the arithmetic.
    fn check_numbers(&self) -> Result<(), String> {
        let machines = self.machines.len();
        let check =
            |what: &dyn Fn() -> String, numbers: &[f64], length: usize, least: f64, most: f64| {
                if numbers.len() != length {
                    return Err(format!("{} has {} numbers, not {length}", what(), numbers.len()));
                }
                let stray = numbers
                    .iter()
                    .find(|number| number.is_sign_negative() || !(least..=most).contains(*number));
                stray.map_or(Ok(()), |number| {
                    Err(format!("{} holds {number:?}, which is out of range", what()))
                })
            };
        let named = |name: &'static str| move || format!("\"{name}\"");
        check(&named("rate"), &[self.rate], 1, 1e-100, 1e100)?;
        check(&named("reserve"), &[self.reserve.unwrap_or(1.0)], 1, 1.0, 1e12)?;
        let settings = self.settings.named().map(|(_, value)| value.unwrap_or(1.0));
        check(&named("settings"), &settings, settings.len(), 0.0, 1e12)?;
        check(&named("certificate"), &self.certificate.prices, machines, 1e-100, 1e100)?;
        check(&named("certificate"), &[self.certificate.bound], 1, 0.0, 1e120)?;
        if let Kind::Tiered { prices, .. } | Kind::Weighted { prices: Some(prices) } = &self.rule {
            check(&named("rule"), prices, machines, 1e-100, 1e100)?;
        }
        if let Kind::Tiered { bound, .. } = &self.rule {
            check(&named("rule"), &[*bound], 1, 0.0, 1e120)?;
        }
        let par_times = if matches!(self.rule, Kind::Weighted { .. }) { machines } else { 0 };
        self.jobs.iter().try_for_each(|job| {
            if job.predicted.len() != machines {
                return Err(format!(
                    "job {} has {} predicted times, not {machines}",
                    quoted(&job.job),
                    job.predicted.len()
                ));
            }
            check(
                &|| format!("\"par\" of job {}", quoted(&job.job)),
                &job.par,
                par_times,
                1e-130,
                1e130,
            )
        })
    }

    /// The machines that `field` names, each of which must have an estimate for its job. If `deals`,
    /// a job with no estimate at all may have any machine.
    fn schedule(
        &self,
        table: &Table,
        field: impl for<'j> Fn(&'j Job<'j>) -> &'j Option<Cow<'j, str>>,
        deals: bool,
    ) -> Result<Assignment, String> {
        let machines: &Names = &table.machines;
        let mut schedule = Assignment::empty(self.jobs.len());
        for (entry, job) in self.jobs.iter().zip(table.jobs.listed()) {
            let Some(name) = field(entry) else { continue };
            let is_dealt = || deals && entry.predicted.iter().all(Option::is_none);
            let machine = machines
                .find(name)
                .filter(|&machine| table.times.at(job, machine) != EMPTY || is_dealt());
            let unknown = || {
                format!("job {} has no estimate on a machine {}", quoted(&entry.job), quoted(name))
            };
            schedule.set(job, machine.ok_or_else(unknown)?);
        }
        Ok(schedule)
    }
}

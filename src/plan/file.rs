//! The plan file: JSON, with a line for each job. `docs/plans.md` describes it.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Certified, Contents, Plan};
use crate::files::{Document, write_whole};
use crate::guarantee::Guarantee;
use crate::mechanism::Settings;
use crate::rule::{Rule, Scoring, Tiers};
use crate::solver::{Assignment, PricedBound};
use crate::table::{EMPTY, Matrix, Names};
use crate::text::quoted;
use crate::{Error, Result, Table};

/// The version of the format that is written. Every earlier one must keep opening.
pub(super) const FORMAT: u64 = 1;

/// Lists of numbers follow the order of `machines`.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File<'a> {
    format: u64,
    digest: String,
    mechanism: String,
    reason: Option<String>,
    settings: Settings,
    reserve: Option<f64>,
    rate: f64,
    guarantee: Guarantee,
    lower_bound: f64,
    machines: Vec<String>,
    certificate: Certificate,
    rule: Kind,
    #[serde(borrow)]
    jobs: Vec<Job<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Certificate {
    bound: f64,
    prices: Vec<f64>,
    by_search: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
enum Kind {
    Weighted {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        prices: Option<Vec<f64>>,
    },
    Tiered {
        bound: f64,
        prices: Vec<f64>,
    },
    Fixed,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Job<'a> {
    #[serde(borrow)]
    job: Cow<'a, str>,
    reference: Option<Cow<'a, str>>,
    target: Option<Cow<'a, str>>,
    predicted: Vec<Option<f64>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    par: Vec<f64>,
}

impl Plan {
    /// Opens a plan file; `-` is standard input. One that does not match its own digest is refused.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Unchecked::parse(&Document::read(path)?)?.checked()
    }

    /// As [`Plan::load`], from the text of a plan file.
    pub fn from_json(text: &str) -> Result<Self> {
        Unchecked::parse(&Document::new("the plan", text))?.checked()
    }

    /// Writes the plan file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_whole(path, |out| self.write_json(out))
    }

    /// Writes the text of the plan file.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let Contents { prediction, certified, certificate, .. } = &*self.0;
        let listed = |numbers: &[f64]| {
            prediction.machines.listed().map(|machine| numbers[machine]).collect::<Vec<_>>()
        };
        let head = serde_json::to_string_pretty(&File {
            format: FORMAT,
            digest: self.digest().to_owned(),
            mechanism: certified.mechanism.clone(),
            reason: certified.reason.clone(),
            settings: certified.settings,
            reserve: certified.rule.reserve,
            rate: self.0.rate,
            guarantee: certified.guarantee,
            lower_bound: self.0.lower_bound,
            machines: prediction.machines().map(str::to_owned).collect(),
            certificate: Certificate {
                bound: certificate.value,
                prices: listed(&certificate.prices),
                by_search: self.0.by_search,
            },
            rule: match &certified.rule.scoring {
                Scoring::Weighted(_) => {
                    Kind::Weighted { prices: certified.rule.prices.as_deref().map(listed) }
                }
                Scoring::Tiered(tiers) => {
                    Kind::Tiered { bound: tiers.bound, prices: listed(&tiers.prices) }
                }
                Scoring::Fixed => Kind::Fixed,
            },
            jobs: Vec::new(),
        })?;
        // The jobs go into the empty list that ends the head, a batch at a time.
        out.write_all(head.trim_end_matches([']', '\n', '}']).as_bytes())?;
        let line = |position: usize| {
            let job = prediction.jobs.index_at(position);
            let name = |machine: Option<usize>| {
                machine.map(|machine| Cow::Borrowed(&prediction.machines[machine]))
            };
            let mut line = Vec::from(if position == 0 { "\n    " } else { ",\n    " });
            let entry = Job {
                job: Cow::Borrowed(&prediction.jobs[job]),
                reference: name(self.0.reference.get(job)),
                target: name(certified.rule.targets.get(job)),
                predicted: listed(prediction.times.row(job))
                    .into_iter()
                    .map(|time| (time != EMPTY).then_some(time))
                    .collect(),
                par: if let Scoring::Weighted(par) = &certified.rule.scoring {
                    listed(par.row(job))
                } else {
                    Vec::new()
                },
            };
            serde_json::to_writer(&mut line, &entry).map(|()| line)
        };
        let (jobs, batch) =
            (prediction.jobs.len(), (1usize << 18).div_ceil(prediction.machines.len()));
        for start in (0..jobs).step_by(batch) {
            let lines: Vec<_> = (start..jobs.min(start + batch))
                .into_par_iter()
                .map(line)
                .collect::<Result<_, _>>()?;
            lines.iter().try_for_each(|line| out.write_all(line))?;
        }
        out.write_all(b"\n  ]\n}\n")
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
                    "the plan has format {format}, and this edgeskip reads up to format {FORMAT}; a newer one will open it"
                )
            }
            (Err(error), _) => format!("this is not a plan file, or it is damaged: {error}"),
            _ => "the plan is damaged: there is no format 0".to_owned(),
        };
        Err(Error::input(source, cause))
    }

    fn checked(self) -> Result<Plan> {
        if self.plan.digest() != self.stated_digest {
            let cause = "the plan does not match its digest: it is damaged, or was changed after it was made";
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

        let reference = self.schedule(&table, |job| &job.reference).map_err(damaged)?;
        let targets = self.schedule(&table, |job| &job.target).map_err(damaged)?;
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
            digest: OnceLock::new(),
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

    /// The machines that `field` names, each of which must have an estimate for its job.
    fn schedule(
        &self,
        table: &Table,
        field: impl for<'j> Fn(&'j Job<'j>) -> &'j Option<Cow<'j, str>>,
    ) -> Result<Assignment, String> {
        let machines: &Names = &table.machines;
        let mut schedule = Assignment::empty(self.jobs.len());
        for (entry, job) in self.jobs.iter().zip(table.jobs.listed()) {
            let Some(name) = field(entry) else { continue };
            let machine =
                machines.find(name).filter(|&machine| table.times.at(job, machine) != EMPTY);
            let unknown = || {
                format!("job {} has no estimate on a machine {}", quoted(&entry.job), quoted(name))
            };
            schedule.set(job, machine.ok_or_else(unknown)?);
        }
        Ok(schedule)
    }
}

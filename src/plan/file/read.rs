//! Opening a plan file, which may be damaged or forged.

use std::borrow::Cow;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use serde::Deserialize;

use super::LATEST_FORMAT;
use super::rows::check_length;
use super::schema::{self, File, Job};
use crate::error::{Error, InputErrorKind, Result};
use crate::files::Document;
use crate::fleet::{AlignedFleet, Fleet, FleetMachine, Terms};
use crate::guarantee::Conditions;
use crate::mechanism::TOLERANCE;
use crate::plan::draft::Certified;
use crate::plan::{Contents, Plan};
use crate::rule::Rule;
use crate::solver::{Assignment, DualBound};
use crate::table::{EMPTY, Names, Table};
use crate::text::{json_fault, quoted};
use crate::units::{Rate, Units};

const FORMAT_1_SETTINGS: [&str; 6] =
    ["gamma", "tolerance", "expected_error", "hedge", "consistency", "robustness"];

impl Plan {
    /// Opens a plan file; `-` is standard input. One that does not match its own digest is refused.
    ///
    /// # Errors
    /// If the file cannot be read, is damaged, or has a newer format.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Unchecked::parse(&Document::read(path)?)?.checked()
    }

    /// As [`Plan::load`], from the text of a plan file.
    ///
    /// # Errors
    /// If the text is damaged, or has a newer format.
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
        let is_newer = format.as_ref().is_ok_and(|&format| format > LATEST_FORMAT);
        let cause = match (file, format) {
            (Ok(file), Ok(1..=LATEST_FORMAT)) => return file.into_plan(source),
            (_, Ok(format)) if format > LATEST_FORMAT => {
                format!(
                    "the plan has format {format}, and this edgeskip reads up to format \
                     {LATEST_FORMAT}; a newer one will open it"
                )
            }
            (Err(error), _) => why_no_plan(text, &error),
            _ => "the plan is damaged: there is no format 0".to_owned(),
        };
        let kind = if is_newer { InputErrorKind::NewerPlan } else { InputErrorKind::DamagedPlan };
        Err(Error::input(source, cause).of_kind(kind))
    }

    fn checked(self) -> Result<Plan> {
        if self.plan.digest() != self.stated_digest {
            let cause = "the plan does not match its digest: it is damaged, or was changed \
                         after it was made";
            return Err(Error::input(&self.plan.0.prediction.source, cause)
                .of_kind(InputErrorKind::DamagedPlan));
        }
        Ok(self.plan)
    }
}

/// A table or an outcome is easily given in a plan's place.
fn why_no_plan(text: &str, error: &serde_json::Error) -> String {
    #[derive(Deserialize)]
    struct Outcome {
        makespan: Option<f64>,
    }
    const NEEDED: &str = "give the .json file in which the plan was saved";
    match serde_json::from_str(text) {
        Ok(Outcome { makespan: Some(_) }) => {
            format!("this is not a plan file, but a result; {NEEDED}")
        }
        _ if !text.trim_start().starts_with('{') => format!("this is not a plan file; {NEEDED}"),
        _ => format!("this is not a plan file, or it is damaged: {}", json_fault(error)),
    }
}

impl File<'_> {
    fn into_plan(self, source: &str) -> Result<Unchecked> {
        let damaged = |cause: String| {
            Error::input(source, format!("the plan is damaged: {cause}"))
                .of_kind(InputErrorKind::DamagedPlan)
        };
        self.check_shape().and_then(|()| self.check_rows()).map_err(damaged)?;
        let names = self.jobs.iter().map(|job| &job.job);
        let table = Table::checked(source, names, &self.machines, |_, _| self.predicted())?;
        let unit = self
            .unit
            .as_deref()
            .map(str::parse)
            .transpose()
            .map_err(|error: Error| damaged(error.to_string()))?;
        let table = table.in_any_unit(unit)?;
        let terms = self.terms(&table).map_err(damaged)?;
        let machines = &table.machines;
        let slot_count = terms.slot_count(machines.len());
        let by_name = |numbers: &[f64]| {
            machines.positions().iter().map(|&position| numbers[position as usize]).collect()
        };

        let reference = self.schedule(&table, |job| &job.reference, false).map_err(damaged)?;
        let targets = self.schedule(&table, |job| &job.target, self.format > 1).map_err(damaged)?;
        let schema::Rule { kind, bound, prices } = &self.rule;
        let weights = prices.as_deref().map(by_name);
        let par_times = self.par_times(&table, weights.as_deref()).map_err(damaged)?;
        let mut rule = Rule::from_parts(&table.times, targets, kind, par_times, *bound, weights)
            .map_err(damaged)?
            .with_terms(terms);
        self.check_copies(&table, &rule).map_err(damaged)?;
        check_invitations(&rule, &table).map_err(damaged)?;
        // Such a rule pays the predicted time, so it has nothing to pay a job with no estimate.
        if rule.ignores_bids() {
            self.schedule(&table, |job| &job.target, false).map_err(damaged)?;
        }
        let settings = self.settings.on(slot_count).map_err(damaged)?;
        let origin =
            self.origin.map(|origin| origin.on(slot_count)).transpose().map_err(damaged)?;
        // Format 1 knew only exact ties. Its plans keep those, and so their outcomes, unless they
        // promise to hold a job up to the very edge of a tolerance.
        if self.format == 1 && settings.given(&TOLERANCE).is_none() {
            rule.tie_margin = 1.0;
        }
        if self.conditions.is_some_and(|stated| stated != Conditions::of(&rule).into()) {
            return Err(damaged("its \"conditions\" are not those of its rule".to_owned()));
        }
        let Self { mechanism, reason, guarantee, .. } = self;
        let contents = Contents {
            certificate: DualBound {
                value: self.certificate.bound,
                duals: by_name(&self.certificate.prices),
            },
            prediction: table.into(),
            certified: Certified { mechanism, reason, settings, rule, guarantee: guarantee.into() },
            reference,
            lower_bound: self.lower_bound,
            by_search: self.certificate.by_search,
            origin,
            digest: OnceLock::new(),
            outlook: OnceLock::new(),
        };
        contents.check_ranges().map_err(damaged)?;
        Ok(Unchecked { plan: Plan(Arc::new(contents)), stated_digest: self.digest })
    }

    fn terms(&self, table: &Table) -> Result<Terms, String> {
        if let Some(currency) =
            self.currency.as_ref().filter(|&it| Rate::currency(it).as_ref() != Some(it))
        {
            return Err(format!("{} is no currency", quoted(currency)));
        }
        let aligned = |entries: &Vec<schema::Machine>| {
            if !entries.iter().map(|entry| &entry.machine).eq(&self.machines) {
                return Err("its fleet does not list just its machines, in their order".to_owned());
            }
            let fleet = Fleet::new(entries.iter().map(|entry| {
                FleetMachine::new(&entry.machine)
                    .count(entry.count)
                    .owner(&entry.owner)
                    .rate(entry.rate)
                    .ready(entry.ready)
            }));
            AlignedFleet::new(&fleet, table, self.rate, &mut None)
                .map(Arc::new)
                .map_err(|error| error.to_string())
        };
        let units = Units { unit: table.unit, currency: self.currency.clone() };
        Ok(Terms {
            fleet: self.fleet.as_ref().map(aligned).transpose()?,
            reserve: self.reserve,
            rate: self.rate,
            units,
            is_rate_in_doubt: false,
        })
    }

    /// The file has the fields of its format, and every list has the right length.
    fn check_shape(&self) -> Result<(), String> {
        let format = self.format;
        for (field, is_present) in
            [("origin", self.origin.is_some()), ("conditions", self.conditions.is_some())]
        {
            if format == 1 && is_present {
                return Err(format!("format 1 has no field \"{field}\""));
            }
            if format > 1 && !is_present {
                return Err(format!("format {format} needs the field \"{field}\""));
            }
        }

        if format == 1 && (self.unit.is_some() || self.currency.is_some() || self.fleet.is_some()) {
            return Err("format 1 has no unit, currency or fleet".to_owned());
        }
        let is_newer =
            |(name, _): &&(String, f64)| format == 1 && !FORMAT_1_SETTINGS.contains(&name.as_str());
        if let Some((name, _)) = self.settings.0.iter().find(is_newer) {
            return Err(format!("format 1 has no setting {}", quoted(name)));
        }

        let machines = self.machines.len();
        check_length(|| "\"certificate\"".to_owned(), self.certificate.prices.len(), machines)?;
        if let Some(prices) = &self.rule.prices {
            check_length(|| "\"rule\"".to_owned(), prices.len(), machines)?;
        }
        Ok(())
    }

    /// The machines that `field` names, each of which must have an estimate for its job. If
    /// `deals`, a job with no estimate at all may have any machine.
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
            let is_dealt = || deals && table.times.row(job).is_blank();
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

/// Truthfulness rests on each owner having one bid for a job, so a plan that invites two is
/// refused.
fn check_invitations(rule: &Rule, table: &Table) -> Result<(), String> {
    let Some(fleet) = rule.terms.general_fleet() else {
        return if rule.has_invitations() {
            Err("its fleet gives no cause to leave out a par time".to_owned())
        } else {
            Ok(())
        };
    };
    if rule.par_times().is_none() {
        return Err("a plan for a fleet must be weighted".to_owned());
    }
    let invited = |job: usize, machines: &[usize]| {
        machines.iter().filter(|&&it| rule.is_invited(job, it)).count()
    };
    for job in table.jobs.listed() {
        let counts = || fleet.holdings.iter().map(|machines| invited(job, machines));
        if counts().any(|count| count > 1) || counts().all(|count| count == 0) {
            return Err(format!(
                "job {} invites two machines of one owner, or none at all",
                quoted(&table.jobs[job])
            ));
        }
    }
    Ok(())
}

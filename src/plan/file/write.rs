//! Writing a plan file.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use rayon::prelude::*;

use super::schema::{self, Certificate, File, Job, Sparse};
use crate::error::Result;
use crate::files::write_whole;
use crate::plan::{Contents, Plan};
use crate::table::{EMPTY, Row};

/// The jobs' lines are made on all threads, in batches of about this many cells.
const BATCH_CELLS: usize = 1 << 18;

impl Plan {
    /// Writes the plan file, whole or not at all.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_whole(path, |out| self.write_json(out))
    }

    /// Writes the text of the plan file. Where most of the prediction is empty, that lists only the
    /// pairs that have an estimate.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write(out, !self.is_sparse())
    }

    /// As [`Plan::write_json`], but every job has its `predicted` and `par` on every machine. That
    /// opens as the same plan.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_full_json(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write(out, true)
    }

    fn is_sparse(&self) -> bool {
        let listed = self.rule().par_times().map_or(&*self.prediction().times, |par| &par.listed);
        self.0.format() > 1 && listed.is_sparse()
    }

    fn write(&self, out: &mut dyn Write, is_full: bool) -> io::Result<()> {
        let columns = self.prediction().machines.positions();
        // The jobs go into the empty list that ends the head.
        let head = serde_json::to_string_pretty(&self.head())?;
        out.write_all(head.trim_end_matches([']', '\n', '}']).as_bytes())?;
        let line = |position: usize| {
            let mut line = Vec::from(if position == 0 { "\n    " } else { ",\n    " });
            serde_json::to_writer(&mut line, &self.entry(position, is_full, &columns))
                .map(|()| line)
        };
        let jobs = self.prediction().jobs.len();
        let batch = BATCH_CELLS.div_ceil(self.prediction().machines.len());
        for start in (0..jobs).step_by(batch) {
            let lines: Vec<_> = (start..jobs.min(start + batch))
                .into_par_iter()
                .map(line)
                .collect::<Result<_, _>>()?;
            lines.iter().try_for_each(|line| out.write_all(line))?;
        }
        out.write_all(b"\n  ]\n}\n")
    }

    /// The plan file with just its first job, which shows every field that it has.
    pub(crate) fn specimen(&self) -> serde_json::Value {
        let first = self.entry(0, true, &self.prediction().machines.positions());
        serde_json::to_value(File { jobs: vec![first], ..self.head() }).unwrap_or_default()
    }

    /// All but the jobs.
    fn head(&self) -> File<'_> {
        let Contents { prediction, certified, certificate, origin, .. } = &*self.0;
        let listed = |numbers: &[f64]| self.listed(numbers);
        File {
            format: self.0.format(),
            digest: self.digest().to_owned(),
            mechanism: certified.mechanism.clone(),
            reason: certified.reason.clone(),
            settings: (&certified.settings).into(),
            reserve: certified.rule.terms.reserve,
            rate: self.terms().rate,
            unit: self.unit().map(|unit| unit.to_string()),
            currency: self.currency().map(str::to_owned),
            origin: origin.clone().map(Into::into),
            guarantee: certified.guarantee.into(),
            conditions: (self.0.format() > 1).then(|| self.conditions().into()),
            lower_bound: self.0.lower_bound,
            machines: prediction.machines().map(str::to_owned).collect(),
            fleet: self.terms().fleet.as_ref().map(|fleet| {
                let entry = |machine: usize| schema::Machine {
                    machine: prediction.machines[machine].to_owned(),
                    count: fleet.slots.counts[machine],
                    owner: fleet.owner_of(machine).to_owned(),
                    rate: fleet.rates[machine],
                    ready: fleet.slots.ready[machine],
                };
                prediction.machines.listed().map(entry).collect()
            }),
            certificate: Certificate {
                bound: certificate.value,
                prices: listed(&certificate.duals),
                by_search: self.0.by_search,
            },
            rule: schema::Rule {
                kind: certified.rule.kind().to_owned(),
                bound: certified.rule.bound(),
                prices: certified.rule.machine_weights().map(listed),
            },
            jobs: Vec::new(),
        }
    }

    /// The job at this position in the prediction. `columns` has each machine's position.
    fn entry(&self, position: usize, is_full: bool, columns: &[u32]) -> Job<'_> {
        let (prediction, rule) = (self.prediction(), self.rule());
        let job = prediction.jobs.index_at(position);
        let name = |machine: usize| Cow::Borrowed(&prediction.machines[machine]);
        let cells = |row: &[f64]| {
            self.listed(row).into_iter().map(|time| (time != EMPTY).then_some(time)).collect()
        };
        Job {
            job: Cow::Borrowed(&prediction.jobs[job]),
            reference: self.0.reference.get(job).map(name),
            target: rule.targets.get(job).map(name),
            predicted: if is_full { cells(&prediction.times.full_row(job)) } else { Vec::new() },
            par: rule
                .par_times()
                .filter(|_| is_full)
                .map_or_else(Vec::new, |par| cells(&par.row(job))),
            sparse: self.is_sparse().then(|| self.sparse_cells(job, columns)),
        }
    }

    fn sparse_cells(&self, job: usize, columns: &[u32]) -> Sparse {
        let (predicted, par) = (self.prediction().times.row(job), self.rule().par_times());
        let listed = par.map(|par| par.listed.row(job));
        let pairs = predicted.filled().chain(listed.into_iter().flat_map(Row::filled));
        let mut machines: Vec<usize> = pairs.map(|(machine, _)| machine).collect();
        machines.sort_unstable_by_key(|&machine| columns[machine]);
        machines.dedup();
        let cells = |row: Row<'_>| {
            machines
                .iter()
                .map(|&machine| Some(row.at(machine)).filter(|&it| it != EMPTY))
                .collect()
        };
        let others = par.map(|par| par.others[job]);
        Sparse {
            machines: machines.iter().map(|&machine| columns[machine] as usize).collect(),
            predicted: cells(predicted),
            par: listed.map_or_else(Vec::new, cells),
            other_par: others.map(|others| others.par),
            least_price: others.and_then(|others| others.least_weight),
        }
    }

    /// A number for each machine, in the order of the prediction's columns.
    fn listed(&self, numbers: &[f64]) -> Vec<f64> {
        self.prediction().machines.listed().map(|machine| numbers[machine]).collect()
    }
}

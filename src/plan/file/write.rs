//! Writing a plan file.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use rayon::prelude::*;

use super::{Certificate, FORMAT, File, Job, Kind};
use crate::files::write_whole;
use crate::plan::Contents;
use crate::rule::Scoring;
use crate::table::EMPTY;
use crate::{Plan, Result};

impl Plan {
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

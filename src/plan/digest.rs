//! A plan's digest. `docs/plans.md` specifies it, and it must never change for a format that was
//! released.
//!
//! It is taken over numbers' bits and names in code-point order, so neither
//! the spelling of the JSON nor the order of the user's files alters it.

use rayon::prelude::*;
use sha2::{Digest, Sha256};

use super::Contents;
use super::file::FORMAT;
use crate::rule::Scoring;

/// Jobs are hashed in blocks of this many, so that threads can share the work.
const BLOCK: usize = 1024;

#[derive(Default)]
struct Record(Vec<u8>);

impl Record {
    fn count(&mut self, count: usize) {
        self.0.extend((count as u64).to_le_bytes());
    }

    fn text(&mut self, text: &str) {
        self.count(text.len());
        self.0.extend(text.as_bytes());
    }

    fn numbers(&mut self, numbers: &[f64]) {
        self.0.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
    }

    /// Infinity stands for none, as in an empty cell.
    fn optional(&mut self, numbers: impl IntoIterator<Item = Option<f64>>) {
        numbers.into_iter().for_each(|number| self.numbers(&[number.unwrap_or(f64::INFINITY)]));
    }
}

pub(super) fn of(plan: &Contents) -> String {
    let (certified, names) = (&plan.certified, &plan.prediction);
    let (rule, guarantee) = (&certified.rule, certified.guarantee);
    let mut head = Record::default();
    head.count(FORMAT as usize);
    head.text(&certified.mechanism);
    head.text(certified.reason.as_deref().unwrap_or_default());
    // Only those that are set, so that a setting added later changes no older plan's digest.
    for (name, value) in certified.settings.named() {
        value.iter().for_each(|value| {
            head.text(name);
            head.numbers(&[*value]);
        });
    }
    head.text("");
    head.optional([
        rule.reserve,
        Some(plan.rate),
        Some(guarantee.consistency),
        guarantee.robustness,
        Some(guarantee.kappa),
    ]);
    head.optional([
        guarantee.theorem.consistency,
        guarantee.theorem.robustness,
        Some(plan.lower_bound),
    ]);
    head.count(guarantee.robustness_exact.into());
    head.count(plan.by_search.into());
    head.count(names.jobs.len());
    head.count(names.machines.len());
    names.machines.sorted().iter().for_each(|machine| head.text(machine));
    head.numbers(&[plan.certificate.value]);
    head.numbers(&plan.certificate.prices);
    match &rule.scoring {
        Scoring::Weighted(_) => {
            head.text("weighted");
            head.numbers(rule.prices.as_deref().unwrap_or_default());
        }
        Scoring::Fixed => head.text("fixed"),
        Scoring::Tiered(tiers) => {
            head.text("tiered");
            head.numbers(&[tiers.bound]);
            head.numbers(&tiers.prices);
        }
    }

    let block = |block: usize| {
        let (mut hash, mut record) = (Sha256::new(), Record::default());
        for job in block * BLOCK..names.jobs.len().min((block + 1) * BLOCK) {
            record.0.clear();
            record.text(&names.jobs[job]);
            for machine in [plan.reference.get(job), rule.targets.get(job)] {
                record.count(machine.map_or(0, |machine| machine + 1));
            }
            record.numbers(rule.predicted.row(job));
            if let Scoring::Weighted(par) = &rule.scoring {
                record.numbers(par.row(job));
            }
            hash.update(&record.0);
        }
        hash.finalize()
    };
    let blocks: Vec<_> = (0..names.jobs.len().div_ceil(BLOCK)).into_par_iter().map(block).collect();
    blocks.iter().for_each(|block| head.0.extend(block.as_slice()));
    Sha256::digest(&head.0).iter().map(|byte| format!("{byte:02x}")).collect()
}

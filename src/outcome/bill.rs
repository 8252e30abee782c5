//! Payments to the cent, for text and pages.

use crate::plan::Plan;
use crate::rule::Award;
use crate::units::rounded_shares;

/// Below this total, cents are too coarse, and above the next they are no longer exact.
const ROUNDED_TOTALS: std::ops::Range<f64> = 0.01..1e13;

/// Payments that are rounded so that they add up: the jobs to their machine, the machines to their
/// owner, and the owners to the total. Each is within a cent of the exact one.
#[derive(Clone, Debug)]
pub(super) struct Bill {
    pub total: f64,
    pub owners: Vec<f64>,
    pub machines: Vec<f64>,
    pub jobs: Vec<f64>,
}

impl Bill {
    /// `payments` are the machines' sums. `None` if amounts are not shown to the cent.
    pub fn new(plan: &Plan, awards: &[Option<Award>], payments: &[f64]) -> Option<Self> {
        let total: f64 = payments.iter().sum();
        if !plan.units().counts_cents() || !ROUNDED_TOTALS.contains(&total) {
            return None;
        }
        let holdings: Vec<Vec<usize>> =
            (0..plan.owner_names().len()).map(|owner| plan.machines_of(owner)).collect();
        let of = |machines: &[usize]| {
            machines.iter().map(|&machine| payments[machine]).collect::<Vec<_>>()
        };
        let total = (100.0 * total).round() / 100.0;
        let owners = rounded_shares(
            &holdings.iter().map(|it| of(it).iter().sum()).collect::<Vec<_>>(),
            total,
        );

        let mut machines = vec![0.0; payments.len()];
        for (holding, &sum) in holdings.iter().zip(&owners) {
            holding
                .iter()
                .zip(rounded_shares(&of(holding), sum))
                .for_each(|(&it, share)| machines[it] = share);
        }

        let mut won = vec![(Vec::new(), Vec::new()); payments.len()];
        for (job, award) in awards.iter().enumerate() {
            if let Some(Award { machine, payment: Some(payment) }) = *award {
                won[machine].0.push(job);
                won[machine].1.push(payment * plan.terms().rate_of(machine));
            }
        }
        let mut jobs = vec![0.0; awards.len()];
        for ((won, payments), &sum) in won.iter().zip(&machines) {
            won.iter()
                .zip(rounded_shares(payments, sum))
                .for_each(|(&job, share)| jobs[job] = share);
        }
        Some(Self { total, owners, machines, jobs })
    }
}

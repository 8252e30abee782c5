//! The ranges of a plan's numbers. Within them, no arithmetic on a plan can overflow or give NaN.

use std::ops::RangeInclusive;

use super::Contents;
use crate::mechanism::{GAMMA, LARGEST_SETTING, Settings, parameters};
use crate::simd::vectorised;
use crate::table::EMPTY;
use crate::text::quoted;

const PRICES: RangeInclusive<f64> = 1e-100..=1e100;
const PAR_TIMES: RangeInclusive<f64> = 1e-130..=1e130;
const MAKESPANS: RangeInclusive<f64> = 0.0..=1e120;
const FACTORS: RangeInclusive<f64> = 1.0..=LARGEST_SETTING;
/// A ratio of two makespans is at least 1, but for rounding.
const RATIOS: RangeInclusive<f64> = 0.999..=f64::MAX;

impl Contents {
    /// Names the first field that holds a number out of its range.
    pub(super) fn check_ranges(&self) -> Result<(), String> {
        let (rule, guarantee) = (&self.certified.rule, self.certified.guarantee);
        check("rate", [rule.terms.rate], PRICES)?;
        check("reserve", rule.terms.reserve, FACTORS)?;
        check_settings("settings", &self.certified.settings)?;
        if let Some(origin) = &self.origin {
            check_settings("origin.settings", &origin.settings)?;
        }
        check("lower_bound", [self.lower_bound], MAKESPANS)?;
        check("certificate.bound", [self.certificate.value], MAKESPANS)?;
        check("certificate.prices", self.certificate.duals.iter().copied(), PRICES)?;
        check("guarantee.consistency", [guarantee.consistency], RATIOS)?;
        check("guarantee.robustness", guarantee.robustness, RATIOS)?;
        check("guarantee.kappa", [guarantee.kappa], RATIOS)?;
        let theorem = [guarantee.theorem.consistency, guarantee.theorem.robustness];
        check("guarantee.theorem", theorem.into_iter().flatten(), RATIOS)?;
        check("rule.bound", rule.bound(), MAKESPANS)?;
        // A machine that takes no part has a weight of 0, and one that is not invited has no par
        // time.
        let may_lack = rule.has_invitations();
        let weights = rule.machine_weights().unwrap_or_default().iter().copied();
        check("rule.prices", weights.filter(|weight| !may_lack || weight.to_bits() != 0), PRICES)?;

        let Some(par) = rule.par_times() else { return Ok(()) };
        let listed = &par.listed;
        let ranges = if listed.is_sparse() { par.ranges() } else { Vec::new() };
        let in_job =
            |job: usize, cause| format!("in job {}, {cause}", quoted(&self.prediction.jobs[job]));
        let fits = |row: &[f64]| {
            row.iter().fold(true, |all, par| {
                all & (PAR_TIMES.contains(par) | (may_lack & (*par == EMPTY)))
            })
        };
        if let Some(job) =
            listed.map_rows(|_, row| vectorised!(fits(row.cells))).iter().position(|fits| !fits)
        {
            let stated =
                listed.row(job).cells.iter().copied().filter(|&par| !may_lack || par != EMPTY);
            check("par", stated, PAR_TIMES).map_err(|cause| in_job(job, cause))?;
        }
        par.others.iter().zip(ranges).enumerate().try_for_each(|(job, (others, range))| {
            check("others", [others.par].into_iter().chain(others.least_weight), 0.0..=f64::MAX)
                .and_then(|()| check("others", range, PAR_TIMES))
                .map_err(|cause| in_job(job, cause))
        })
    }
}

fn check_settings(field: &str, settings: &Settings) -> Result<(), String> {
    parameters().into_iter().try_for_each(|parameter| {
        // A γ that was solved for may be below the least that can be asked for.
        let least = if parameter.name == GAMMA.name { 0.0 } else { *parameter.range.start() };
        check(field, settings.given(parameter), least..=*parameter.range.end())
    })
}

fn check(
    field: &str,
    numbers: impl IntoIterator<Item = f64>,
    range: RangeInclusive<f64>,
) -> Result<(), String> {
    match numbers.into_iter().find(|number| number.is_sign_negative() || !range.contains(number)) {
        Some(number) => Err(format!("\"{field}\" holds {number:?}, which is out of range")),
        None => Ok(()),
    }
}

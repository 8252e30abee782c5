//! Checks a published plan and its outcome, and accounts for each of their fields.

mod differences;
mod json;
mod ledger;
mod outcome;
mod plan;
mod replan;

use std::collections::BTreeMap;

use serde::Serialize;

pub use ledger::FieldStatus;
use ledger::Ledger;

use crate::error::{Error, Result};
use crate::files::Document;
use crate::monitor::Monitor;
use crate::option::{OptionName, setters};
use crate::plan::Unchecked;
use crate::table::{Bids, Prediction};
use crate::text::{counted, quoted};
use crate::units::TimeUnit;

/// What [`verify`] found.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// Whether there are no faults. Some points may still be `unchecked`.
    pub passed: bool,
    /// The digest of the plan's content. Compare it with the one published before the bidding.
    pub digest: String,
    /// Whether that was compared with a published digest, and is the same.
    pub digest_matches: Option<bool>,
    /// Whether the plan was made again, and came out the same. `None` if it was not made again.
    pub replan_matches: Option<bool>,
    /// What was checked and holds.
    pub checked: Vec<String>,
    /// What was not checked, or only in part.
    pub unchecked: Vec<String>,
    /// What does not hold, each naming the job or the claim.
    pub faults: Vec<String>,
    /// Every field of the plan and of the outcome, such as `plan.guarantee.kappa`, with the worst
    /// that was found of it.
    pub fields: BTreeMap<String, FieldStatus>,
}

/// The further checks of [`verify_with`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// The digest that was published before the bidding, in hexadecimal.
    pub digest: Option<String>,
    /// Makes the plan again from the options that it records, and compares. That shows that its
    /// prices and targets were not picked by hand.
    pub replan: bool,
    /// Receives progress, and can interrupt.
    pub monitor: Monitor,
}

setters!(VerifyOptions {
    digest: impl Into<String> => Some(digest.into()),
    replan: bool => replan,
    monitor: Monitor => monitor,
});

/// Checks that a plan file belongs to `prediction` and that its claims hold; and, given the
/// bids and an outcome's JSON, that every winner and payment follows from them.
///
/// # Errors
/// If a file cannot be read as a plan or an outcome, or the bids have a name that the plan does
/// not. A false claim is no error, but a fault in the result.
pub fn verify(
    plan: &Document,
    prediction: &Prediction,
    round: Option<(&Bids, &Document)>,
) -> Result<Verification> {
    verify_with(plan, prediction, round, &VerifyOptions::default())
}

/// As [`verify`], with further checks.
///
/// # Errors
/// As [`verify`]; also if the digest is not hexadecimal, or the monitor interrupts.
pub fn verify_with(
    plan: &Document,
    prediction: &Prediction,
    round: Option<(&Bids, &Document)>,
    options: &VerifyOptions,
) -> Result<Verification> {
    let published = options.digest.as_deref().map(hexadecimal).transpose()?;
    let Unchecked { plan, stated_digest } = Unchecked::parse(plan)?;
    let (mut ledger, digest) = (Ledger::default(), plan.digest());

    let changed =
        format!("digest: the plan states {stated_digest}, but its content has changed since");
    ledger.check(
        &["plan.format", "plan.digest"],
        "the plan matches its digest",
        (digest != stated_digest).then_some(changed),
    );
    let digest_matches = published.map(|published| {
        let length = match published.len() == digest.len() {
            true => String::new(),
            false => format!(", which has {} and not 64", counted(published.len(), "digit")),
        };
        let other = format!(
            "digest: this plan's is {digest}, but the published one is {published}{length}"
        );
        ledger.check(
            &["plan.digest"],
            "that is the digest that was published",
            (digest != published).then_some(other),
        )
    });
    let replan_matches =
        if options.replan { replan::check(&mut ledger, &plan, &options.monitor)? } else { None };
    plan::check(&mut ledger, &plan, prediction, replan_matches == Some(true), &options.monitor)?;
    ledger.account_for("plan", &plan.specimen());
    if let Some((bids, claimed)) = round {
        outcome::check(&mut ledger, &plan, bids, claimed)?;
    }

    let Ledger { checked, unchecked, faults, fields, .. } = ledger;
    Ok(Verification {
        passed: faults.is_empty(),
        digest: digest.to_owned(),
        digest_matches,
        replan_matches,
        checked,
        unchecked,
        faults,
        fields,
    })
}

impl Document {
    /// The unit of the plan in it, which need not match its digest. Read the tables for [`verify`]
    /// in that unit.
    ///
    /// # Errors
    /// If it holds no plan.
    pub fn unit_of_plan(&self) -> Result<Option<TimeUnit>> {
        Ok(Unchecked::parse(self)?.plan.unit())
    }
}

/// A digest as someone pasted it, in lower case.
fn hexadecimal(text: &str) -> Result<String> {
    let digits = text.trim();
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return Err(Error::request(format!(
            "{} must be 64 hexadecimal digits, not {}",
            OptionName::Digest,
            quoted(text)
        )));
    }
    Ok(digits.to_ascii_lowercase())
}

//! A whole round: plan from a prediction, award the bids, and verify both as an owner would.
//!
//! Run it from the package's folder: `cargo run --example round`.

use edgeskip::check::{VerifyOptions, verify_with};
use edgeskip::files::{Document, ReadOptions, read_table};
use edgeskip::{Bids, Export, Plan, PlanOptions, Prediction, Result, WarningKind};

fn main() -> Result<()> {
    let folder = tempfile::tempdir().map_err(|error| edgeskip::Error::Custom(error.into()))?;
    let (plan_file, outcome_file) =
        (folder.path().join("plan.json"), folder.path().join("outcome.json"));

    // Before the bidding, the operator makes the plan and publishes it.
    let prediction =
        Prediction::from(read_table("examples/prediction.csv", &ReadOptions::default())?.value);
    let plan = Plan::new(&prediction, &PlanOptions::default().reserve(3.0).rate(0.5))?;
    plan.save(&plan_file)?;
    println!("The plan's digest is {}.", plan.digest());

    // Then the bids come in.
    let bids = Bids::from(read_table("examples/bids.csv", &ReadOptions::default())?.value);
    let outcome = plan.award(&bids)?;
    outcome.save(&outcome_file)?;
    for warning in outcome.warnings() {
        match warning.kind() {
            WarningKind::Unawarded => println!("To offer again: {:?}", warning.names()),
            _ => println!("Warning: {warning}"),
        }
    }
    for total in outcome.machines() {
        println!("{} runs {} jobs, and is paid {:.2}.", total.machine, total.jobs, total.payment);
    }

    // Anyone with the files can check the round.
    let options = VerifyOptions::default().digest(plan.digest()).replan(true);
    let round = (&bids, &Document::read(outcome_file)?);
    let verification =
        verify_with(&Document::read(plan_file)?, &prediction, Some(round), &options)?;
    println!("\n{verification}");
    assert!(verification.passed);
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}

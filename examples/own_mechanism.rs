//! Two mechanisms of one's own: `cargo run --example own_mechanism`.
//!
//! One that is given by weights is truthful by construction, and gets certificates. Any other can
//! be audited.

use edgeskip::check::audit;
use edgeskip::study::compare;
use edgeskip::{
    Award, Bids, Design, Family, Monitor, Noise, PlanOptions, Prediction, Result, Table, generate,
    perturb,
};

/// Favours the machines that are predicted to be slow, so that the fast ones do not take every job.
fn doubt_the_fast(prediction: &Prediction) -> Result<Table> {
    let weights = prediction.to_vec().iter().map(|time| time.powf(-0.25)).collect();
    Table::new(prediction.jobs(), prediction.machines(), weights)
}

/// Gives each job to the lowest bid, and pays that bid.
fn pay_the_bid(_: &Prediction, bids: &Bids) -> Result<Vec<Option<Award>>> {
    let award = |job| {
        let offers = (0..bids.machines().len())
            .filter_map(|machine| Some((machine, bids.time(job, machine)?)));
        offers
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(machine, bid)| Award::new(machine, Some(bid)))
    };
    Ok((0..bids.jobs().len()).map(award).collect())
}

fn main() -> Result<()> {
    let times = generate(16, 3, "consistent-hilo".parse::<Family>()?, 1)?;
    let (prediction, bids) = (perturb(&times, Noise::Iid, 1.25, 1)?, Bids::from(times));

    let designs =
        [Design::weighted("doubt-the-fast", doubt_the_fast)?, "greedy".parse()?, "auto".parse()?];
    println!("{}", compare(&prediction, &bids, &designs, &PlanOptions::default())?.value);

    let found = audit(&pay_the_bid, &prediction, &bids, 0, &Monitor::default())?;
    println!("{found}");
    assert!(found.best_gain > 0.0);
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}

use edgeskip::{Frontier, Method, PlanOptions, Reference, Table};

use crate::support::*;

#[test]
fn an_outcome_shows_its_jobs_machines_and_bound() {
    let table = |times| Table::new(["render", "train"], ["north", "south", "idle"], times).unwrap();
    let bids = table(vec![4.0, 6.0, 7.0, 9.0, 5.0, 8.0]);
    let svg = outcome(&bids, &bids, "greedy").to_svg();
    let texts = texts(&svg);
    assert_eq!(texts[0], "The batch ends at 5 and costs 14");
    for text in ["render", "train", "north", "south", "idle", "lower bound 5"] {
        assert!(has(&texts, text), "{text} in {texts:?}");
    }
    assert_eq!(svg, outcome(&bids, &bids, "greedy").to_svg());
}

#[test]
fn names_stay_text_and_long_ones_are_cut() {
    let times = table_of_markup(0);
    for svg in [outcome(&times, &times, "greedy").to_svg(), solution(&times, Method::Lst).to_svg()]
    {
        let texts = texts(&svg);
        for name in ["=1+1", "<b>x</b>", "]]>&amp;", r"bell\u{7}\u{ffff}"] {
            assert!(has(&texts, name), "{name} in {texts:?}");
        }
        assert!(texts.iter().any(|text| text.starts_with("</script>") && text.contains('…')));
    }
}

#[test]
fn a_chart_stays_small_with_many_jobs_or_machines() {
    for (jobs, machines) in [(100_000, 4), (40, 4096), (800, 400), (2000, 32)] {
        let times = table(jobs, machines, 0);
        let svg = solution(&times, Method::Lst).to_svg();
        assert!(texts(&svg).iter().any(|text| text.starts_with("lower bound")));
        assert!(svg.len() < 100_000, "{jobs} × {machines}: {} bytes", svg.len());
    }
}

#[test]
fn the_relaxation_shows_prices() {
    let times = Table::from_rows([[2.0, 2.0]]).unwrap();
    let texts = texts(&solution(&times, Method::Lp).to_svg());
    assert_eq!(texts[0], "No schedule ends before 1");
    assert!(has(&texts, "price") && has(&texts, "0.5"), "{texts:?}");
}

#[test]
fn a_comparison_shows_the_payment_beside_the_makespan() {
    let comparison = comparison(&table(12, 3, 0), &table(12, 3, 1));
    let texts = texts(&comparison.to_svg());
    assert!(has(&texts, "Makespan") && has(&texts, "Total payment"));
    for row in &comparison.rows {
        assert!(texts.iter().any(|text| text.starts_with(&row.mechanism)), "{}", row.mechanism);
    }
}

#[test]
fn a_frontier_names_every_curve() {
    for machines in [2, 3, 8, 4096] {
        let frontier = Frontier::new(machines).unwrap();
        let texts = texts(&frontier.to_svg());
        assert!(frontier.curves.iter().all(|curve| has(&texts, curve.name())), "{texts:?}");
        assert!(!has(&texts, "Certified plans"));
    }
}

#[test]
fn a_frontier_prices_each_plan() {
    let mut options = PlanOptions::default();
    options.reference = Some(Reference::Lst);
    for times in [table(12, 3, 0), Table::from_rows([[0.0, 0.0]]).unwrap()] {
        let frontier = Frontier::of(&times.into(), &options).unwrap();
        let texts = texts(&frontier.to_svg());
        assert!(has(&texts, "Certified plans") && has(&texts, "Total payment"));
        let steps = texts.iter().filter(|text| text.contains(": robustness ≤"));
        assert_eq!(steps.count(), frontier.plans.len());
    }
}

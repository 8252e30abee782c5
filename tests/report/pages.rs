use edgeskip::{Method, Table};

use crate::support::*;

#[test]
fn an_outcome_says_it_all_without_a_script() {
    let table = |times| Table::new(["both", "sole", "none"], ["north", "south"], times).unwrap();
    let prediction = table(vec![4.0, 6.0, 2.0, 3.0, 1.0, 1.0]);
    let outcome = outcome(&prediction, &table(vec![4.0, 6.5, EMPTY, 3.0, EMPTY, EMPTY]), "greedy");
    let page = outcome.to_html();
    let parts = [
        "<h1>The batch ends at 4 and costs 6.5 plus 1 unpriced job, with 2 jobs on 2 \
         machines.</h1>",
        "If the prediction is right",
        outcome.plan().digest(),
        "had a sole bidder",
        "<li>none</li>",
        "<li>sole</li>",
        "<td class=\"\">both</td>",
    ];
    for part in parts {
        assert!(page.contains(part), "{part}");
    }
    let charts = charts_in(&page);
    for title in ["lower bound 4", "Cost", "Predicted time"] {
        assert!(charts.iter().any(|texts| has(texts, title)), "{title}");
    }
    assert_eq!(page, outcome.to_html());
}

#[test]
fn no_name_becomes_markup() {
    let (prediction, bids) = (table_of_markup(0), table_of_markup(1));
    let outcome = outcome(&prediction, &bids, "edge-skip");
    for page in [outcome.to_html(), solution(&bids, Method::Lst).to_html()] {
        assert!(page.contains("&lt;b&gt;x&lt;/b&gt;") && page.contains(r"\u003cb>x\u003c/b>"));
        for markup in ["<b>", "<img", "<!--", "<svg onload", "<script>window", "\u{7}"] {
            assert!(!page.contains(markup), "{markup}");
        }
    }
}

#[test]
fn a_comparison_warns_against_picking_after_the_bids() {
    let page = comparison(&table(12, 3, 0), &table(12, 3, 1)).to_html();
    assert!(page.contains("picking a mechanism after seeing the bids ends truthfulness"));
}

#[test]
fn a_page_of_100_000_jobs_is_light() {
    let page = outcome(&table(100_000, 4, 0), &table(100_000, 4, 1), "greedy").to_html();
    assert!(page.contains("The first 25 of 100,000 jobs"));
    assert!(page.contains(r"\nj100000"));
    assert!(page.len() < 3_000_000, "{} bytes", page.len());
    assert!(page.matches("</").count() < 1000);
}

#[test]
fn degenerate_rounds_are_drawn_within_their_frames() {
    let rounds: [[&[&[f64]]; 2]; 9] = [
        [&[&[3.0]], &[&[3.0]]],
        [&[&[3.0], &[1.0]], &[&[2.0], &[5.0]]],
        [&[&[3.0, 3.0]], &[&[3.0, 3.0]]],
        [&[&[0.0, 0.0], &[0.0, 0.0]], &[&[0.0, 0.0], &[0.0, 0.0]]],
        [&[&[1.0, 2.0]], &[&[EMPTY, EMPTY]]],
        [&[&[1.0, 2.0]], &[&[1.0, 0.0]]],
        [&[&[1e-100, 2e-100]], &[&[1e-100, 3e-100]]],
        [&[&[1e100, 1e100], &[1e100, 1e100]], &[&[1e100, 1e100], &[1e100, 1e100]]],
        [&[&[1e-100, 1e100], &[1e100, 1.0]], &[&[1e100, 1e-100], &[1e100, 1e100]]],
    ];
    for round in rounds {
        let [prediction, bids] = round.map(|rows| Table::from_rows(rows).unwrap());
        let comparison = comparison(&prediction, &bids);
        let mut reports = vec![(comparison.to_svg(), comparison.to_html())];
        for mechanism in ["edge-skip", "prediction-only"] {
            let outcome = outcome(&prediction, &bids, mechanism);
            reports.push((outcome.to_svg(), outcome.to_html()));
        }
        for method in [Method::Lst, Method::Lp] {
            let solution = solution(&bids, method);
            reports.push((solution.to_svg(), solution.to_html()));
        }
        for (svg, page) in reports {
            let texts = [texts(&svg), charts_in(&page).concat()].concat();
            assert!(
                !texts.iter().any(|text| text.contains("NaN") || text.contains("inf")),
                "{texts:?}"
            );
        }
    }
}

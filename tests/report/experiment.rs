use std::fs;

use edgeskip::{Design, Experiment, ExperimentOptions, ExperimentResults, Noise, Table};

use crate::support::*;

fn results(change: impl FnOnce(&mut ExperimentOptions)) -> ExperimentResults {
    let mut options = ExperimentOptions::default();
    options.instances =
        vec![("=one".to_owned(), table(12, 4, 0)), ("two".to_owned(), table(12, 5, 1))];
    (options.machines, options.batch_size, options.constructions, options.repeats) = (3, 6, 1, 1);
    options.etas = vec![3.0, 1.5];
    change(&mut options);
    Experiment::new(options).unwrap().run().unwrap()
}

fn saved<const N: usize>(results: &ExperimentResults, names: [&str; N]) -> [String; N] {
    let folder = tempfile::tempdir().unwrap();
    let inner = folder.path().join("not/there/yet");
    results.save(&inner).unwrap();
    assert_eq!(fs::read_dir(&inner).unwrap().count(), 6);
    names.map(|name| fs::read_to_string(inner.join(name)).unwrap())
}

fn designs(names: &[&str]) -> Vec<Design> {
    names.iter().map(|name| name.parse().unwrap()).collect()
}

#[test]
fn the_tables_hold_every_mean_and_trial() {
    let results = results(|_| {});
    let [table, payments, trials] = saved(&results, ["table.csv", "payments.csv", "trials.csv"]);
    let cells = |csv: &str| -> Vec<f64> {
        let cells = csv.lines().skip(1).flat_map(|line| line.split(',').skip(2));
        cells.map(|cell| cell.parse().unwrap()).collect()
    };
    assert!(table.starts_with(&format!("noise,eta,{}\nperfect,1,", results.mechanisms.join(","))));
    assert!(results.rows.iter().map(|row| row.mean).eq(cells(&table)));
    assert!(results.rows.iter().map(|row| row.payment).eq(cells(&payments)));

    assert_eq!(trials.lines().count(), 1 + results.trials * results.mechanisms.len());
    assert!(trials.lines().all(|line| line.split(',').count() == 14));
    assert!(trials.lines().nth(1).unwrap().starts_with("'=one,1,1,perfect,1,1,edge-skip,"));
}

#[test]
fn latex_has_the_best_in_bold_and_names_escaped() {
    let even = Design::weighted(r"50%_<b>\x&", |prediction| {
        Table::new(prediction.jobs(), prediction.machines(), vec![1.0; prediction.to_vec().len()])
    });
    let results = results(|options| {
        options.mechanisms = [designs(&["edge-skip"]), vec![even.unwrap()]].concat();
    });
    let [latex, figure] = saved(&results, ["table.tex", "all-methods.svg"]);
    assert!(latex.contains(r"ES & 50\%\_\textless{}b\textgreater{}\textbackslash{}x\& \\"));
    assert!(has(&texts(&figure), r"50%_<b>\x&"));
    let lines: Vec<&str> = latex.lines().filter(|line| line.contains(r"\textbf")).collect();
    assert_eq!(lines.len(), 7);
    for (line, cells) in lines.iter().zip(results.rows.chunks(2)) {
        let best = cells[0].mean.min(cells[1].mean);
        assert!(line.contains(&format!(r"\textbf{{{best:.3}}}")), "{line}");
    }
}

#[test]
fn the_pairwise_figure_has_the_pairs_and_the_tolerance() {
    let results = results(|_| {});
    let [pairwise, all] = saved(&results, ["pairwise.svg", "all-methods.svg"]);
    assert_eq!(all, results.to_svg());
    let (pairwise, all) = (texts(&pairwise), texts(&all));
    for text in ["EdgeSkip", "ErrorTolerantScaledGreedy", "Sparse errors", "Tolerance, η = 2"] {
        assert!(has(&pairwise, text), "{text}");
    }
    assert!(has(&all, "Greedy") && !has(&pairwise, "Greedy"));
}

#[test]
fn the_figures_cope_with_any_choice() {
    /// Mechanisms, noises, sizes, and a text that both figures must have.
    type Choice<'a> = (&'a [&'a str], &'a [Noise], &'a [f64], &'a str);
    let choices: [Choice<'_>; 4] = [
        (&["greedy"], &[Noise::Iid], &[2.0], "Greedy"),
        (&["edge-skip", "priced", "parsimonious"], &[], &[2.0], "Parsimonious"),
        (&["tolerant-edge-skip", "greedy"], &[Noise::Sparse], &[], "Perfect prediction"),
        (&["prediction-only"], &[Noise::Iid, Noise::Sparse], &[1.0001, 1e6], "PredictionOnly"),
    ];
    for (mechanisms, noises, etas, text) in choices {
        let results = results(|options| {
            options.mechanisms = designs(mechanisms);
            (options.noises, options.etas) = (noises.to_vec(), etas.to_vec());
        });
        for figure in saved(&results, ["pairwise.svg", "all-methods.svg"]) {
            assert!(has(&texts(&figure), text), "{text}");
        }
    }
}

#[test]
fn a_file_that_cannot_be_written_leaves_the_others_as_they_were() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("table.csv"), "earlier").unwrap();
    fs::create_dir(folder.path().join("all-methods.svg")).unwrap();
    let error = results(|_| {}).save(folder.path()).unwrap_err();
    assert!(error.to_string().contains("all-methods.svg"), "{error}");
    assert_eq!(fs::read_to_string(folder.path().join("table.csv")).unwrap(), "earlier");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

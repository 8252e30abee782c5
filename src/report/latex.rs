//! The experiment's table for a paper.

use super::words::SHORT_NAMES;
use crate::study::{ExperimentResults, ExperimentRow};
use crate::text::{number, printable};

impl ExperimentResults {
    /// A `table` environment that needs `booktabs` alone.
    pub(super) fn latex_table(&self) -> String {
        let abbreviation = |name: &String| SHORT_NAMES.iter().find(|(full, _)| full == name);
        let header = self.mechanisms.iter().map(|name| match abbreviation(name) {
            Some((_, short)) => format!(" & {short}"),
            None => format!(" & {}", escaped(name)),
        });
        let key = self.mechanisms.iter().filter_map(abbreviation);
        let key: String = key.map(|(full, short)| format!(" {short}:~{full}.")).collect();
        let base = if self.optima_proved == self.batches {
            "the optimum"
        } else {
            "the optimum, or a lower bound where that is unproven"
        };
        let mut lines = vec![
            r"% Needs \usepackage{booktabs}.".to_owned(),
            r"\begin{table}".to_owned(),
            // An article's page holds ten columns only in smaller type and with less space between.
            r"\centering\footnotesize\setlength{\tabcolsep}{3pt}".to_owned(),
            format!(r"\caption{{Mean makespan over {base}. Each row's least is in bold.{key}}}"),
            format!(r"\begin{{tabular}}{{lr{}}}", "r".repeat(self.mechanisms.len())),
            r"\toprule".to_owned(),
            format!(r"Noise & $\eta${} \\", header.collect::<String>()),
        ];
        let mut noise = "";
        for cells in self.cells_by_error() {
            let is_first = std::mem::replace(&mut noise, cells[0].noise) != noise;
            lines.extend(is_first.then(|| r"\midrule".to_owned()));
            let label = if is_first { noise } else { "" };
            lines.push(format!(r"{label} & {} & {} \\", number(cells[0].eta), means(cells)));
        }
        lines.extend([r"\bottomrule", r"\end{tabular}", r"\end{table}", ""].map(str::to_owned));
        lines.join("\n")
    }
}

/// Means that print alike share the bold.
fn means(cells: &[ExperimentRow]) -> String {
    let shown = |mean: f64| match mean {
        ..1e6 => format!("{mean:.3}"),
        f64::INFINITY => r"$\infty$".to_owned(),
        _ => format!("{mean:.2e}"),
    };
    let best = shown(cells.iter().map(|cell| cell.mean).fold(f64::INFINITY, f64::min));
    let cell = |cell: &ExperimentRow| match shown(cell.mean) {
        mean if mean == best => format!(r"\textbf{{{mean}}}"),
        mean => mean,
    };
    cells.iter().map(cell).collect::<Vec<_>>().join(" & ")
}

fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{c}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '<' => r"\textless{}".to_owned(),
        '>' => r"\textgreater{}".to_owned(),
        '|' => r"\textbar{}".to_owned(),
        '`' => r"\textasciigrave{}".to_owned(),
        _ => c.to_string(),
    };
    // Two hyphens in a row would be set as a dash.
    printable(text).chars().map(escape).collect::<String>().replace("--", "-{}-{}")
}

//! The folder of files that an experiment leaves.

use std::io::{self, Write};
use std::path::Path;

use crate::error::{Error, Result};
use crate::files::{RowWriter, Staged};
use crate::study::{ExperimentResults, ExperimentRow};

const TRIAL_COLUMNS: [&str; 14] = [
    "instance",
    "construction",
    "batch",
    "noise",
    "eta",
    "repeat",
    "mechanism",
    "makespan",
    "optimum",
    "optimal",
    "ratio",
    "payment",
    "consistency",
    "robustness",
];

impl ExperimentResults {
    /// Writes the tables and figures into `folder`, which is created if need be.
    /// No file is put in its place before all are written.
    ///
    /// | File | Holds |
    /// |---|---|
    /// | `table.csv`, `table.tex` | Mean makespan over the optimum, by error and mechanism. |
    /// | `payments.csv` | Mean total payment over Greedy's, likewise. |
    /// | `trials.csv` | Every [`Trial`](crate::study::Trial). |
    /// | `pairwise.svg`, `all-methods.svg` | The paper's two figures. |
    ///
    /// # Errors
    /// If the folder or a file cannot be written.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        std::fs::create_dir_all(folder).map_err(|error| Error::io(folder, error))?;
        let text = |name: &str, text: String| {
            Staged::new(folder.join(name), |out| out.write_all(text.as_bytes()))
        };
        let files = [
            Staged::new(folder.join("table.csv"), |out| self.write_means(out, |row| row.mean))?,
            Staged::new(folder.join("payments.csv"), |out| {
                self.write_means(out, |row| row.payment)
            })?,
            Staged::new(folder.join("trials.csv"), |out| self.write_trials(out))?,
            text("table.tex", self.latex_table())?,
            text("pairwise.svg", self.pairwise_svg())?,
            text("all-methods.svg", self.to_svg())?,
        ];
        files.into_iter().try_for_each(Staged::commit)
    }

    /// The table's cells, a slice for each noise and size of error.
    pub(super) fn cells_by_error(&self) -> impl Iterator<Item = &[ExperimentRow]> {
        self.rows.chunk_by(|a, b| (a.noise, a.eta) == (b.noise, b.eta))
    }

    fn write_means(&self, out: &mut dyn Write, mean: fn(&ExperimentRow) -> f64) -> io::Result<()> {
        let mut csv = RowWriter::new(out);
        ["noise", "eta"].into_iter().try_for_each(|title| csv.text(title))?;
        self.mechanisms.iter().try_for_each(|name| csv.text(name))?;
        csv.end_row()?;
        for cells in self.cells_by_error() {
            csv.text(cells[0].noise)?;
            csv.number(Some(cells[0].eta))?;
            cells.iter().try_for_each(|cell| csv.number(Some(mean(cell))))?;
            csv.end_row()?;
        }
        csv.finish()
    }

    fn write_trials(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = RowWriter::new(out);
        TRIAL_COLUMNS.into_iter().try_for_each(|title| csv.text(title))?;
        csv.end_row()?;
        for trial in self.each_trial() {
            csv.text(trial.instance)?;
            csv.number(Some(trial.construction as f64))?;
            csv.number(Some(trial.batch as f64))?;
            csv.text(trial.noise)?;
            csv.number(Some(trial.eta))?;
            csv.number(Some(trial.repeat as f64))?;
            csv.text(trial.mechanism)?;
            csv.number(Some(trial.makespan))?;
            csv.number(Some(trial.optimum))?;
            csv.text(if trial.optimal { "true" } else { "false" })?;
            csv.number(Some(trial.ratio))?;
            csv.number(Some(trial.payment))?;
            csv.number(Some(trial.consistency))?;
            csv.number(trial.robustness)?;
            csv.end_row()?;
        }
        csv.finish()
    }
}

//! What each owner is asked to bid on.

use std::path::Path;

use super::Plan;
use crate::error::{Error, Result};
use crate::files::{BidSheet, Format, write_bid_sheets, write_sheets};

impl Plan {
    /// Writes a blank sheet for each owner into `folder`, which is created. Once they are filled
    /// in, the folder is the bids.
    ///
    /// A sheet has a row for each job, which names the owner's invited machine, and a note that
    /// says what to fill in. A plan with no fleet and no unit has the bare sheets of
    /// [`write_bid_sheets`].
    ///
    /// # Errors
    /// If a sheet would replace a file that is not a blank sheet, or cannot be written.
    pub fn write_bid_sheets(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.write_bid_sheets_as(folder, Format::Csv)
    }

    /// As [`Plan::write_bid_sheets`], in [`Format::Csv`] or [`Format::Xlsx`].
    ///
    /// # Errors
    /// As [`Plan::write_bid_sheets`]; also for any other format.
    pub fn write_bid_sheets_as(&self, folder: impl AsRef<Path>, format: Format) -> Result<()> {
        if ![Format::Csv, Format::Xlsx].contains(&format) {
            return Err(Error::unknown_choice(
                "format of bid sheets",
                format.extension(),
                ["csv", "xlsx"],
            ));
        }
        let prediction = self.prediction();
        if self.terms().fleet.is_none() && self.unit().is_none() && format == Format::Csv {
            return write_bid_sheets(prediction, folder);
        }
        let unit = self.unit().map_or("the prediction's unit", |unit| unit.plural());
        let note = format!(
            "Fill in how long each job takes on its machine, in {unit}. To decline a job, leave \
             its time blank: a 0 would offer to run it in no time."
        );
        let names = self.owner_names();
        let sheet = |owner: usize| {
            let machines = self.machines_of(owner);
            let row = |job: usize| {
                let machine =
                    machines.iter().find(|&&machine| self.rule().is_invited(job, machine))?;
                Some((&prediction.jobs[job], &prediction.machines[*machine]))
            };
            let rows: Vec<_> = prediction.jobs.listed().filter_map(row).collect();
            let sheet =
                BidSheet { name: &names[owner], rows, unit: self.unit(), note: Some(&note) };
            (!sheet.rows.is_empty()).then_some(sheet)
        };
        write_sheets(&names.listed().filter_map(sheet).collect::<Vec<_>>(), folder.as_ref(), format)
    }
}

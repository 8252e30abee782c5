//! The page of one owner's statement.

use std::fs;
use std::path::Path;

use maud::html;

use super::listing::MOST_ROWS;
use super::page;
use crate::error::{Error, Result};
use crate::files::{Staged, file_stems};
use crate::outcome::{Outcome, OwnerStatement};
use crate::report::tables;
use crate::text::printable;

impl OwnerStatement<'_> {
    /// One self-contained HTML page, with nothing of the other owners' bids.
    pub fn to_html(&self) -> String {
        let jobs = &self.jobs[..self.jobs.len().min(MOST_ROWS)];
        let content = html! {
            @for remark in self.remarks() { p.warnings { (remark) } }
            (tables::paid_machines(self.units, &self.machines).without("owner").section("Machines", self.machines.len()))
            (tables::paid_jobs(self.units, jobs).section("Jobs", self.jobs.len()))
            p { (printable(&self.basis())) }
            p.note { "The plan's digest: " code { (self.digest) } }
        };
        page("Statement", &self.headline(), content)
    }
}

impl Outcome {
    /// Writes a page for each owner into `folder`, which is created. Each is named after its owner.
    ///
    /// # Errors
    /// If a page cannot be written. Then none is.
    pub fn write_statements(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.stage_statements(folder.as_ref())?.into_iter().try_for_each(Staged::commit)
    }

    pub(crate) fn stage_statements(&self, folder: &Path) -> Result<Vec<Staged>> {
        fs::create_dir_all(folder).map_err(|error| Error::io(folder, error))?;
        let owners: Vec<&str> = self.plan().owners().collect();
        let stage = |(owner, stem): (&&str, String)| {
            let page = self.owner_statement(owner)?.to_html();
            Staged::new(folder.join(format!("{stem}.html")), |out| out.write_all(page.as_bytes()))
        };
        owners.iter().zip(file_stems(&owners)).map(stage).collect()
    }
}

//! The page of a solution.

use maud::html;

use super::listing::MOST_ROWS;
use super::{named_jobs, page, responsive, warnings};
use crate::report::tables;
use crate::solver::Solution;

impl Solution {
    /// One self-contained HTML page: the result, its chart, and a table of the jobs that can be
    /// sorted and searched.
    pub fn to_html(&self) -> String {
        let (loads, units, machines) = (self.loads(), &self.units(), self.machines());
        let jobs: Vec<_> = self.jobs().take(MOST_ROWS).collect();
        let content = html! {
            (warnings(&self.warnings()))
            (responsive(|width| loads.draw(width, None)))
            (named_jobs("Jobs left out", "No machine has a time for these.", &self.unawarded()))
            section {
                h2 { "Machines" }
                p {
                    "A machine's price is how much the relaxation's bound grows with a unit of \
                     extra work on it."
                }
                (tables::loaded_machines(units, &machines, self.makespan().is_some()).listing(machines.len()))
            }
            (tables::placements(units, &jobs).section("Jobs", self.jobs().count()))
        };
        let title = if self.makespan().is_some() { "Schedule" } else { "Linear relaxation" };
        page(title, &self.headline(), content)
    }
}

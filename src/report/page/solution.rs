//! The page of a solution.

use maud::{Markup, html};

use super::listing::Listing;
use super::{named_jobs, page, responsive, warnings};
use crate::solver::Solution;

impl Solution {
    /// One self-contained HTML page: the result, its chart, and a table of the jobs that can be
    /// sorted and searched.
    pub fn to_html(&self) -> String {
        let loads = self.loads();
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
                (self.machine_listing())
            }
            @if self.jobs().next().is_some() { section { h2 { "Jobs" } (self.job_listing()) } }
        };
        let title = if self.makespan().is_some() { "Schedule" } else { "Linear relaxation" };
        page(title, &self.headline(), content)
    }

    fn machine_listing(&self) -> Markup {
        let machines = self.machines();
        // The prices sum to 1, and the solver leaves dust in those that are 0.
        let rounded = |price: f64| (price * 1e6).round() / 1e6;
        let names = machines.iter().map(|machine| machine.machine).collect();
        let mut listing = Listing::new("machines", "Machine", names);
        if self.makespan().is_some() {
            let jobs = machines.iter().map(|machine| Some(machine.jobs as f64));
            listing = listing.numbers("Jobs", jobs);
        }
        listing
            .numbers("Load", machines.iter().map(|machine| Some(machine.load)))
            .numbers("Price", machines.iter().map(|machine| Some(rounded(machine.price))))
            .render()
    }

    fn job_listing(&self) -> Markup {
        Listing::new("jobs", "Job", self.jobs().map(|job| job.job).collect())
            .names("Machine", self.jobs().map(|job| Some(job.machine)))
            .numbers("Time", self.jobs().map(|job| Some(job.time)))
            .render()
    }
}

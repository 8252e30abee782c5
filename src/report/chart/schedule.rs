//! The charts of an outcome and of a solution.

use super::WIDE;
use super::loads::{Bar, Loads};
use crate::outcome::Outcome;
use crate::report::digits::amount;
use crate::report::words::{factor, paid};
use crate::solver::{Solution, ratio};
use crate::text::{counted, grouped, significant};

impl Outcome {
    /// A chart of each machine's jobs against the lower bound, as a standalone SVG file.
    pub fn to_svg(&self) -> String {
        let (title, scope) = (self.result(|value| amount(value, 6)), self.scope());
        let quality = match ratio(self.makespan(), self.lower_bound()) {
            _ if self.awarded_count() == 0 => String::new(),
            1.0 => format!(" No schedule{scope} ends sooner."),
            f64::INFINITY => String::new(),
            over => format!(" It ends within {}× the best possible{scope}.", factor(over)),
        };
        let subtitle = format!(
            "The {} mechanism awarded {}{}{}.{quality}",
            self.plan().mechanism(),
            counted(self.awarded_count(), "job"),
            aside(self.unpriced().len(), "unpriced"),
            aside(self.unawarded().len(), "more unawarded"),
        );
        self.loads().draw(WIDE, Some((&title, &subtitle))).0
    }

    pub(in crate::report) fn loads(&self) -> Loads<'_> {
        let bars = self.machines().into_iter().map(|total| {
            let cells = vec![
                grouped(total.jobs),
                amount(total.load, 4),
                paid(amount(total.payment, 4), total.jobs, total.unpriced),
            ];
            Bar::new(total.machine, total.load, cells)
        });
        let jobs = self.jobs().map(|job| (job.machine, job.job, job.time));
        Loads::new(&["jobs", "load", "payment"], bars.collect(), jobs, self.lower_bound())
            .limited_to(self.scope())
    }
}

impl Solution {
    /// A chart of each machine's jobs against the lower bound, as a standalone SVG file.
    /// For the relaxation, which has no schedule, it shows the machines' loads and prices.
    pub fn to_svg(&self) -> String {
        let left_out = aside(self.unawarded().len(), "left out that no machine can run");
        let (title, subtitle) = match self.makespan().zip(self.gap()) {
            Some((makespan, gap)) => {
                let jobs = counted(self.machines().iter().map(|load| load.jobs).sum(), "job");
                let quality = if self.is_optimal() {
                    "proven optimal".to_owned()
                } else {
                    format!("{}% above the lower bound", significant(100.0 * gap, 3))
                };
                (
                    format!("The batch ends at {}", amount(makespan, 6)),
                    format!("A schedule of {jobs}{left_out}. It is {quality}."),
                )
            }
            None => (
                format!("No schedule ends before {}", amount(self.lower_bound(), 6)),
                format!("The loads of the linear relaxation, which may split a job{left_out}."),
            ),
        };
        self.loads().draw(WIDE, Some((&title, &subtitle))).0
    }

    pub(in crate::report) fn loads(&self) -> Loads<'_> {
        let is_schedule = self.makespan().is_some();
        let bars = self.machines().into_iter().map(|load| {
            let first = if is_schedule { grouped(load.jobs) } else { format!("{:.4}", load.price) };
            Bar::new(load.machine, load.load, vec![first, amount(load.load, 4)])
        });
        let columns = if is_schedule { &["jobs", "load"] } else { &["price", "load"] };
        let jobs = self.jobs().map(|job| (job.machine, job.job, job.time));
        Loads::new(columns, bars.collect(), jobs, self.lower_bound())
    }
}

fn aside(jobs: usize, state: &str) -> String {
    if jobs == 0 { String::new() } else { format!(", with {} {state}", grouped(jobs)) }
}

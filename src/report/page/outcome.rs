//! The page of an outcome.

use std::collections::HashMap;

use maud::{Markup, html};

use super::listing::MOST_ROWS;
use super::{named_jobs, page, responsive, warnings};
use crate::outcome::{MachineTotal, Outcome};
use crate::report::chart::Scatter;
use crate::report::tables::{self, Grid};
use crate::report::words::payment;
use crate::table::EMPTY;
use crate::text::{printable, significant};

/// Past this many bids, the losing ones are drawn for a sample of the jobs.
const MOST_LOSING_BIDS: usize = 500_000;

impl Outcome {
    /// One self-contained HTML page: the result, charts, the guarantee, and a table of the jobs
    /// that can be sorted and searched. It shows what the bids were, so it is for the operator.
    pub fn to_html(&self) -> String {
        let (plan, loads, units) = (self.plan(), self.loads(), self.plan.units());
        let (changes, owners) = (self.changes(), self.owners());
        let content = html! {
            (warnings(&[&plan.warnings(), self.warnings()].concat()))
            (responsive(|width| loads.draw(width, None)))
            @if let Some(withdrawals) = self.withdrawals(&changes) {
                section {
                    h2 { "Withdrawals" }
                    p { (printable(&withdrawals)) }
                    @if !changes.is_empty() {
                        (tables::changes(units, &changes[..changes.len().min(MOST_ROWS)]).listing(changes.len()))
                    }
                }
            }
            section {
                h2 { "The guarantee" }
                p { (printable(&plan.choice())) }
                ul { @for promise in plan.promises() { li { (promise) } } }
                p.note { "The plan's digest: " code { (plan.digest()) } }
                p.note { "The bids' digest: " code { (self.bids_digest()) } }
            }
            section {
                h2 { "Payments and bids" }
                p { (self.premium()) " " (self.accuracy()) }
                div.pair { (self.payments_figure()) (self.bids_figure()) }
            }
            (named_jobs(
                "Unawarded jobs",
                "These drew no bid that counted. They are in neither the makespan nor the \
                 payments.",
                &self.unawarded(),
            ))
            (named_jobs(
                "Unpriced jobs",
                "Each had a sole bidder and no cap. It is awarded, but its payment must be settled \
                 outside the mechanism, and is not in the sums.",
                &self.unpriced(),
            ))
            @if plan.terms().fleet.is_some() { (tables::owners(units, &owners).section("Owners", owners.len())) }
            (self.machine_grid().section("Machines", self.machines().len()))
            (self.job_grid().section("Jobs", self.awarded_count()))
        };
        page("Outcome", &self.headline(), content)
    }

    /// Each priced job's machine, its cost, and its payment.
    fn priced_jobs(&self) -> impl Iterator<Item = (&str, f64, f64)> {
        self.jobs().filter_map(|job| Some((job.machine, job.cost, job.payment?)))
    }

    /// What is paid over cost, in a sentence.
    fn premium(&self) -> String {
        let cost: f64 = self.priced_jobs().map(|(_, cost, _)| cost).sum();
        if cost == 0.0 {
            return String::new();
        }
        let times = significant(self.total_payment() / cost, 3);
        format!(
            "The payments are {times}× the winners' costs, which by their bids are {}.",
            self.plan.units().money(cost)
        )
    }

    fn payments_figure(&self) -> Markup {
        let points = self.priced_jobs().map(|(_, cost, payment)| (cost, payment)).collect();
        figure(
            "Payments against costs",
            "A dot is a job. Above the dashed line, its winner makes a profit.",
            Scatter { x_title: "Cost", y_title: "Payment", points, context: Vec::new() },
        )
    }

    fn bids_figure(&self) -> Markup {
        let predicted = &self.plan.prediction().times;
        let stride = predicted.cells().len().div_ceil(MOST_LOSING_BIDS).max(1);
        let point = |job, machine| {
            let (time, bid) = (predicted.at(job, machine), self.bids.at(job, machine));
            (time != EMPTY && bid != EMPTY).then_some((time, bid))
        };
        let (mut points, mut context) = (Vec::new(), Vec::new());
        for (job, award) in self.awards.iter().enumerate() {
            let winner = award.map(|award| award.machine);
            points.extend(winner.and_then(|winner| point(job, winner)));
            if job.is_multiple_of(stride) {
                let estimated = predicted.row(job).pairs().map(|(machine, _)| machine);
                let losers = estimated.filter(|&machine| Some(machine) != winner);
                context.extend(losers.filter_map(|machine| point(job, machine)));
            }
        }
        let titled = |title: &str| {
            self.plan.unit().map_or(title.to_owned(), |unit| format!("{title} ({unit})"))
        };
        let others = if stride > 1 { "a sample of the others" } else { "the others" };
        figure(
            "Bids against the prediction",
            &format!(
                "Winning bids are blue, and {others} grey. On the dashed line, the prediction was \
                 right."
            ),
            Scatter {
                x_title: &titled("Predicted time"),
                y_title: &titled("Bid"),
                points,
                context,
            },
        )
    }

    fn machine_grid(&self) -> Grid {
        let machines = self.machines();
        let mut profits: HashMap<&str, f64> = HashMap::new();
        for (machine, cost, payment) in self.priced_jobs() {
            *profits.entry(machine).or_default() += payment - cost;
        }
        let units = self.plan.units();
        let profit = |total: &MachineTotal<'_>| {
            let is_priced = total.jobs == 0 || total.unpriced < total.jobs;
            payment(units, is_priced.then(|| profits.get(total.machine).copied().unwrap_or(0.0)))
        };
        tables::paid_machines(units, &machines).numbers("profit", machines.iter().map(profit))
    }

    fn job_grid(&self) -> Grid {
        let units = self.plan.units();
        let prediction = self.plan.prediction();
        let predicted = prediction.jobs.listed().filter_map(|job| {
            let time = prediction.times.at(job, self.awards[job]?.machine);
            Some(if time == EMPTY { "-".to_owned() } else { units.time(time) })
        });
        let jobs: Vec<_> = self.jobs().take(MOST_ROWS).collect();
        tables::paid_jobs(units, &jobs).numbers("predicted", predicted.take(MOST_ROWS))
    }
}

fn figure(title: &str, caption: &str, scatter: Scatter<'_>) -> Markup {
    let has_zero = scatter.points.iter().chain(&scatter.context).any(|&(x, y)| x.min(y) == 0.0);
    html! {
        figure {
            h3 { (title) }
            @if let Some(chart) = scatter.draw() {
                (chart)
                figcaption { (caption) @if has_zero { " Logarithmic axes have no place for a 0." } }
            } @else {
                figcaption { "There is no pair of values above 0 to draw." }
            }
        }
    }
}

//! The page of an outcome.

use std::collections::HashMap;

use maud::{Markup, html};

use super::listing::Listing;
use super::{named_jobs, page, responsive, warnings};
use crate::outcome::{MachineTotal, Outcome};
use crate::report::chart::Scatter;
use crate::report::digits::amount;
use crate::table::EMPTY;
use crate::text::{printable, significant};

/// Past this many bids, the losing ones are drawn for a sample of the jobs.
const MOST_LOSING_BIDS: usize = 500_000;

impl Outcome {
    /// One self-contained HTML page: the result, charts, the guarantee, and a table of the jobs
    /// that can be sorted and searched. It shows what the bids were, so it is for the operator.
    pub fn to_html(&self) -> String {
        let (plan, loads) = (self.plan(), self.loads());
        let content = html! {
            (warnings(&[&plan.warnings(), self.warnings()].concat()))
            (responsive(|width| loads.draw(width, None)))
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
            section { h2 { "Machines" } (self.machine_listing()) }
            @if self.jobs().next().is_some() { section { h2 { "Jobs" } (self.job_listing()) } }
        };
        page("Outcome", &self.headline(), content)
    }

    /// Each priced job's machine, its cost at the plan's rate, and its payment.
    fn priced_jobs(&self) -> impl Iterator<Item = (&str, f64, f64)> {
        let rate = self.plan.0.rate;
        self.jobs().filter_map(move |job| Some((job.machine, job.time * rate, job.payment?)))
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
            amount(cost, 6)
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
        let stride = predicted.cells().len().div_ceil(MOST_LOSING_BIDS);
        let point = |job, machine| {
            let (time, bid) = (predicted.at(job, machine), self.bids.at(job, machine));
            (time != EMPTY && bid != EMPTY).then_some((time, bid))
        };
        let (mut points, mut context) = (Vec::new(), Vec::new());
        for (job, award) in self.awards.iter().enumerate() {
            let winner = award.map(|award| award.machine);
            points.extend(winner.and_then(|winner| point(job, winner)));
            if job.is_multiple_of(stride) {
                let losers = (0..predicted.machines()).filter(|&machine| Some(machine) != winner);
                context.extend(losers.filter_map(|machine| point(job, machine)));
            }
        }
        let others = if stride > 1 { "a sample of the others" } else { "the others" };
        figure(
            "Bids against the prediction",
            &format!(
                "Winning bids are blue, and {others} grey. On the dashed line, the prediction was \
                 right."
            ),
            Scatter { x_title: "Predicted time", y_title: "Bid", points, context },
        )
    }

    fn machine_listing(&self) -> Markup {
        let machines = self.machines();
        let mut profits: HashMap<&str, f64> = HashMap::new();
        for (machine, cost, payment) in self.priced_jobs() {
            *profits.entry(machine).or_default() += payment - cost;
        }
        let profit = |machine| profits.get(machine).copied().unwrap_or(0.0);
        let if_priced = |total: &MachineTotal<'_>, sum| {
            (total.jobs == 0 || total.unpriced < total.jobs).then_some(sum)
        };
        let listing = Listing::new(
            "machines",
            "Machine",
            machines.iter().map(|total| total.machine).collect(),
        )
        .numbers("Jobs", machines.iter().map(|total| Some(total.jobs as f64)))
        .numbers("Load", machines.iter().map(|total| Some(total.load)))
        .amounts("Payment", machines.iter().map(|total| if_priced(total, total.payment)))
        .amounts("Profit", machines.iter().map(|total| if_priced(total, profit(total.machine))));
        if machines.iter().all(|total| total.unpriced == 0) {
            return listing.render();
        }
        listing
            .numbers("Unpriced jobs", machines.iter().map(|total| Some(total.unpriced as f64)))
            .render()
    }

    fn job_listing(&self) -> Markup {
        let prediction = self.plan.prediction();
        let predicted = prediction.jobs.listed().filter_map(|job| {
            let time = prediction.times.at(job, self.awards[job]?.machine);
            Some((time != EMPTY).then_some(time))
        });
        Listing::new("jobs", "Job", self.jobs().map(|job| job.job).collect())
            .names("Machine", self.jobs().map(|job| Some(job.machine)))
            .numbers("Predicted", predicted)
            .numbers("Bid", self.jobs().map(|job| Some(job.time)))
            .amounts("Payment", self.jobs().map(|job| job.payment))
            .render()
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

//! Self-contained HTML pages. The templates escape all that is put into them.

mod comparison;
mod listing;
mod outcome;
mod solution;
mod statement;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::chart::{NARROW, WIDE};
use crate::text::{grouped, printable};
use crate::warning::Warning;

/// The browser itself refuses any request, should one ever get into a page.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

fn page(title: &str, headline: &str, content: Markup) -> String {
    let (result, rest) = headline.split_at(headline.find(". ").map_or(headline.len(), |at| at + 1));
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · edgeskip" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                header {
                    p.kind { (title) }
                    h1 { (printable(result)) }
                    @if !rest.is_empty() { p.lead { (printable(rest.trim_start())) } }
                }
                main { (content) }
                footer { "Made by edgeskip " (env!("CARGO_PKG_VERSION")) }
                script { (PreEscaped(include_str!("listing.js"))) }
            }
        }
    };
    page.0 + "\n"
}

/// A chart at two widths, of which the style sheet shows one. Shrunk, its text would be too small.
fn responsive(chart: impl Fn(f64) -> Markup) -> Markup {
    html! { figure.card { div.wide { (chart(WIDE)) } div.narrow { (chart(NARROW)) } } }
}

fn warnings(warnings: &[Warning]) -> Markup {
    html! {
        @if !warnings.is_empty() {
            ul.warnings {
                @for warning in warnings {
                    li { strong { "Warning: " } (printable(&warning.to_string())) }
                }
            }
        }
    }
}

/// A section that names some jobs, if there are any.
fn named_jobs(title: &str, explanation: &str, jobs: &[&str]) -> Markup {
    const SHOWN: usize = 40;
    html! {
        @if !jobs.is_empty() {
            section {
                h2 { (title) " " span.count { (grouped(jobs.len())) } }
                p { (explanation) }
                ul.names {
                    @for job in jobs.iter().take(SHOWN) { li { (printable(job)) } }
                    @if jobs.len() > SHOWN {
                        li.more { "and " (grouped(jobs.len() - SHOWN)) " more" }
                    }
                }
            }
        }
    }
}

//! Rows and columns that may be no jobs or machines. That cannot be known for sure, so they stay,
//! with a warning.

use super::Table;
use super::names::Names;
use super::row::EMPTY;
use crate::option::OptionName::Transpose;
use crate::text::{quoted, some_names};
use crate::tolerance::ACCURACY;
use crate::units::TimeUnit;
use crate::warning::{Warning, WarningKind};

const SUMS: &str =
    "total totals subtotal sum summe gesamt somme suma totale totaal итого 合計 合计 σ ς";
const STATISTICS: &str = "average avg mean median min max minimum maximum std stdev stddev sd dev deviation variance best worst \
     diff difference delta ratio speedup p50 p90 p95 p99 \
     fastest slowest overall range mittelwert durchschnitt moyenne promedio media ø 平均";
const MEASURES: &str = "quantity qty count copies amount number priority weight deadline due size demand capacity \
     cpus gpus cores threads slots memory mem ram frames \
     runs repeats repetitions speed budget hourly usd eur gbp chf \
     price prices cost costs rate fee preis prix precio menge anzahl";
/// Words that may stand beside those: "price per hour".
const FILLERS: &str = "per of all grand row column unit units time times job jobs machine machines date standard in no num \
     mb gb mib gib";

/// Of more names than twice this, only so many at each end are looked at.
const NAMES_AT_AN_END: usize = 20_000;
/// Fewer cells than this may well be the sum or the mean of the others by chance.
const LEAST_EVIDENCE: usize = 3;

/// A sum of rounded times may be off by this share. A mean must be exact, since like machines are
/// all near theirs.
const ROUNDED_SUM: f64 = 0.005;

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// Whether a name consists of words from `lists`, and of nothing else but fillers.
fn says(name: &str, lists: &[&str]) -> bool {
    let name = name.to_lowercase();
    let words = || name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let is_key = |word: &str| lists.iter().any(|list| is_among(list, word));
    let is_filler = |word: &str| is_among(FILLERS, word) || TimeUnit::called(word).is_some();
    // In "time (min)", min is a unit.
    let is_money = name.contains(['$', '€', '£']) && lists.contains(&MEASURES);
    words().all(|word| is_key(word) || is_filler(word))
        && (is_money || words().any(is_key) && !name.ends_with("min)"))
}

/// Whether a title says that its numbers are prices or quantities.
pub(crate) fn is_measure(title: &str) -> bool {
    says(title, &[MEASURES])
}

fn is_suspect(name: &str) -> bool {
    // Spreadsheets call a group's sum "Renders Total".
    let is_of_a_group = |word: &str| {
        ["total", "subtotal", "average"].iter().any(|it| word.eq_ignore_ascii_case(it))
    };
    let ends = [name.split(' ').next(), name.rsplit(' ').next()];
    ends.into_iter().flatten().any(is_of_a_group)
        || (name.len() == 3 || !name.ends_with(|c: char| c.is_ascii_digit()))
            && says(name, &[SUMS, STATISTICS, MEASURES])
}

fn looked_at(names: &Names) -> impl Iterator<Item = &str> {
    let (count, head) = (names.len(), names.len().min(NAMES_AT_AN_END));
    (0..head)
        .chain(count.saturating_sub(NAMES_AT_AN_END).max(head)..count)
        .map(|at| names.as_listed(at))
}

impl Table {
    /// Warnings of jobs and machines that look like sums, statistics, quantities or prices, or like
    /// each other. The readers of files give these already.
    pub fn doubts(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (kind, names) in [("job", &self.jobs), ("machine", &self.machines)] {
            let mut suspects: Vec<&str> =
                looked_at(names).filter(|name| is_suspect(name)).collect();
            for end in [0, names.len() - 1] {
                let name = names.as_listed(end);
                if !suspects.contains(&name) && self.is_summary(kind == "job", end) {
                    suspects.push(name);
                }
            }
            let (source, shown) = (&self.source, some_names(&suspects));
            let message = match suspects.len() {
                0 => continue,
                1 => format!(
                    "{source}: {shown} is read as a {kind}; remove it if it is a sum, a \
                     statistic, a quantity or a price"
                ),
                _ => format!(
                    "{source}: {shown} are read as {kind}s; remove them if they are sums, \
                     statistics, quantities or prices"
                ),
            };
            warnings.push(Warning::new(WarningKind::SuspectName, message).about(suspects));
        }

        warnings.extend(self.doubt_units());
        let are_all = |names: &Names, kinds: &str| {
            looked_at(names).all(|name| {
                is_among(
                    kinds,
                    &name.split(|c: char| !c.is_alphabetic()).next().unwrap_or("").to_lowercase(),
                )
            })
        };
        if are_all(&self.machines, "job task")
            || are_all(&self.jobs, "machine host node worker provider server")
        {
            let (job, machine) =
                (quoted(self.jobs.as_listed(0)), quoted(self.machines.as_listed(0)));
            let message = format!(
                "{}: {job} is read as a job, and {machine} as a machine; if it is the other way \
                 round, use {Transpose}",
                self.source
            );
            warnings.push(Warning::new(WarningKind::SuspectName, message));
        }
        warnings
    }

    /// Only a unit in brackets after a machine's name converts its times.
    fn doubt_units(&self) -> Option<Warning> {
        let in_two_units = |names, ends: &[char]| {
            let unit = |name: &str| {
                let (_, word) = name.trim_end_matches(ends).rsplit_once([' ', '_', '(', '['])?;
                // Shorter ones are as likely to be sizes or regions.
                TimeUnit::called(word).filter(|_| word.len() > 2 || word == "h" || word == "s")
            };
            let mut marked = looked_at(names).filter_map(|name| Some((name, unit(name)?)));
            let first = marked.next()?;
            Some([first.0, marked.find(|other| other.1 != first.1)?.0])
        };
        let names =
            in_two_units(&self.machines, &[]).or_else(|| in_two_units(&self.jobs, &[')', ']']))?;
        let message = format!(
            "{}: {} and {} seem to name different units; unless the cells say so too, as in \
     30 min, all are read in the same one",
            self.source,
            quoted(names[0]),
            quoted(names[1])
        );
        Some(Warning::new(WarningKind::SuspectName, message).about(names))
    }

    /// Whether the row, or else the column, at `place` holds the sums or the means of the others.
    fn is_summary(&self, is_row: bool, place: usize) -> bool {
        let (lines, across) =
            if is_row { (&self.jobs, &self.machines) } else { (&self.machines, &self.jobs) };
        // The sum of many is no chance even in two cells.
        let has_few_cells = across.len() < LEAST_EVIDENCE;
        if lines.len() < 3 || has_few_cells && (across.len() < 2 || lines.len() <= LEAST_EVIDENCE) {
            return false;
        }
        let (place, second) = (lines.index_at(place), lines.index_at(1));
        let cell = |line: usize, at: usize| {
            if is_row { self.times.at(line, at) } else { self.times.at(at, line) }
        };
        let is_sum_over = |parts: usize, error: f64| {
            (0..across.len()).all(|at| {
                let whole = cell(place, at) * parts as f64;
                // Stopping as soon as the sum is too large keeps a long table quick to read.
                let add = |sum: f64, line| {
                    Some(sum + cell(line, at)).filter(|&sum| sum <= whole * (1.0 + error))
                };
                let sum = (0..lines.len()).filter(|&line| line != place).try_fold(0.0, add);
                whole != EMPTY && sum.is_some_and(|sum| sum >= whole * (1.0 - error))
            })
        };
        // Machines of different speeds are in proportion, and may add up by design.
        let is_proportional = (0..across.len()).all(|at| {
            let product = cell(place, at) * cell(second, 0);
            (product - cell(second, at) * cell(place, 0)).abs() <= ROUNDED_SUM * product
        });
        !is_proportional
            && (is_sum_over(1, ROUNDED_SUM)
                || !has_few_cells && is_sum_over(lines.len() - 1, ACCURACY))
    }
}

//! A fleet that is checked, and matched to a table's machines.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use hashbrown::HashMap;

use super::list::{Fleet, FleetMachine};
use super::slots::Slots;
use crate::error::{Error, InputErrorKind, Result};
use crate::option::OptionName;
use crate::table::{EMPTY, Matcher, Names, Table, folded, limits};
use crate::text::{grouped, quoted};
use crate::units::{Rate, is_below_an_hour, is_same_currency};

const MOST_SLOTS: usize = 1_000_000;
pub(crate) const RATES: RangeInclusive<f64> = 1e-100..=1e100;

/// Lists go by machine, in the order of the names. Times and rates are in the table's unit.
#[derive(Clone, Debug)]
pub(crate) struct AlignedFleet {
    pub slots: Arc<Slots>,
    pub rates: Vec<f64>,
    /// Each machine's owner, as an index into `owner_names`.
    pub owners: Vec<usize>,
    /// Listed in the order of their first machines in the table.
    pub owner_names: Names,
    /// Each owner's machines.
    pub holdings: Vec<Vec<usize>>,
    /// The machines whose rate or ready time has no unit, and may have been meant in another.
    pub unitless: Vec<usize>,
    /// The machines that were given no rate, though others were.
    pub unrated: Vec<usize>,
}

impl AlignedFleet {
    /// Matches `fleet` to `table`. A machine without a rate has `rate`. `currency` is that of the
    /// rates so far, and is set by the first that names one.
    pub fn new(
        fleet: &Fleet,
        table: &Table,
        rate: f64,
        currency: &mut Option<String>,
    ) -> Result<Self> {
        let names = &table.machines;
        let mut slots = Slots::plain(names.len());
        let mut rates = vec![rate; names.len()];
        let mut owners: Vec<&str> = names.sorted().iter().collect();
        let mut listed_at = vec![None; names.len()];
        let mut total = names.len();

        for (row, entry) in &fleet.rows {
            let place = format!("{}, row {row}", fleet.source);
            let machine = names.match_all(
                &[&entry.machine].into_iter().collect(),
                "machine",
                &place,
                &table.source,
            )?[0];
            let refuse = |cause: String| {
                Error::input(format!("{place} (machine {})", quoted(&entry.machine)), cause)
            };
            if let Some(first) = listed_at[machine].replace(row) {
                return Err(refuse(format!("the machine appears twice, here and in row {first}"))
                    .of_kind(InputErrorKind::BadName));
            }
            if entry.count == 0 {
                return Err(refuse("the count must be a whole number from 1, not 0".to_owned()));
            }
            total = total.saturating_add(entry.count - 1);
            if total > MOST_SLOTS {
                return Err(refuse(format!(
                    "the fleet is past the limit of {} slots",
                    grouped(MOST_SLOTS)
                )));
            }
            slots.counts[machine] = entry.count;
            slots.ready[machine] = ready_time(entry, table).map_err(refuse)?;
            rates[machine] = own_rate(entry, table, currency).map_err(refuse)?.unwrap_or(rate);
            if let Some(owner) = &entry.owner {
                limits::check_name("owner", owner).map_err(refuse)?;
                owners[machine] = owner;
            }
        }

        // Two spellings must not make two owners, since one owner could then gain by lying.
        let is_given = |machine: usize| !std::ptr::eq(owners[machine], &names[machine]);
        let mut spellings = HashMap::new();
        for machine in (0..names.len()).filter(|&machine| is_given(machine)) {
            spellings.entry(folded(owners[machine])).or_insert(owners[machine]);
        }
        let owners: Vec<&str> = owners
            .iter()
            .map(|&owner| spellings.get(&folded(owner)).copied().unwrap_or(owner))
            .collect();
        Ok(Self::of(slots, rates, &owners, names))
    }

    /// Notes the terms that may not be what the operator meant. `default` is the rate that was given
    /// for the machines without one. With `is_unit_implied`, the times are in seconds only because
    /// they are durations.
    pub fn doubting(
        self,
        fleet: &Fleet,
        table: &Table,
        default: Option<&Rate>,
        is_unit_implied: bool,
    ) -> Self {
        let (names, mut entries) =
            (Matcher::new(&table.machines), vec![None; table.machines.len()]);
        fleet.machines().for_each(|entry| {
            names.find(&entry.machine).into_iter().for_each(|at| entries[at] = Some(entry))
        });
        let own_rate = |machine: usize| entries[machine].and_then(|entry| entry.rate.as_ref());
        let rate = |machine: usize| own_rate(machine).or(default);
        let rates = || (0..entries.len()).filter_map(rate);
        let has_other_unit = rates().any(|rate| rate.per.is_some() && rate.per != table.unit);
        let is_unitless = |&machine: &usize| {
            let has_bare_rate = rate(machine).is_some_and(|rate| rate.per.is_none());
            let has_bare_ready = entries[machine]
                .is_some_and(|entry| entry.ready > 0.0 && entry.ready_unit.is_none());
            let may_be_hourly = own_rate(machine).is_some() && is_below_an_hour(table.unit);
            has_bare_rate && (has_other_unit || may_be_hourly) || has_bare_ready && is_unit_implied
        };
        let has_rates = rates().next().is_some();
        let is_unrated = |&machine: &usize| has_rates && rate(machine).is_none();
        Self {
            unitless: table.machines.listed().filter(is_unitless).collect(),
            unrated: table.machines.listed().filter(is_unrated).collect(),
            ..self
        }
    }

    /// `owners` are checked names, by machine.
    fn of(slots: Slots, rates: Vec<f64>, owners: &[&str], machines: &Names) -> Self {
        let mut seen = hashbrown::HashSet::new();
        let distinct =
            machines.listed().map(|machine| owners[machine]).filter(|&owner| seen.insert(owner));
        let owner_names =
            Names::new(distinct.collect()).expect("the names are checked and distinct");
        let owners: Vec<usize> =
            owners.iter().filter_map(|owner| owner_names.find(owner)).collect();
        let mut holdings = vec![Vec::new(); owner_names.len()];
        owners.iter().enumerate().for_each(|(machine, &owner)| holdings[owner].push(machine));
        Self {
            slots: slots.into(),
            rates,
            owners,
            owner_names,
            holdings,
            unitless: Vec::new(),
            unrated: Vec::new(),
        }
    }

    /// Every machine, with all that is known of it, in the order of the table.
    pub fn listed(&self, machines: &Names) -> Fleet {
        Fleet::new(machines.listed().map(|machine| {
            FleetMachine::new(&machines[machine])
                .count(self.slots.counts[machine])
                .owner(self.owner_of(machine))
                .rate(self.rates[machine])
                .ready(self.slots.ready[machine])
        }))
    }

    pub fn owner_of(&self, machine: usize) -> &str {
        &self.owner_names[self.owners[machine]]
    }

    /// Whether some owner has several machines.
    pub fn has_shared_owners(&self) -> bool {
        self.holdings.len() < self.owners.len()
    }

    /// Whether it is the paper's model: one idle machine for each owner. Rates change nothing in
    /// that.
    pub fn is_plain(&self) -> bool {
        self.slots.is_plain() && !self.has_shared_owners()
    }
}

impl Fleet {
    /// For the solver, which has no use for rates.
    ///
    /// A table of jobs and times alone names no machine, so it takes the name of the fleet's only
    /// one.
    pub(crate) fn aligned_for_solving(&self, table: &Table) -> Result<(Table, AlignedFleet)> {
        let mut table = table.clone();
        if let ([(_, only)], 1) = (&self.rows[..], table.machines.len()) {
            let (name, stem) = (&table.machines[0], Path::new(&*table.source).file_stem());
            let is_made_up =
                ["m1", "time", "stdin"].contains(&name) || stem.is_some_and(|stem| stem == name);
            if let Ok(names) = Names::new([&only.machine].into_iter().collect())
                && is_made_up
            {
                table.machines = names.into();
            }
        }
        let mut unpriced = self.clone();
        unpriced.rows.iter_mut().for_each(|(_, machine)| machine.rate = None);
        AlignedFleet::new(&unpriced, &table, 1.0, &mut None).map(|fleet| (table, fleet))
    }
}

fn ready_time(entry: &FleetMachine, table: &Table) -> Result<f64, String> {
    let ready = match (entry.ready_unit, table.unit) {
        (Some(own), Some(unit)) => own.convert(entry.ready, unit),
        (Some(_), None) if entry.ready != 0.0 => {
            return Err(format!(
                "the ready time has a unit, but the times have none; name theirs with {}",
                OptionName::Unit
            ));
        }
        _ => entry.ready,
    };
    match limits::check_time(ready) {
        Ok(EMPTY) => Err("the ready time is not finite".to_owned()),
        checked => checked.map_err(|cause| format!("the ready time {cause}")),
    }
}

fn own_rate(
    entry: &FleetMachine,
    table: &Table,
    currency: &mut Option<String>,
) -> Result<Option<f64>, String> {
    let Some(rate) = &entry.rate else { return Ok(None) };
    if let Some(own) = &rate.currency {
        let first = currency.get_or_insert_with(|| own.clone());
        if !is_same_currency(first, own) {
            return Err(format!(
                "this rate is in {own}, but another is in {first}; use one currency"
            ));
        }
    }
    let amount = rate
        .per_unit(table.unit)
        .map_err(|cause| format!("{cause}; name theirs with {}", OptionName::Unit))?;
    if !RATES.contains(&amount) {
        return Err(format!(
            "the rate must be positive, from 1e-100 to 1e100, not {:?}",
            rate.amount
        ));
    }
    Ok(Some(amount))
}

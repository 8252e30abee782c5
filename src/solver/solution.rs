//! What `solve` returns.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::assignment::Assignment;
use super::incumbent::{Incumbent, Stop, ratio};
use super::relaxation::Relaxation;
use crate::fleet::{AlignedFleet, Placed, Timetable};
use crate::simd::greatest;
use crate::table::{Lazy, Table};
use crate::text::{counted, some_names};
use crate::units::TimeUnit;
use crate::warning::{Warning, WarningKind};

/// A schedule, its lower bound, and why the solver stopped.
///
/// It serialises as the command line's JSON.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) table: Table,
    /// For the relaxation, where its split jobs are rounded to.
    schedule: Assignment,
    makespan: Option<f64>,
    lower_bound: f64,
    optimal: bool,
    stop: Stop,
    loads: Vec<f64>,
    duals: Vec<f64>,
    pub(crate) fleet: Option<AlignedFleet>,
    timetable: Timetable,
}

/// Where a job runs.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Placement<'a> {
    /// The job's name.
    pub job: &'a str,
    /// Its machine's name.
    pub machine: &'a str,
    /// How long it takes there.
    pub time: f64,
    /// With a fleet: which of its machine's slots it runs in, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slot: Option<usize>,
    /// When it starts.
    pub start: f64,
    /// When it ends.
    pub end: f64,
}

/// One machine's part of a [`Solution`].
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct MachineLoad<'a> {
    /// The machine's name.
    pub machine: &'a str,
    /// How many jobs it runs; 0 for the relaxation, which has no schedule.
    pub jobs: usize,
    /// The sum of their times; for the relaxation, of its shares of them.
    pub load: f64,
    /// Its price in the plain relaxation: how much the bound grows with a unit of extra work on it.
    pub price: f64,
    /// With a fleet: its slots.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<usize>,
    /// With a fleet: its owner.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub owner: Option<&'a str>,
    /// With a fleet: when its last job ends, or 0 if it has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<f64>,
}

impl Solution {
    pub(super) fn relaxed(
        table: &Table,
        fleet: Option<AlignedFleet>,
        relaxation: &Relaxation,
    ) -> Self {
        // On slots, the relaxation's loads are ends: they include the ready time, and are for one
        // slot.
        let (mut loads, mut ends) = (relaxation.loads.clone(), relaxation.loads.clone());
        if let Some(AlignedFleet { slots, .. }) = &fleet {
            for (machine, (load, end)) in loads.iter_mut().zip(&mut ends).enumerate() {
                *load = (*end - slots.ready[machine]).max(0.0) * slots.counts[machine] as f64;
                *end = if *load > 0.0 { *end } else { 0.0 };
            }
        }
        Self {
            table: table.clone(),
            schedule: relaxation.vertex.rounding.clone(),
            makespan: None,
            lower_bound: relaxation.bound,
            optimal: false,
            stop: relaxation.stop.unwrap_or(Stop::Done),
            loads,
            duals: relaxation.duals.clone(),
            fleet,
            timetable: Timetable { starts: Vec::new(), slots: Vec::new(), ends },
        }
    }

    pub(super) fn scheduled(
        table: &Table,
        fleet: Option<AlignedFleet>,
        incumbent: Incumbent,
        duals: Vec<f64>,
    ) -> Self {
        let (optimal, times) = (incumbent.is_optimal(), &table.times);
        let Incumbent { schedule, slots, mut makespan, bound, stop } = incumbent;
        let placed = table.jobs.listed().filter_map(|job| {
            schedule.get(job).map(|machine| Placed { job, machine, time: times.at(job, machine) })
        });
        let timetable = match (&fleet, slots) {
            (None, _) => Timetable::in_order(times.jobs(), times.machines(), placed),
            (Some(fleet), None) => Timetable::longest_first(times.jobs(), &fleet.slots, placed),
            (Some(fleet), Some(slots)) => Timetable::in_slots(slots, &fleet.slots, placed),
        };
        // The search added the same times up in another order.
        if fleet.is_some() {
            makespan = greatest(timetable.ends.iter().copied());
        }
        Self {
            table: table.clone(),
            makespan: Some(makespan),
            lower_bound: if optimal { makespan } else { bound },
            optimal,
            stop,
            loads: schedule.loads(times),
            schedule,
            duals,
            fleet,
            timetable,
        }
    }

    /// When the last machine finishes; `None` for the relaxation.
    pub fn makespan(&self) -> Option<f64> {
        self.makespan
    }

    /// No schedule ends sooner than this.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// The makespan over the lower bound, less 1.
    pub fn gap(&self) -> Option<f64> {
        self.makespan.map(|makespan| ratio(makespan, self.lower_bound) - 1.0)
    }

    /// Whether there is a schedule, and it is proven optimal within a relative 1e-9.
    pub fn is_optimal(&self) -> bool {
        self.optimal
    }

    /// The unit of its times, if the table has one.
    pub fn unit(&self) -> Option<TimeUnit> {
        self.table.unit
    }

    /// Why the solver stopped.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The schedule, in the order of the table.
    pub fn jobs(&self) -> impl Iterator<Item = Placement<'_>> + Clone {
        let Table { jobs, machines, times, .. } = &self.table;
        jobs.listed().filter_map(move |job| {
            let machine = self.makespan.and(self.schedule.get(job))?;
            let (time, start) = (times.at(job, machine), self.timetable.starts[job]);
            let slot = self.timetable.slot(job);
            Some(Placement {
                job: &jobs[job],
                machine: &machines[machine],
                time,
                slot,
                start,
                end: start + time,
            })
        })
    }

    /// Every machine, idle ones too, in the order of the table.
    pub fn machines(&self) -> Vec<MachineLoad<'_>> {
        let mut counts = vec![0; self.loads.len()];
        if self.makespan.is_some() {
            self.schedule.pairs().for_each(|(_, machine)| counts[machine] += 1);
        }
        let (names, fleet) = (&self.table.machines, self.fleet.as_ref());
        let load = |at: usize| MachineLoad {
            machine: &names[at],
            jobs: counts[at],
            load: self.loads[at],
            price: self.duals[at] / fleet.map_or(1.0, |fleet| fleet.slots.counts[at] as f64),
            count: fleet.map(|fleet| fleet.slots.counts[at]),
            owner: fleet.map(|fleet| fleet.owner_of(at)),
            end: fleet.map(|_| self.timetable.ends[at]),
        };
        names.listed().map(load).collect()
    }

    /// The jobs that no machine can run.
    pub fn unawarded(&self) -> Vec<&str> {
        let jobs = &self.table.jobs;
        jobs.listed()
            .filter(|&job| self.schedule.get(job).is_none())
            .map(|job| &jobs[job])
            .collect()
    }

    /// What the user should be told.
    pub fn warnings(&self) -> Vec<Warning> {
        let left = self.unawarded();
        let message = format!(
            "no machine has a time for {}: {}",
            counted(left.len(), "job"),
            some_names(&left)
        );
        (!left.is_empty())
            .then(|| Warning::new(WarningKind::Unawarded, message).about(left))
            .into_iter()
            .collect()
    }
}

impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Solution", 8)?;
        fields.serialize_field("makespan", &self.makespan)?;
        fields.serialize_field("lower_bound", &self.lower_bound)?;
        fields.serialize_field("gap", &self.gap())?;
        fields.serialize_field("optimal", &self.optimal)?;
        fields.serialize_field("stop", &self.stop)?;
        if let Some(unit) = self.unit() {
            fields.serialize_field("unit", &unit)?;
        }
        fields.serialize_field("unawarded", &self.unawarded())?;
        fields.serialize_field("machines", &self.machines())?;
        fields.serialize_field("jobs", &Lazy(self.jobs()))?;
        fields.end()
    }
}

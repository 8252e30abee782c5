//! The cheapest job to move from each machine to each other one.
//!
//! A job's rate from `a` to `b` is its time on `b` over its time on `a`. No
//! price changes which job has the least rate, so the simplex finds its next
//! pivot in a machines × machines table, however many jobs there are.

use crate::simd::{least, vectorised};
use crate::table::{EMPTY, Matrix};

/// A machine keeps its jobs on shelves of this many, so that the loss of one
/// means a look at its shelf and at the other shelves' tops, not at every job.
const SHELF: usize = 64;

/// By destination: the least rate among some jobs, and the job that has it.
#[derive(Clone, Default)]
struct Cheapest {
    rates: Vec<f64>,
    movers: Vec<u32>,
}

impl Cheapest {
    #[inline(always)]
    fn offer(&mut self, job: usize, row: &[f64], speed: f64) {
        self.rates.resize(row.len(), EMPTY);
        self.movers.resize(row.len(), u32::MAX);
        for ((rate, mover), time) in self.rates.iter_mut().zip(&mut self.movers).zip(row) {
            let better = time * speed < *rate;
            *mover = if better { job as u32 } else { *mover };
            *rate = if better { time * speed } else { *rate };
        }
    }

    fn refill(&mut self, to: usize, offers: impl Iterator<Item = (f64, u32)>) {
        let lower =
            |best: (f64, u32), offer: (f64, u32)| if offer.0 < best.0 { offer } else { best };
        (self.rates[to], self.movers[to]) = offers.fold((EMPTY, u32::MAX), lower);
    }
}

#[derive(Clone, Copy)]
struct Resident {
    job: u32,
    /// 1 over its time at home.
    speed: f64,
    /// Its time at home, or 0 while it is split.
    load: f64,
}

#[derive(Clone, Default)]
struct Shelf {
    residents: Vec<Resident>,
    cheapest: Cheapest,
    load: f64,
}

impl Shelf {
    /// Sums afresh: taking a huge job off a running sum would take the small ones with it.
    fn recount(&mut self) {
        self.load = self.residents.iter().map(|resident| resident.load).sum();
    }
}

#[derive(Clone, Default)]
struct Machine {
    shelves: Vec<Shelf>,
    cheapest: Cheapest,
}

pub(super) struct Exchange<'a> {
    times: &'a Matrix,
    machines: Vec<Machine>,
    job_shelves: Vec<u32>,
}

impl<'a> Exchange<'a> {
    pub fn new(times: &'a Matrix) -> Self {
        let machines = vec![Machine::default(); times.machines()];
        Self { times, machines, job_shelves: vec![0; times.jobs()] }
    }

    /// The load of the jobs at home on `machine` that are not split.
    pub fn whole_load(&self, machine: usize) -> f64 {
        self.machines[machine].shelves.iter().map(|shelf| shelf.load).sum()
    }

    pub fn arrive(&mut self, job: usize, machine: usize) {
        let row = self.times.row(job);
        let Machine { shelves, cheapest } = &mut self.machines[machine];
        if shelves.last().is_none_or(|shelf| shelf.residents.len() == SHELF) {
            shelves.push(Shelf::default());
        }
        let last = shelves.len() - 1;
        let (shelf, speed) = (&mut shelves[last], 1.0 / row[machine]);
        self.job_shelves[job] = last as u32;
        shelf.residents.push(Resident { job: job as u32, speed, load: row[machine] });
        shelf.load += row[machine];
        vectorised!({
            shelf.cheapest.offer(job, row, speed);
            cheapest.offer(job, row, speed);
        });
    }

    pub fn leave(&mut self, job: usize, machine: usize) {
        let Machine { shelves, cheapest } = &mut self.machines[machine];
        let own = self.job_shelves[job] as usize;
        shelves[own].residents.retain(|resident| resident.job as usize != job);
        shelves[own].recount();
        for to in (0..self.times.machines()).filter(|&to| to != machine) {
            let shelf = &mut shelves[own];
            if shelf.cheapest.movers[to] as usize != job {
                continue;
            }
            let rate =
                |resident: &Resident| self.times.at(resident.job as usize, to) * resident.speed;
            shelf
                .cheapest
                .refill(to, shelf.residents.iter().map(|resident| (rate(resident), resident.job)));
            if cheapest.movers[to] as usize == job {
                let tops = shelves
                    .iter()
                    .map(|shelf| (shelf.cheapest.rates[to], shelf.cheapest.movers[to]));
                cheapest.refill(to, tops);
            }
        }
    }

    /// Takes a job out of its home's whole load, or puts it back.
    pub fn set_split(&mut self, job: usize, home: usize, is_split: bool) {
        let shelf = &mut self.machines[home].shelves[self.job_shelves[job] as usize];
        if let Some(resident) =
            shelf.residents.iter_mut().find(|resident| resident.job as usize == job)
        {
            resident.load = if is_split { 0.0 } else { self.times.at(job, home) };
        }
        shelf.recount();
    }

    /// The least rate from `from` into `side`, times the price there.
    #[inline(always)]
    pub fn least_rate(&self, from: usize, side: &Side) -> f64 {
        let rates = &self.machines[from].cheapest.rates;
        if rates.is_empty() {
            EMPTY
        } else if side.machines.len() * 8 < rates.len() {
            let priced = side.machines.iter().map(|&to| rates[to] * side.prices[to]);
            priced.fold(EMPTY, |low, rate| if rate < low { rate } else { low })
        } else {
            least(rates.iter().zip(&side.prices).map(|(rate, price)| rate * price))
        }
    }

    /// The job and the destination behind a finite [`Self::least_rate`].
    pub fn mover(&self, from: usize, side: &Side) -> (usize, usize) {
        let Cheapest { rates, movers } = &self.machines[from].cheapest;
        let priced = |to: usize| rates[to] * side.prices[to];
        let to =
            side.machines.iter().copied().min_by_key(|&to| priced(to).to_bits()).unwrap_or(from);
        (movers[to] as usize, to)
    }
}

/// Machines whose prices move together in a step.
#[derive(Default)]
pub(super) struct Side {
    pub machines: Vec<usize>,
    /// Every machine's price if it is on this side, and infinity if not.
    prices: Vec<f64>,
}

impl Side {
    pub fn clear(&mut self, machines: usize) {
        self.machines.clear();
        self.prices.clear();
        self.prices.resize(machines, EMPTY);
    }

    pub fn add(&mut self, machine: usize, price: f64) {
        self.machines.push(machine);
        self.prices[machine] = price;
    }

    pub fn contains(&self, machine: usize) -> bool {
        self.prices[machine] != EMPTY
    }
}

//! Times listed one by one, as a long table or a history has them.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};
use rayon::prelude::*;

use super::limits;
use super::names::NameList;
use super::row::EMPTY;

const BLOCK_RUNS: usize = 1 << 16;

/// Numbers names in the order in which they first appear.
#[derive(Clone, Debug, Default)]
pub(crate) struct Roster {
    names: NameList,
    /// Each name's number with its hash, so that growing the table need not visit the text.
    numbers: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
    latest: usize,
}

impl Roster {
    /// The number of `name`, which is added if it is new.
    #[inline]
    pub fn number(&mut self, name: &str) -> u32 {
        // Lists mostly repeat a name or go round their names in order, which spares the hash.
        let next = if self.latest + 1 < self.len() { self.latest + 1 } else { 0 };
        let is_it = |&guess: &usize| guess < self.len() && &self.names[guess] == name;
        self.latest = [next, self.latest].into_iter().find(is_it).unwrap_or_else(|| self.add(name));
        self.latest as u32
    }

    fn add(&mut self, name: &str) -> usize {
        let Self { names, numbers, hasher, .. } = self;
        let hash = hasher.hash_one(name) as u32;
        let widened = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_it =
            |&(number, other): &(u32, u32)| other == hash && &names[number as usize] == name;
        let entry = numbers.entry(widened(hash), is_it, |&(_, hash)| widened(hash));
        let number = entry.or_insert((names.len() as u32, hash)).get().0 as usize;
        if number == names.len() {
            names.push(name);
        }
        number
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn names(&self) -> &NameList {
        &self.names
    }
}

/// One job's time on one machine, both by their numbers in a [`Roster`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Run {
    pub job: u32,
    pub machine: u32,
    pub time: f64,
}

/// Checked times with their names. A pair may come more than once, and a time may be empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Runs {
    pub jobs: Roster,
    pub machines: Roster,
    /// In blocks, so that the list grows without being copied.
    blocks: Vec<Vec<Run>>,
}

impl Runs {
    /// Adds a time, or gives the cause if its names are unfit or take the table past a limit.
    pub fn push(&mut self, job: &str, machine: &str, time: f64) -> Result<(), String> {
        limits::check_name("job", job)?;
        limits::check_name("machine", machine)?;
        let (job, machine) = (self.jobs.number(job), self.machines.number(machine));
        if self.blocks.last().is_none_or(|block| block.len() >= BLOCK_RUNS) {
            self.blocks.push(Vec::new());
        }
        if let Some(block) = self.blocks.last_mut() {
            block.try_reserve(1).map_err(|_| limits::OUT_OF_MEMORY)?;
            block.push(Run { job, machine, time });
        }
        limits::check_counts(self.jobs.len(), self.machines.len())
    }

    /// Adds runs whose names have their numbers here already.
    pub fn push_block(&mut self, runs: Vec<Run>) {
        self.blocks.push(runs);
    }

    pub fn retain(&mut self, keep: impl Fn(&Run) -> bool) {
        self.blocks.iter_mut().for_each(|block| block.retain(&keep));
    }

    pub fn len(&self) -> usize {
        self.blocks.iter().map(Vec::len).sum()
    }

    /// How many of the times are not empty.
    pub fn filled(&self) -> usize {
        self.blocks
            .par_iter()
            .map(|block| block.iter().filter(|run| run.time != EMPTY).count())
            .sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = Run> {
        self.blocks.iter().flatten().copied()
    }
}

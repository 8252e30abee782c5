//! One job's cells, from a dense or a sparse matrix.

use std::borrow::Cow;

/// An empty cell: no estimate, or a declined job. It loses every comparison for the least time.
pub(crate) const EMPTY: f64 = f64::INFINITY;

/// The cells that are stored for a job. A *position* is an index into them. In a dense row, it is
/// the machine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Row<'a> {
    pub cells: &'a [f64],
    /// The machine at each position, ascending. `None` for a dense row.
    pub machines: Option<&'a [u16]>,
}

impl<'a> Row<'a> {
    pub fn dense(cells: &'a [f64]) -> Self {
        Self { cells, machines: None }
    }

    /// Other cells for the same machines.
    #[inline(always)]
    pub fn with(self, cells: &'a [f64]) -> Self {
        Self { cells, ..self }
    }

    #[inline(always)]
    pub fn machine(self, position: usize) -> usize {
        self.machines.map_or(position, |machines| machines[position].into())
    }

    #[inline(always)]
    pub fn position(self, machine: usize) -> Option<usize> {
        match self.machines {
            Some(machines) => machines.binary_search(&(machine as u16)).ok(),
            None => Some(machine),
        }
    }

    #[inline(always)]
    pub fn at(self, machine: usize) -> f64 {
        self.position(machine).map_or(EMPTY, |position| self.cells[position])
    }

    /// Each stored cell, after its machine.
    #[inline(always)]
    pub fn pairs(self) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.cells.iter().enumerate().map(move |(position, &cell)| (self.machine(position), cell))
    }

    /// Each cell that is not empty, after its machine.
    #[inline(always)]
    pub fn filled(self) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.pairs().filter(|&(_, cell)| cell != EMPTY)
    }

    pub fn is_blank(self) -> bool {
        self.cells.iter().all(|&cell| cell == EMPTY)
    }

    /// From a value for each machine, the one for each position.
    #[inline(always)]
    pub fn gather<'v>(self, values: &'v [f64]) -> Cow<'v, [f64]> {
        match self.machines {
            Some(machines) => {
                machines.iter().map(|&machine| values[usize::from(machine)]).collect()
            }
            None => Cow::Borrowed(values),
        }
    }

    /// A cell for each of so many machines.
    pub fn expanded(self, machines: usize) -> Cow<'a, [f64]> {
        if self.machines.is_none() {
            return Cow::Borrowed(self.cells);
        }
        let mut cells = vec![EMPTY; machines];
        self.pairs().for_each(|(machine, cell)| cells[machine] = cell);
        Cow::Owned(cells)
    }
}

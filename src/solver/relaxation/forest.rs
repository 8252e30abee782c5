//! A basis of the relaxation: a forest whose nodes are machines and split jobs.

use std::ops::Range;

/// Nodes below `machines` are machines; the others are slots for split jobs.
pub(super) struct Forest {
    machines: usize,
    neighbours: Vec<Vec<usize>>,
    slot_jobs: Vec<usize>,
    free_slots: Vec<usize>,
    job_slots: Vec<Option<usize>>,
}

impl Forest {
    pub fn new(jobs: usize, machines: usize) -> Self {
        Self {
            machines,
            neighbours: vec![Vec::new(); 2 * machines],
            slot_jobs: vec![0; 2 * machines],
            free_slots: (machines..2 * machines).collect(),
            job_slots: vec![None; jobs],
        }
    }

    /// The job that a node stands for, unless it is a machine.
    #[inline]
    pub fn job_at(&self, node: usize) -> Option<usize> {
        (node >= self.machines).then(|| self.slot_jobs[node])
    }

    #[inline]
    pub fn is_split(&self, job: usize) -> bool {
        self.job_slots[job].is_some()
    }

    /// Shares a job that is on `home` with `machine`, which is in another tree.
    pub fn link(&mut self, job: usize, home: usize, machine: usize) {
        let slot = self.job_slots[job].unwrap_or_else(|| {
            let slot = self.free_slots.pop().expect("a forest has fewer split jobs than machines");
            (self.job_slots[job], self.slot_jobs[slot]) = (Some(slot), job);
            self.join(slot, home);
            slot
        });
        self.join(slot, machine);
    }

    /// Takes the job in `slot` off `machine`, and returns a machine that still has it.
    pub fn cut(&mut self, slot: usize, machine: usize) -> usize {
        self.part(slot, machine);
        let keeper = self.neighbours[slot][0];
        if self.neighbours[slot].len() == 1 {
            self.part(slot, keeper);
            self.job_slots[self.slot_jobs[slot]] = None;
            self.free_slots.push(slot);
        }
        keeper
    }

    fn join(&mut self, a: usize, b: usize) {
        self.neighbours[a].push(b);
        self.neighbours[b].push(a);
    }

    fn part(&mut self, a: usize, b: usize) {
        self.neighbours[a].retain(|&node| node != b);
        self.neighbours[b].retain(|&node| node != a);
    }
}

/// A node as a tour met it.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub node: usize,
    /// The position of its parent in the tour; its own for a root.
    pub parent: usize,
}

/// The nodes tree by tree, each after its parent.
#[derive(Default)]
pub(super) struct Tour {
    pub visits: Vec<Visit>,
    pub trees: Vec<Range<usize>>,
    seen: Vec<bool>,
}

impl Tour {
    /// Walks every tree, from the first of `roots` that is in it.
    pub fn walk(&mut self, forest: &Forest, roots: impl Iterator<Item = usize>) {
        self.visits.clear();
        self.trees.clear();
        self.seen.clear();
        self.seen.resize(forest.neighbours.len(), false);
        for root in roots {
            if std::mem::replace(&mut self.seen[root], true) {
                continue;
            }
            let start = self.visits.len();
            self.visits.push(Visit { node: root, parent: start });
            let mut position = start;
            while let Some(&Visit { node, parent }) = self.visits.get(position) {
                let came_from = self.visits[parent].node;
                for &next in forest.neighbours[node].iter().filter(|&&next| next != came_from) {
                    self.seen[next] = true;
                    self.visits.push(Visit { node: next, parent: position });
                }
                position += 1;
            }
            self.trees.push(start..position);
        }
    }
}

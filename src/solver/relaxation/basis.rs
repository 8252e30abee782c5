//! The basis of the relaxation, as a graph. The relaxation is a generalised network flow: see
//! Ahuja, Magnanti and Orlin, "Network Flows" (1993), chapter 15. Each tree of such a basis has one
//! more variable. Here that is the makespan or a machine's slack, and never a pair, so the pairs
//! form a forest.
//!
//! The nodes are the machines and the split jobs, and an edge joins a split job to each machine
//! that has a share of it. Jobs that are not split are leaves, and are left out.

use std::ops::Range;

/// Nodes below `machines` are machines; the others stand for split jobs.
pub(super) struct Forest {
    machines: usize,
    neighbours: Vec<Vec<usize>>,
    node_jobs: Vec<usize>,
    free_nodes: Vec<usize>,
    job_nodes: Vec<Option<usize>>,
}

impl Forest {
    pub fn new(jobs: usize, machines: usize) -> Self {
        Self {
            machines,
            neighbours: vec![Vec::new(); 2 * machines],
            node_jobs: vec![0; 2 * machines],
            free_nodes: (machines..2 * machines).collect(),
            job_nodes: vec![None; jobs],
        }
    }

    /// The job that a node stands for, unless it is a machine.
    #[inline]
    pub fn job_at(&self, node: usize) -> Option<usize> {
        (node >= self.machines).then(|| self.node_jobs[node])
    }

    #[inline]
    pub fn is_split(&self, job: usize) -> bool {
        self.job_nodes[job].is_some()
    }

    /// Shares a job that is on `home` with `machine`, which is in another tree.
    pub fn link(&mut self, job: usize, home: usize, machine: usize) {
        let job_node = self.job_nodes[job].unwrap_or_else(|| {
            let job_node =
                self.free_nodes.pop().expect("a forest has fewer split jobs than machines");
            (self.job_nodes[job], self.node_jobs[job_node]) = (Some(job_node), job);
            self.join(job_node, home);
            job_node
        });
        self.join(job_node, machine);
    }

    /// Takes the job in `job_node` off `machine`, and returns a machine that still has it.
    pub fn cut(&mut self, job_node: usize, machine: usize) -> usize {
        self.part(job_node, machine);
        let keeper = self.neighbours[job_node][0];
        if self.neighbours[job_node].len() == 1 {
            self.part(job_node, keeper);
            self.job_nodes[self.node_jobs[job_node]] = None;
            self.free_nodes.push(job_node);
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

/// A node as a traversal met it.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub node: usize,
    /// The position of its parent in the traversal; its own for a root.
    pub parent: usize,
}

/// A breadth-first order of the nodes: tree by tree, each after its parent.
#[derive(Default)]
pub(super) struct Traversal {
    pub visits: Vec<Visit>,
    pub trees: Vec<Range<usize>>,
    seen: Vec<bool>,
}

impl Traversal {
    /// Visits every tree, from the first of `roots` that is in it.
    pub fn run(&mut self, forest: &Forest, roots: impl Iterator<Item = usize>) {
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

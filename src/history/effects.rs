//! Times as a job's size times a machine's slowness, fitted by median polish in logarithms.

use super::pairs::median_of;
use crate::table::Run;

const MOST_SWEEPS: usize = 50;
/// A change in a logarithm that is far below any measurement's noise.
const SETTLED: f64 = 1e-7;

/// An effect for each job and then each machine. These are the nodes of a graph whose edges are
/// the pairs seen, and an edge's log time is about the sum of the effects at its ends.
pub(super) struct Effects {
    jobs: usize,
    effects: Vec<f64>,
    /// The part of the graph that each node is in. Times in different parts cannot be compared.
    parts: Vec<Option<usize>>,
}

impl Effects {
    /// Fits pairs whose times are logarithms.
    pub fn fit(jobs: usize, machines: usize, pairs: &[Run]) -> Self {
        let mut edges = vec![Vec::new(); jobs + machines];
        for pair in pairs {
            let (job, machine) = (pair.job as usize, jobs + pair.machine as usize);

            edges[job].push((machine, pair.time));
            edges[machine].push((job, pair.time));
        }
        let mut fit =
            Self { jobs, effects: vec![0.0; edges.len()], parts: vec![None; edges.len()] };
        fit.spread(&edges);
        // Medians alone can stall short of the best fit, so means lead the way.
        fit.polish(&edges, |residuals| residuals.iter().sum::<f64>() / residuals.len() as f64);
        fit.polish(&edges, median_of);
        fit
    }

    /// Finds the parts, and starts each with effects that fit a spanning tree of it exactly.
    fn spread(&mut self, edges: &[Vec<(usize, f64)>]) {
        for root in self.jobs..edges.len() {
            if self.parts[root].is_some() {
                continue;
            }
            self.parts[root] = Some(root);
            let mut reached = std::collections::VecDeque::from([root]);
            while let Some(node) = reached.pop_front() {
                for &(other, log) in &edges[node] {
                    if self.parts[other].replace(root).is_none() {
                        self.effects[other] = log - self.effects[node];
                        reached.push_back(other);
                    }
                }
            }
        }
    }

    /// Sets each effect in turn to the `centre` of what its edges leave for it, until none moves.
    fn polish(&mut self, edges: &[Vec<(usize, f64)>], centre: impl Fn(&mut [f64]) -> f64) {
        let mut residuals = Vec::new();
        for _ in 0..MOST_SWEEPS {
            let mut largest_change = 0.0_f64;
            for (node, own_edges) in edges.iter().enumerate() {
                // A job that ran on one machine says nothing about that machine.
                let is_telling =
                    |(other, _): &&(usize, f64)| node < self.jobs || edges[*other].len() > 1;
                residuals.clear();
                let telling = own_edges.iter().filter(is_telling);
                residuals.extend(telling.map(|&(other, log)| log - self.effects[other]));
                if !residuals.is_empty() {
                    let effect = centre(&mut residuals);
                    largest_change = largest_change.max((effect - self.effects[node]).abs());
                    self.effects[node] = effect;
                }
            }
            if largest_change < SETTLED {
                break;
            }
        }
    }

    /// The log time of a pair, if some chain of shared jobs leads from the job to the machine.
    pub fn log_time(&self, job: usize, machine: usize) -> Option<f64> {
        let machine = self.jobs + machine;
        let log = self.effects[job] + self.effects[machine];
        (self.parts[job] == self.parts[machine]).then_some(log)
    }
}

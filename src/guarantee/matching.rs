//! Maximum-weight bipartite matching of machines to jobs, by the Hungarian method (Kuhn, 1955) with
//! shortest augmenting paths. It works on sparse lists of real weights, which no crate offers.

/// A job that a machine may be matched with.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub job: usize,
    pub weight: f64,
}

/// For each machine, its job in a matching of the greatest weight. Each
/// machine's edges come heaviest first, and name jobs below `jobs`.
///
/// Machines join one by one, along the path that loses the least weight. Potentials on the jobs
/// keep those losses non-negative, so Dijkstra's method finds the path.
pub(crate) fn heaviest(edges: &[Vec<Edge>], jobs: usize) -> Vec<Option<Edge>> {
    let machines = edges.len();
    let mut matched: Vec<Option<Edge>> = vec![None; machines];
    let mut holders: Vec<Option<usize>> = vec![None; jobs];
    let mut potentials = vec![0.0; jobs];
    for newcomer in 0..machines {
        // For each machine that may be displaced: the least loss so far, and who would take its
        // job.
        let mut losses = vec![f64::INFINITY; newcomer + 1];
        let mut takers: Vec<Option<(usize, Edge)>> = vec![None; newcomer + 1];
        let mut done = vec![false; newcomer + 1];
        // The best way for the path to end: a machine takes a free job, or none.
        let (mut end_loss, mut end) = (f64::INFINITY, (newcomer, None));
        let mut next = Some((newcomer, 0.0));
        while let Some((machine, loss)) = next {
            done[machine] = true;
            let unseated =
                loss + matched[machine].map_or(0.0, |edge| edge.weight - potentials[edge.job]);
            if unseated < end_loss {
                (end_loss, end) = (unseated, (machine, None));
            }
            for &edge in &edges[machine] {
                if unseated - edge.weight >= end_loss {
                    break;
                }
                let loss = unseated - edge.weight + potentials[edge.job];
                match holders[edge.job] {
                    None => (end_loss, end) = (loss, (machine, Some(edge))),
                    Some(holder) if !done[holder] && loss < losses[holder] => {
                        (losses[holder], takers[holder]) = (loss, Some((machine, edge)));
                    }
                    Some(_) => {}
                }
            }
            let open = losses
                .iter()
                .copied()
                .enumerate()
                .filter(|&(machine, loss)| !done[machine] && loss < end_loss);
            next = open.min_by(|a, b| a.1.total_cmp(&b.1));
        }

        // Update the potentials, and then shift the jobs along the path.
        for machine in (0..newcomer).filter(|&machine| done[machine]) {
            if let Some(edge) = matched[machine] {
                potentials[edge.job] += (end_loss - losses[machine]).max(0.0);
            }
        }
        let mut link = Some(end);
        while let Some((machine, edge)) = link {
            matched[machine] = edge;
            edge.iter().for_each(|edge| holders[edge.job] = Some(machine));
            link = takers[machine].map(|(taker, edge)| (taker, Some(edge)));
        }
    }
    matched
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    fn brute_force(edges: &[Vec<Edge>], taken: u32) -> f64 {
        let Some((first, rest)) = edges.split_first() else { return 0.0 };
        let free = first.iter().filter(|edge| taken & 1 << edge.job == 0);
        free.map(|edge| edge.weight + brute_force(rest, taken | 1 << edge.job))
            .fold(brute_force(rest, taken), f64::max)
    }

    #[test]
    fn it_agrees_with_brute_force() {
        let mut random = crate::random::generator([1]);
        for _ in 0..2000 {
            let (machines, jobs) = (random.random_range(1..6), random.random_range(1..7));
            let mut edges = vec![Vec::new(); machines];
            for edges in &mut edges {
                edges.extend(
                    (0..jobs).map(|job| Edge { job, weight: f64::from(random.random_range(1..9)) }),
                );
                edges.sort_by(|a, b| b.weight.total_cmp(&a.weight));
            }
            let found: f64 = heaviest(&edges, jobs).iter().flatten().map(|edge| edge.weight).sum();
            assert_eq!(found, brute_force(&edges, 0));
        }
    }
}

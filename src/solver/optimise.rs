//! The search that suits a problem.

use super::counting::counting_bound;
use super::incumbent::Incumbent;
use super::limits::Limits;
use super::list_scheduling::offer_lists;
use super::lst::Lst;
use super::problem::Problem;
use super::search::search_from;
use super::slot_search::search_slots;

/// Improves the schedule and the bound of `lst` until they meet, or a limit is reached.
pub(crate) fn search(problem: &Problem, lst: &Lst, limits: &Limits) -> Incumbent {
    let mut start = Incumbent::rounded(problem, lst);
    if problem.slots.is_none() {
        offer_lists(problem, lst, &mut start);
    }
    if !start.is_optimal() {
        let counted = counting_bound(problem, &start);
        start.raise_bound(problem.granularity(counted).round_up(counted));
    }
    match &problem.slots {
        None => search_from(problem, lst, start, limits),
        Some(slots) => search_slots(problem, slots, lst, start, limits),
    }
}

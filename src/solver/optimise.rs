//! The search that suits a problem.

use super::incumbent::Incumbent;
use super::limits::Limits;
use super::lst::Lst;
use super::problem::Problem;
use super::search::search_from;
use super::slot_search::search_slots;

/// Improves the schedule and the bound of `lst` until they meet, or a limit is reached.
pub(crate) fn search(problem: &Problem, lst: &Lst, limits: &Limits) -> Incumbent {
    let rounded = Incumbent::rounded(problem, lst);
    match &problem.slots {
        None => search_from(problem, lst, rounded, limits),
        Some(slots) => search_slots(problem, slots, lst, rounded, limits),
    }
}

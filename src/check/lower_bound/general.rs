//! Theorem 3 of the paper: three jobs, and two changes of bids that weak monotonicity ties
//! together.

use super::{Construction, LowerBound, LowerBoundStep, check_request, optimum};
use crate::check::mechanism::{Mechanism, ask};
use crate::error::Result;
use crate::table::{NameList, Prediction, Table};

/// Plays the paper's three-job argument against any mechanism.
///
/// One that is truthful, and `consistency`-consistent on the prediction, ends up with a ratio near
/// C/(C − 1) or worse.
///
/// # Errors
/// If the machines or the consistency are out of range, or the mechanism fails or returns an
/// impossible award.
pub fn general_lower_bound(
    mechanism: &dyn Mechanism,
    machines: usize,
    consistency: f64,
) -> Result<LowerBound> {
    check_request(machines, consistency)?;
    // The paper's δ and ξ, small enough that K + 1 > C(K + δ).
    let tiny = 1e-4 / consistency;
    let allowed = 0.999 / (consistency - 1.0);
    LowerBound::play(
        Construction::General,
        consistency,
        consistency / (consistency - 1.0),
        allowed,
        |k| {
            let huge = 1000.0 * (k + 1.0).ceil() * consistency.ceil();
            let table = |first: [f64; 3], second: [f64; 3]| {
                let row = |job: usize| {
                    [first[job], second[job]]
                        .into_iter()
                        .chain(std::iter::repeat_n(huge, machines - 2))
                };
                Table::new(
                    ["a", "b", "c"],
                    NameList::numbered('m', machines).iter(),
                    (0..3).flat_map(row).collect(),
                )
            };
            let (first, second, lowered) =
                ([k, 1.0, huge], [huge, k, tiny], [tiny, 1.0 + tiny, huge]);
            let prediction = Prediction::from(table(first, second)?);
            let steps = [
                (
                    "The bids equal the prediction. Consistency forces a onto m1, and b and c \
                     onto m2.",
                    Table::clone(&prediction),
                ),
                (
                    "m1 lowers its bid for a, which it holds, and raises it for b, which it does \
                     not. By weak monotonicity it keeps a, and still does not get b.",
                    table(lowered, second)?,
                ),
                (
                    "m2 lowers its bid for b a little, and raises it for c, which only it can \
                     run. By weak monotonicity it keeps both, though b now belongs on m1.",
                    table(lowered, [huge, k - tiny, 1.0])?,
                ),
            ];
            let play = |(story, bids): (&str, Table)| {
                let awards = ask(mechanism, &prediction, &bids.clone().into())?;
                Ok(LowerBoundStep::new(story, &bids, &awards, optimum(&bids)?))
            };
            Ok((Table::clone(&prediction), steps.into_iter().map(play).collect::<Result<_>>()?))
        },
    )
}

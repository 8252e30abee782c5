//! One job's award.

/// Who gets a job, and for how much.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Award {
    /// The winner's column in the table of bids.
    pub machine: usize,
    /// Its payment, in units of time; `None` if the mechanism has no price for this job.
    pub payment: Option<f64>,
}

impl Award {
    /// The job goes to the machine in this column, for this payment.
    pub fn new(machine: usize, payment: Option<f64>) -> Self {
        Self { machine, payment }
    }
}

//! The numbers that shape a mechanism.

/// The largest γ, tolerance, consistency or robustness. Beyond it, scores could overflow.
pub(crate) const LARGEST_SETTING: f64 = 1e12;

/// An option that only some mechanisms use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Knob {
    Gamma,
    Tolerance,
    ExpectedError,
    Hedge,
    Margin,
    /// The rule is built for a consistency. Any plan can be checked against one.
    Consistency,
    /// The rule is built for a robustness.
    Robustness,
    /// The rule starts from the reference schedule.
    Reference,
    /// The rule comes from a search of its own.
    Effort,
}

/// `None` is a number that was not given or, in a plan, that its mechanism does not use.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Settings {
    pub gamma: Option<f64>,
    pub tolerance: Option<f64>,
    pub expected_error: Option<f64>,
    pub hedge: Option<f64>,
    pub margin: Option<f64>,
    pub consistency: Option<f64>,
    pub robustness: Option<f64>,
}

impl Settings {
    pub fn gamma(&self) -> f64 {
        self.gamma.unwrap_or(1.0)
    }

    /// The paper's η̄.
    pub fn tolerance(&self) -> f64 {
        self.tolerance.unwrap_or(2.0)
    }

    /// The factor on a favoured target's par time: η̄².
    pub fn favour(&self) -> f64 {
        self.tolerance() * self.tolerance()
    }

    pub fn expected_error(&self) -> f64 {
        self.expected_error.unwrap_or(1.25)
    }

    pub fn hedge(&self) -> f64 {
        self.hedge.unwrap_or(0.0)
    }

    pub fn margin(&self) -> f64 {
        self.margin.unwrap_or((self.expected_error() * self.expected_error()).min(LARGEST_SETTING))
    }

    /// By default, that of the paper's main point (4, 2n − 2).
    pub fn consistency(&self) -> f64 {
        self.consistency.unwrap_or(4.0)
    }

    pub fn robustness(&self, machines: f64) -> f64 {
        self.robustness.unwrap_or(machines.max(2.0 * machines - 2.0))
    }

    /// Just the numbers behind `knobs`, with their defaults written out.
    pub fn only(&self, knobs: &[Knob], machines: f64) -> Self {
        let kept = |knob, value| knobs.contains(&knob).then_some(value);
        Self {
            gamma: kept(Knob::Gamma, self.gamma()),
            tolerance: kept(Knob::Tolerance, self.tolerance()),
            expected_error: kept(Knob::ExpectedError, self.expected_error()),
            hedge: kept(Knob::Hedge, self.hedge()),
            margin: kept(Knob::Margin, self.margin()),
            consistency: kept(Knob::Consistency, self.consistency()),
            robustness: kept(Knob::Robustness, self.robustness(machines)),
        }
    }

    /// Each number, by its option's name.
    pub fn named(&self) -> [(&'static str, Option<f64>); 7] {
        [
            ("gamma", self.gamma),
            ("tolerance", self.tolerance),
            ("expected-error", self.expected_error),
            ("hedge", self.hedge),
            ("margin", self.margin),
            ("consistency", self.consistency),
            ("robustness", self.robustness),
        ]
    }
}

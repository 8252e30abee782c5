//! The numbers that shape a mechanism.
//!
//! A mechanism declares each of its parameters in its own file. The options, the command line,
//! Python and the plan file all take them from there. Those that many mechanisms share are declared
//! here.

use std::ops::RangeInclusive;

/// The largest value of any parameter. Beyond it, scores could overflow.
pub(crate) const LARGEST_SETTING: f64 = 1e12;
/// The range of a parameter that is a factor.
pub(crate) const FACTOR: RangeInclusive<f64> = 1.0..=LARGEST_SETTING;

/// A number that the user may set.
#[derive(Debug)]
pub(crate) struct Parameter {
    /// In small letters, with underscores.
    pub name: &'static str,
    /// What it does, and its default, for the command line's help.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub help: &'static str,
    pub range: RangeInclusive<f64>,
    pub default: fn(&Settings) -> f64,
}

/// Any plan can be checked against a consistency and a robustness. A mechanism lists one of them if
/// it builds its rule to meet it. The defaults are the paper's main point, (4, 2n − 2).
pub(crate) const CONSISTENCY: Parameter = Parameter {
    name: "consistency",
    help: "If the prediction is right, the batch may take at most X times as long as the best \
           possible [default: 4 for auto and parsimonious]",
    range: FACTOR,
    default: |_| 4.0,
};

pub(crate) const ROBUSTNESS: Parameter = Parameter {
    name: "robustness",
    help: "However wrong the prediction is, the batch may take at most X times as long as the best \
           possible. A larger X often ends the usual batch sooner [default: on n machines, the larger \
           of n and 2n - 2, for auto, guarded and priced]",
    range: FACTOR,
    default: |settings| settings.machines.max(2.0 * settings.machines - 2.0),
};

pub(crate) const EXPECTED_ERROR: Parameter = Parameter {
    name: "expected_error",
    help: "For auto, guarded and priced: the factor by which a predicted time may well be off, \
           such as 1.2 for 20% [default: 1.25]",
    range: FACTOR,
    default: |_| 1.25,
};

pub(crate) const GAMMA: Parameter = Parameter {
    name: "gamma",
    help: "The paper's γ: how much load may move to faster machines [default: 1]",
    range: 1e-10..=LARGEST_SETTING,
    default: |_| 1.0,
};

/// The paper's η̄.
pub(crate) const TOLERANCE: Parameter = Parameter {
    name: "tolerance",
    help: "For the tolerant mechanisms: the error up to which they keep to their targets \
           [default: 2]",
    range: FACTOR,
    default: |_| 2.0,
};

/// Values for some parameters: those that were given or, in a plan, those that its mechanism uses.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Settings {
    /// The paper's n, on which a default may depend. In a fleet, it counts the slots.
    pub machines: f64,
    /// In the order of [`rank`].
    values: Vec<(&'static str, f64)>,
}

impl Settings {
    pub fn new(machines: usize) -> Self {
        Self { machines: machines as f64, values: Vec::new() }
    }

    pub fn given(&self, parameter: &Parameter) -> Option<f64> {
        self.values.iter().find(|(name, _)| *name == parameter.name).map(|&(_, value)| value)
    }

    /// The value that was given, or else the default.
    pub fn get(&self, parameter: &Parameter) -> f64 {
        self.given(parameter).unwrap_or_else(|| (parameter.default)(self))
    }

    /// The square of a value: the worst that two errors of that size do to a ratio of two times.
    pub fn squared(&self, parameter: &Parameter) -> f64 {
        self.get(parameter) * self.get(parameter)
    }

    pub fn with(&self, parameter: &Parameter, value: f64) -> Self {
        let mut values = self.values.clone();
        match values.binary_search_by_key(&rank(parameter.name), |(name, _)| rank(name)) {
            Ok(index) => values[index].1 = value,
            Err(index) => values.insert(index, (parameter.name, value)),
        }
        Self { machines: self.machines, values }
    }

    /// Just `parameters`, with their defaults written out.
    pub fn completed(&self, parameters: &[Parameter]) -> Self {
        let none = Self { machines: self.machines, values: Vec::new() };
        parameters.iter().fold(none, |kept, parameter| kept.with(parameter, self.get(parameter)))
    }

    /// Each value, with its parameter's name.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, f64)> {
        self.values.iter().copied()
    }
}

/// The order of parameters in a plan's digest, which must not change. Parameters added after format
/// 1 are sorted by name, before consistency and robustness.
pub(super) fn rank(name: &str) -> (usize, &str) {
    const ORDER: [&str; 7] =
        ["gamma", "tolerance", "expected_error", "hedge", "", "consistency", "robustness"];
    const NEWER: usize = 4;
    (ORDER.iter().position(|known| *known == name).unwrap_or(NEWER), name)
}

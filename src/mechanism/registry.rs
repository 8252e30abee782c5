//! The built-in mechanisms.

use super::definition::Definition;
use super::parameter::{CONSISTENCY, Parameter, ROBUSTNESS, rank};
use super::{
    edge_skip, greedy, guarded, parsimonious, prediction_only, priced, scaled_greedy,
    simple_scaled_greedy, two_machine,
};

pub(crate) static DEFINITIONS: &[&dyn Definition] = &[
    &edge_skip::EDGE_SKIP,
    &edge_skip::TOLERANT,
    &scaled_greedy::SCALED_GREEDY,
    &scaled_greedy::ERROR_TOLERANT,
    &scaled_greedy::ERROR_TOLERANT_UNMOVED,
    &simple_scaled_greedy::SimpleScaledGreedy,
    &two_machine::TwoMachine,
    &greedy::Greedy,
    &prediction_only::PredictionOnly,
    &priced::Priced,
    &guarded::Guarded,
    &parsimonious::Parsimonious,
];

/// The built-in mechanism of this name.
pub(crate) fn definition_named(name: &str) -> Option<&'static dyn Definition> {
    DEFINITIONS.iter().copied().find(|definition| definition.name() == name)
}

/// Every parameter of any mechanism, once.
pub(crate) fn parameters() -> Vec<&'static Parameter> {
    let declared = DEFINITIONS.iter().flat_map(|definition| definition.parameters());
    let mut all: Vec<&Parameter> = declared.chain(&[CONSISTENCY, ROBUSTNESS]).collect();
    all.sort_by_key(|parameter| rank(parameter.name));
    all.dedup_by_key(|parameter| parameter.name);
    all
}

pub(crate) fn parameter_named(name: &str) -> Option<&'static Parameter> {
    parameters().into_iter().find(|parameter| parameter.name == name)
}

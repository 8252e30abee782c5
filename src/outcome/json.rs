//! An outcome as JSON.

use std::collections::BTreeMap;

use serde::ser::{Serialize, SerializeStruct, Serializer};
use serde_json::json;

use super::Outcome;
use crate::table::Lazy;

impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let machines = self.plan.prediction().machines.sorted().iter();
        let prices: BTreeMap<&str, &f64> = machines.zip(&self.certificate.duals).collect();
        let mut fields = serializer.serialize_struct("Outcome", 16)?;
        fields.serialize_field("mechanism", self.plan.mechanism())?;
        fields.serialize_field("reason", &self.plan.reason())?;
        fields.serialize_field("digest", self.plan.digest())?;
        fields.serialize_field("bids_digest", self.bids_digest())?;
        fields.serialize_field("makespan", &self.makespan())?;
        fields.serialize_field("lower_bound", &self.lower_bound)?;
        fields.serialize_field("total_payment", &self.total_payment())?;
        if let Some(unit) = self.plan.unit() {
            fields.serialize_field("unit", &unit)?;
        }
        if let Some(currency) = self.plan.currency() {
            fields.serialize_field("currency", currency)?;
        }
        fields.serialize_field("guarantee", &self.plan.guarantee())?;
        fields.serialize_field("conditions", &self.conditions())?;
        fields.serialize_field("prediction_error", &self.prediction_error)?;
        fields.serialize_field(
            "certificate",
            &json!({ "bound": self.certificate.value, "prices": prices }),
        )?;
        fields.serialize_field("over_cap", &self.over_cap())?;
        fields.serialize_field("unawarded", &self.unawarded())?;
        fields.serialize_field("unpriced", &self.unpriced())?;
        if !self.withdrawn.pairs.is_empty() {
            fields.serialize_field("withdrawn", &self.withdrawn())?;
            fields.serialize_field("changes", &self.changes())?;
        }
        if self.plan.terms().fleet.is_some() {
            fields.serialize_field("owners", &self.owners())?;
        }
        fields.serialize_field("machines", &self.machines())?;
        fields.serialize_field("jobs", &Lazy(self.jobs()))?;
        fields.end()
    }
}
